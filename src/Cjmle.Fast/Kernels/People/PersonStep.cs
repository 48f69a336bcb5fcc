using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// One projected step for a tile of people, along the gradient or Newton's direction: first g'd / d'Hd long, then
/// halved in each lane until it gains.
/// </summary>
internal sealed unsafe class PersonStep<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int MostHalvings = 30;
    private const float Tiny = 1e-30f;

    private readonly Scratch scratch = new();
    private readonly PersonTile<TLanes> tile;
    private readonly TLanes* direction, trial, changes, bend;
    private LaneCholesky<TLanes>? information;

    public PersonStep(PersonTile<TLanes> tile)
    {
        this.tile = tile;
        direction = scratch.Take<TLanes>(tile.Factors);
        trial = scratch.Take<TLanes>(tile.Factors + 1);
        changes = scratch.Take<TLanes>(StripEvaluator<TLanes>.RunLength);
        bend = scratch.Take<TLanes>(PassSums.Bend);
    }

    /// <summary>Returns the objective before the step.</summary>
    [MethodImpl(AggressiveOptimization)]
    public TLanes Take(TLanes* scores, float radius, NormalPrior? prior, bool byNewton)
    {
        int factors = tile.Factors;
        TLanes before = tile.Evaluate(scores, byNewton ? Detail.Information : Detail.Gradient, prior);
        TLanes* gradient = tile.Gradient;
        for (int factor = 0; factor < factors; factor++)
            direction[factor] = gradient[factor];
        if (byNewton)
            AimByNewton(scores, radius);
        TLanes length = FirstLength(radius, prior);

        // A gain smaller than this would be lost in the rounding of the float32 sum.
        TLanes resolution = TLanes.MultiplyAdd(TLanes.Abs(before), 2e-7f, 1e-7f);
        trial[factors] = 1f;
        for (int halving = 0; halving < MostHalvings && TLanes.AnyLess(0f, length); halving++)
        {
            TLanes square = Tiny, promise = 0f;
            for (int factor = 0; factor < factors; factor++)
            {
                trial[factor] = TLanes.MultiplyAdd(length, direction[factor], scores[factor]);
                square = TLanes.MultiplyAdd(trial[factor], trial[factor], square);
            }
            TLanes shrink = TLanes.Min(radius / TLanes.Sqrt(square), 1f);
            for (int factor = 0; factor < factors; factor++)
            {
                trial[factor] *= shrink;
                promise = TLanes.MultiplyAdd(gradient[factor], trial[factor] - scores[factor], promise);
            }
            length = TLanes.IfLess(resolution, promise, length, 0f);
            if (!TLanes.AnyLess(0f, length))
                break;

            TLanes doubtful = TLanes.IfLess(shrink, 1f, 1f, TLanes.IfLess(length * bend[1], bend[0], 0f, 1f));
            TLanes after = !tile.IsLogit || TLanes.AnyLess(0f, doubtful * length)
                ? tile.Evaluate(trial, Detail.LogLikelihood, prior)
                : float.MaxValue;
            after = TLanes.IfLess(0f, length, after, before);
            for (int factor = 0; factor < factors; factor++)
                scores[factor] = TLanes.IfLess(before, after, trial[factor], scores[factor]);
            length = TLanes.IfLess(before, after, 0f, length * 0.5f);
        }
        return before;
    }

    /// <summary>A lane keeps the gradient if the step would leave the ball: projected, it need not ascend.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AimByNewton(TLanes* scores, float radius)
    {
        information ??= new LaneCholesky<TLanes>(tile.Factors);
        TLanes regular = information.Decompose(tile.Information), square = 0f;
        information.SolveLower(tile.Gradient, trial);
        information.SolveUpper(trial);
        for (int factor = 0; factor < tile.Factors; factor++)
            square += (scores[factor] + trial[factor]) * (scores[factor] + trial[factor]);
        TLanes applies = TLanes.IfLess(square, radius * radius, regular, 0f);
        for (int factor = 0; factor < tile.Factors; factor++)
            direction[factor] = TLanes.IfLess(0f, applies, trial[factor], direction[factor]);
    }

    /// <summary>
    /// Scales the direction so that squares cannot overflow, and returns the step along it: at most across the
    /// ball. For a logit, a straight step up to that long surely gains if its length × bend[1] is below bend[0].
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private TLanes FirstLength(float radius, NormalPrior? prior)
    {
        const int RunLength = StripEvaluator<TLanes>.RunLength;
        int factors = tile.Factors;
        TLanes largest = Tiny, square = Tiny, slope = 0f;
        for (int factor = 0; factor < factors; factor++)
            largest = TLanes.Max(largest, TLanes.Abs(direction[factor]));
        for (int factor = 0; factor < factors; factor++)
        {
            direction[factor] /= largest;
            slope = TLanes.MultiplyAdd(direction[factor], tile.Gradient[factor], slope);
            square = TLanes.MultiplyAdd(direction[factor], direction[factor], square);
        }

        bend[0] = bend[1] = 0f;
        for (int first = 0; first < tile.Items.Slots; first += RunLength)
        {
            Strip part = tile.Items.Slice(first, RunLength);
            StripMath<TLanes>.Multiply(part, factors, direction, changes);
            LineBend.Add(part.Slots, changes, tile.PerSlot + first, bend);
        }
        TLanes curvature = tile.Total(bend[0]) + Tiny;
        for (int row = 0; prior is not null && row < factors; row++)
        {
            for (int column = 0; column < factors; column++)
                curvature += direction[row] * direction[column] * prior.Precision[row * factors + column];
        }
        (bend[0], bend[1]) = (curvature, tile.Total(bend[1]) * (2 * LineBend.Doubt));
        return TLanes.Min(slope / curvature, 2 * radius / TLanes.Sqrt(square));
    }
}
