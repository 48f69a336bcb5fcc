using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Damped Newton steps for a tile of people, each lane with its own K × K system. No lane's result depends on
/// another's.
/// </summary>
internal sealed unsafe class PersonNewton<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int MostIterations = 30;
    private const float LongestStep = 3f;

    /// <summary>
    /// Information falls away from the middle of the scale, so Newton's steps fall short. They are lengthened by a
    /// share that vanishes near the mode: the first by this much of its promised gain over the objective's size.
    /// </summary>
    private const float FirstStretch = 0.75f, LeastStretch = -0.3f, MostStretch = 0.8f;

    private readonly Scratch scratch = new();
    private readonly PersonTile<TLanes> tile;
    private readonly TLanes* accepted, step, next;

    public PersonNewton(PersonTile<TLanes> tile)
    {
        this.tile = tile;
        Factor = new LaneCholesky<TLanes>(tile.Factors);
        accepted = scratch.Take<TLanes>(tile.Factors);
        step = scratch.Take<TLanes>(tile.Factors);
        next = scratch.Take<TLanes>(tile.Factors);
    }

    /// <summary>The information, prior included, at the last point evaluated.</summary>
    public LaneCholesky<TLanes> Factor { get; }

    /// <summary>The objective at the best point evaluated.</summary>
    public TLanes Height { get; private set; }

    /// <summary>
    /// Moves the scores to the mode. Returns 1 in lanes whose last step was below the tolerance and whose information
    /// is regular, else 0.
    /// </summary>
    /// <remarks>
    /// A lane whose scores pass the length <paramref name="reach"/> gives up there, so that a perfect score does not
    /// hold up its tile.
    /// </remarks>
    [MethodImpl(AggressiveOptimization)]
    public TLanes Maximise(
        TLanes* scores, NormalPrior? prior, float tolerance, float reach = float.PositiveInfinity,
        FullInformation<TLanes>? full = null)
    {
        int factors = tile.Factors;

        // Under a prior, information is singular only by rounding, far out in a tail that the steps must leave.
        bool hasMaximum = prior is not null;
        TLanes best = float.MinValue, moving = 1f, regular = 0f, inReach = 1f, curvature = 0f;
        for (int factor = 0; factor < factors; factor++)
            (accepted[factor], step[factor]) = (scores[factor], 0f);

        for (int iteration = 0; iteration < MostIterations && TLanes.AnyLess(0f, moving); iteration++)
        {
            TLanes value = full is null
                ? tile.Evaluate(scores, Detail.Information, prior)
                : full.Evaluate(scores, prior, moving, isStart: iteration == 0);
            regular = Factor.Decompose(tile.Information);
            Factor.SolveLower(tile.Gradient, next);
            Factor.SolveUpper(next);
            TLanes size = 1e-30f, square = 0f, rise = 0f;
            for (int factor = 0; factor < factors; factor++)
            {
                size = TLanes.Max(size, TLanes.Abs(next[factor]));
                square = TLanes.MultiplyAdd(scores[factor], scores[factor], square);
                rise = TLanes.MultiplyAdd(next[factor], tile.Gradient[factor], rise);
            }

            // Near the mode the gain is below the rounding of the sum, so a loss that small counts as a gain.
            TLanes gained = TLanes.IfLess(best, TLanes.MultiplyAdd(TLanes.Abs(value), 2e-6f, value) + 1e-7f, 1f, 0f);
            TLanes stretch = iteration == 0 ? rise / (TLanes.Abs(value) + 1f) * FirstStretch : Stretch(curvature);
            stretch = TLanes.IfLess(LeastStretch, stretch, TLanes.Min(stretch, MostStretch), LeastStretch);

            // A lane that has settled must find the same step again while it waits for the others.
            TLanes damping = TLanes.Min(LongestStep / size, TLanes.IfLess(size, tolerance, 1f, stretch + 1f));
            curvature = TLanes.IfLess(0f, gained, damping * damping * rise, curvature * 0.25f);
            best = TLanes.IfLess(0f, gained, value, best);
            inReach = TLanes.IfLess(reach * reach, square, 0f, 1f);
            moving = TLanes.IfLess(size, tolerance, 1f - gained, 1f) * moving * inReach
                * TLanes.Max(regular, hasMaximum ? 1f : 1f - gained);
            for (int factor = 0; factor < factors; factor++)
            {
                accepted[factor] = TLanes.IfLess(0f, gained, scores[factor], accepted[factor]);
                step[factor] = TLanes.IfLess(0f, gained, next[factor] * damping, step[factor] * 0.5f);
                scores[factor] = TLanes.IfLess(0f, moving, accepted[factor] + step[factor], scores[factor]);
            }
        }

        Height = best;
        TLanes settled = (1f - moving) * regular * inReach;
        for (int factor = 0; factor < factors; factor++)
            scores[factor] = TLanes.IfLess(0f, settled, accepted[factor] + step[factor], accepted[factor]);
        return settled;
    }

    /// <summary>
    /// Takes the curvature along the last step where it began. If it goes on falling as it did, the part of the next
    /// step that lies along the last is short by about this share.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private TLanes Stretch(TLanes before)
    {
        TLanes now = 1e-30f, slope = 0f;
        TLanes* information = tile.Information, last = step;
        for (int row = 0; row < tile.Factors; information += ++row)
        {
            TLanes sum = information[row] * last[row] * 0.5f;
            for (int column = 0; column < row; column++)
                sum = TLanes.MultiplyAdd(information[column], last[column], sum);
            now = TLanes.MultiplyAdd(sum + sum, last[row], now);
            slope = TLanes.MultiplyAdd(tile.Gradient[row], last[row], slope);
        }

        // The first ratio is about half the logarithm of the fall. Theory has 1 for the last number; 1.3 saves more
        // steps.
        return (before - now) / (before + now) * slope / now * 1.3f;
    }
}
