using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Modes and their variances for new people, with the items fixed. Rows are <see cref="Entry"/> values of item
/// and category, in any order. One thread uses a solver at a time; it allocates only when a row is the longest yet.
/// </summary>
internal abstract class PersonSolver
{
    /// <summary>The people in one tile.</summary>
    public abstract int Width { get; }

    /// <summary>Starts a tile whose rows have at most this many responses.</summary>
    public abstract void BeginRows(int longest);

    /// <summary>Starts a tile that has a place for every item, which suits rows that lack few.</summary>
    public abstract void BeginFullRows(ItemRows items, ItemProducts? table);

    public abstract void SetRow(int lane, ReadOnlySpan<uint> row);

    /// <summary>If the prior differs between people, every lane needs this before it is solved.</summary>
    public abstract void SetPrior(int lane, PersonPriors priors, int person);

    /// <summary>
    /// Solves the tile, from 0 or from people's own prior means. A null prior gives the unconstrained maximum
    /// likelihood. Scores longer than the reach are given up.
    /// </summary>
    public abstract void SolveRows(ItemRows items, NormalPrior? prior, float reach);

    /// <summary>Solves one person, whose responses fill the lanes. The result is in lane 0.</summary>
    public abstract void SolveOne(ReadOnlySpan<uint> row, ItemRows items, NormalPrior? prior, float reach);

    /// <summary>After solving under a prior, replaces modes and variances by the posterior's own moments.</summary>
    public abstract void Average(NodeRule rule, NormalPrior prior);

    /// <summary>
    /// After solving under a prior, fills each lane's draws × K with draws from its posterior. Lanes take their random
    /// numbers by their keys.
    /// </summary>
    public abstract void Draw(NormalPrior prior, long seed, ReadOnlySpan<long> keys, Span<double> draws);

    /// <summary>
    /// Copies out a lane's K scores and, unless the span is empty, standard errors. False if the lane did not converge
    /// or its information is near singular.
    /// </summary>
    public abstract bool Read(int lane, Span<double> scores, Span<double> errors);
}

internal sealed unsafe class PersonSolver<TLanes> : PersonSolver
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const float Tolerance = 2e-4f;

    private readonly Scratch scratch = new();
    private readonly PersonTile<TLanes> tile;
    private readonly PersonNewton<TLanes> newton;
    private readonly FullInformation<TLanes> full;
    private readonly TLanes* modes, variances, settled, node;
    private PersonNodes<TLanes>? nodes;

    /// <summary>For a tile of full rows, items × lanes; else null.</summary>
    private float* categories;
    private bool hasProducts;

    public PersonSolver(ItemShape shape)
    {
        tile = new PersonTile<TLanes>(shape);
        newton = new PersonNewton<TLanes>(tile);
        full = new FullInformation<TLanes>(tile);
        modes = scratch.Take<TLanes>(shape.Factors + 1);
        variances = scratch.Take<TLanes>(shape.Factors);
        settled = scratch.Take<TLanes>(1);
        node = scratch.Take<TLanes>(shape.Factors + 1);
    }

    public override int Width => TLanes.Count;

    public override void BeginRows(int longest)
    {
        categories = null;
        hasProducts = false;
        tile.BeginRows(longest);
    }

    public override void BeginFullRows(ItemRows items, ItemProducts? table)
    {
        categories = (float*)tile.BeginShared(items);
        hasProducts = table is not null;
        if (table is not null)
            full.Use(table);
        new Span<float>(categories, tile.Items.Slots * TLanes.Count).Fill(-1);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void SetRow(int lane, ReadOnlySpan<uint> row)
    {
        if (categories is null)
        {
            tile.SetRow(lane, row);
            return;
        }
        float* own = categories + lane;
        foreach (uint entry in row)
            own[(nint)Entry.Index(entry) * TLanes.Count] = Entry.Value(entry);
    }

    public override void SetPrior(int lane, PersonPriors priors, int person) => tile.SetPrior(lane, priors, person);

    public override void SolveRows(ItemRows items, NormalPrior? prior, float reach)
    {
        if (categories is null)
            tile.EndRows(items);
        Solve(prior, reach);
    }

    public override void SolveOne(ReadOnlySpan<uint> row, ItemRows items, NormalPrior? prior, float reach)
    {
        hasProducts = false;
        tile.LoadOne(row, items);
        Solve(prior, reach);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Average(NodeRule rule, NormalPrior prior)
    {
        nodes ??= new PersonNodes<TLanes>(tile, newton);
        nodes.Begin(rule, prior, modes);
        for (int at = 0; at < rule.Count; at++)
            nodes.Weigh(at, node, null);
        for (int factor = 0; factor < tile.Factors; factor++)
            (modes[factor], variances[factor]) = (nodes.Mean(factor), nodes.Covariance(factor, factor));
    }

    /// <summary>
    /// Metropolis steps, whose proposals are the nodes of a sampled rule. They keep the posterior's skew.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public override void Draw(NormalPrior prior, long seed, ReadOnlySpan<long> keys, Span<double> draws)
    {
        (int factors, int each, NodeRule rule) =
            (tile.Factors, draws.Length / keys.Length, NodeRule.Sampled(tile.Factors, 1, seed));
        nodes ??= new PersonNodes<TLanes>(tile, newton);
        for (int lane = 0; lane < TLanes.Count; lane++)
            nodes.Key(lane, rule, keys[lane < keys.Length ? lane : 0]);
        nodes.Begin(rule, prior, modes);
        TLanes* held = variances;
        TLanes heldWeight = 0f;
        for (int first = 0; first < each; first += factors)
        {
            for (int step = 0; step < StatisticalConstants.Populations.StepsPerDraw; step++)
            {
                TLanes weight = nodes.Weigh(0, node, null), bar = heldWeight * nodes.Uniform();
                for (int factor = 0; factor < factors; factor++)
                    held[factor] = TLanes.IfLess(bar, weight, node[factor], held[factor]);
                heldWeight = TLanes.IfLess(bar, weight, weight, heldWeight);
            }
            for (int lane = 0; lane < keys.Length; lane++)
            {
                for (int factor = 0; factor < factors; factor++)
                    draws[lane * each + first + factor] = ((float*)(held + factor))[lane];
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override bool Read(int lane, Span<double> scores, Span<double> errors)
    {
        for (int factor = 0; factor < tile.Factors; factor++)
        {
            scores[factor] = ((float*)(modes + factor))[lane];
            if (!errors.IsEmpty)
                errors[factor] = MathF.Sqrt(((float*)(variances + factor))[lane]);
        }
        return ((float*)settled)[lane] > 0;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Solve(NormalPrior? prior, float reach)
    {
        for (int factor = 0; factor < tile.Factors; factor++)
            modes[factor] = prior?.People is null ? 0f : tile.OwnMean(factor);
        modes[tile.Factors] = 1f;
        *settled = newton.Maximise(modes, prior, Tolerance, reach, hasProducts ? full : null);
        newton.Factor.InverseDiagonal(variances);
    }
}
