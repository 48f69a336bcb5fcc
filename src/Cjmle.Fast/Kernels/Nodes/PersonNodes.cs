using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Integrates over the posteriors of a tile of people. The rule's points are centred on each mode and shaped by the
/// information there, so the weights only correct for what is not normal.
/// </summary>
internal sealed unsafe class PersonNodes<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>Keeps weights, and their squares, finite and above 0.</summary>
    private const float LargestLogWeight = 35;

    private readonly Scratch scratch = new();
    private readonly PersonTile<TLanes> tile;
    private readonly PersonNewton<TLanes> newton;
    private readonly SeededRandom[] randoms = new SeededRandom[TLanes.Count];
    private readonly TLanes* offset, first, second;
    private readonly int factors;
    private NodeRule rule = null!;
    private NormalPrior prior = null!;
    private TLanes* modes;
    private float sharedLogWeight;
    private TLanes total, pair, pairSquares, distance;

    public PersonNodes(PersonTile<TLanes> tile, PersonNewton<TLanes> newton)
    {
        (this.tile, this.newton, factors) = (tile, newton, tile.Factors);
        offset = scratch.Take<TLanes>(factors);
        first = scratch.Take<TLanes>(factors);
        second = scratch.Take<TLanes>(PassSums.Triangle(factors));
    }

    /// <summary>The sum of the weights so far.</summary>
    public TLanes Total => total;

    /// <summary>Once all nodes are weighed: ln ∫ likelihood × exp(the prior's term) dθ / (2π)^(K/2).</summary>
    public TLanes LogMarginal => newton.Height + newton.Factor.LogVolume() + LaneMath<TLanes>.Log(total);

    /// <summary>The sampling variance of <see cref="LogMarginal"/>; 0 unless the rule is sampled.</summary>
    public TLanes Variance => rule.IsSampled
        ? TLanes.Max(pairSquares / (total * total) * (rule.Count / 2) - 1f, 0f) / (rule.Count / 2 - 1)
        : 0f;

    /// <summary>Names the person, among all ranks, whose draws a lane takes.</summary>
    public void Key(int lane, NodeRule sampled, long person) =>
        randoms[lane] = new SeededRandom(sampled.Seed, 0x40_DE5, person);

    /// <summary>Starts on modes that the Newton solver has just found under this prior.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Begin(NodeRule nodes, NormalPrior population, TLanes* centres)
    {
        (rule, prior) = (nodes, population);
        modes = centres;
        sharedLogWeight = factors * MathF.Log(rule.Spread) - (rule.IsSampled ? MathF.Log(rule.Count) : 0);
        total = pairSquares = 0f;
        new Span<TLanes>(first, factors).Clear();
        new Span<TLanes>(second, PassSums.Triangle(factors)).Clear();
    }

    /// <summary>
    /// Takes the nodes in order. Writes the node's K scores and a 1, and returns its weight. Unless they are null,
    /// also fills the slopes there.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public TLanes Weigh(int node, TLanes* scores, TLanes* slopes)
    {
        Place(node);
        for (int factor = 0; factor < factors; factor++)
            scores[factor] = modes[factor] + offset[factor];
        scores[factors] = 1f;
        TLanes value = slopes is null
            ? tile.Evaluate(scores, Detail.LogLikelihood, prior)
            : tile.EvaluateSlopes(scores, prior, slopes);
        value = value - newton.Height + distance * 0.5f + (sharedLogWeight + (rule.LogWeights?[node] ?? 0));
        TLanes weight = LaneMath<TLanes>.Exp(TLanes.Max(TLanes.Min(value, LargestLogWeight), -LargestLogWeight));

        total += weight;
        pair = node % 2 == 0 ? weight : pair + weight;
        if (node % 2 == 1)
            pairSquares += pair * pair;
        TLanes* sum = second;
        for (int row = 0; row < factors; row++)
        {
            TLanes weighted = weight * offset[row];
            first[row] += weighted;
            for (int column = 0; column <= row; column++, sum++)
                *sum = TLanes.MultiplyAdd(weighted, offset[column], *sum);
        }

        return weight;
    }

    [MethodImpl(AggressiveInlining)]
    public TLanes Mean(int factor) => modes[factor] + first[factor] / total;

    /// <summary>Of the posterior, for a column up to the row.</summary>
    [MethodImpl(AggressiveInlining)]
    public TLanes Covariance(int row, int column) =>
        (second[PassSums.Triangle(row) + column] - first[row] * first[column] / total) / total;

    /// <summary>The next of each lane's own uniform numbers.</summary>
    [MethodImpl(AggressiveOptimization)]
    public TLanes Uniform()
    {
        TLanes uniform = 0f;
        for (int lane = 0; lane < TLanes.Count; lane++)
            ((float*)&uniform)[lane] = (float)randoms[lane].NextUniform();
        return uniform;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Place(int node)
    {
        if (rule.IsSampled && node % 2 == 1)
        {
            for (int factor = 0; factor < factors; factor++)
                offset[factor] = -offset[factor];
            return;
        }

        if (rule.IsSampled)
            Draw();
        distance = 0f;
        for (int factor = 0; factor < factors; factor++)
        {
            if (rule.Points is { } points)
                offset[factor] = points[node * factors + factor];
            distance = TLanes.MultiplyAdd(offset[factor], offset[factor], distance);
            offset[factor] *= rule.Spread;
        }

        newton.Factor.SolveUpper(offset);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Draw()
    {
        const int Bits = 12, PerWord = 64 / Bits;
        float[] quantiles = NodeRule.Quantiles;
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            ulong word = 0;
            for (int factor = 0; factor < factors; factor++, word >>= Bits)
            {
                word = factor % PerWord == 0 ? randoms[lane].NextBits() : word;
                ((float*)(offset + factor))[lane] = quantiles[word & ((1 << Bits) - 1)];
            }
        }
    }
}
