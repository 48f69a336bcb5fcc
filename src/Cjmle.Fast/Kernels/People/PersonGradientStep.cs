using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// One projected-gradient step for a tile of people: first g'g / g'Hg long, then halved in each lane until it gains.
/// </summary>
internal sealed unsafe class PersonGradientStep<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int MostHalvings = 30;
    private const float Tiny = 1e-30f;

    private readonly Scratch scratch = new();
    private readonly PersonTile<TLanes> tile;
    private readonly TLanes* direction, trial, changes;

    public PersonGradientStep(PersonTile<TLanes> tile)
    {
        this.tile = tile;
        direction = scratch.Take<TLanes>(tile.Factors);
        trial = scratch.Take<TLanes>(tile.Factors + 1);
        changes = scratch.Take<TLanes>(StripEvaluator<TLanes>.RunLength);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Take(TLanes* scores, float radius, NormalPrior? prior)
    {
        int factors = tile.Factors;
        TLanes before = tile.Evaluate(scores, Detail.Gradient, prior);
        TLanes* gradient = tile.Gradient;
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

            TLanes after = TLanes.IfLess(0f, length, tile.Evaluate(trial, Detail.LogLikelihood, prior), before);
            for (int factor = 0; factor < factors; factor++)
                scores[factor] = TLanes.IfLess(before, after, trial[factor], scores[factor]);
            length = TLanes.IfLess(before, after, 0f, length * 0.5f);
        }
    }

    /// <summary>
    /// Sets the direction, scaled so that squares cannot overflow, and returns the step along it: at most across the
    /// ball.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private TLanes FirstLength(float radius, NormalPrior? prior)
    {
        const int RunLength = StripEvaluator<TLanes>.RunLength;
        int factors = tile.Factors;
        TLanes largest = Tiny, square = Tiny, curvature = Tiny;
        for (int factor = 0; factor < factors; factor++)
            largest = TLanes.Max(largest, TLanes.Abs(tile.Gradient[factor]));
        for (int factor = 0; factor < factors; factor++)
        {
            direction[factor] = tile.Gradient[factor] / largest;
            square = TLanes.MultiplyAdd(direction[factor], direction[factor], square);
        }

        for (int first = 0; first < tile.Items.Slots; first += RunLength)
        {
            Strip part = tile.Items.Slice(first, RunLength);
            StripMath<TLanes>.Multiply(part, factors, direction, changes);
            TLanes sum = 0f;
            for (TLanes* change = changes, end = change + part.Slots, weight = tile.PerSlot + first;
                change < end;
                change++, weight++)
            {
                sum += *weight * *change * *change;
            }
            curvature += sum;
        }
        curvature = tile.Total(curvature);
        for (int row = 0; prior is not null && row < factors; row++)
        {
            for (int column = 0; column < factors; column++)
                curvature += direction[row] * direction[column] * prior.Precision[row * factors + column];
        }
        return TLanes.Min(largest * square / curvature, 2 * radius / TLanes.Sqrt(square));
    }
}
