using System.Runtime.CompilerServices;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// How the log-likelihood bends along a direction that changes each predictor by δ: its curvature Σ weight δ², and
/// Σ |δ|³. For a binary logit the two bound it from below, so most steps are known to gain without being tried: a step
/// of length t gains at least t × slope − t² × curvature / 2 − t³ × <see cref="Doubt"/> × cubes.
/// </summary>
internal static unsafe class LineBend
{
    /// <summary>A logit's weight changes by at most 1 / (6√3) a unit, and Taylor's remainder is a sixth.</summary>
    public const float Doubt = 0.01604f;

    /// <summary>Adds an even number of slots to sums[0] and sums[1].</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Add<TLanes>(int slots, TLanes* changes, TLanes* weights, TLanes* sums)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes curvature = 0f, moreCurvature = 0f, cubes = 0f, moreCubes = 0f;
        for (TLanes* end = changes + slots; changes < end; changes += 2, weights += 2)
        {
            TLanes one = TLanes.Abs(changes[0]), other = TLanes.Abs(changes[1]);
            TLanes square = one * one, otherSquare = other * other;
            TLanes.AddVector(ref curvature, square, (float*)weights, 0);
            TLanes.AddVector(ref moreCurvature, otherSquare, (float*)weights, TLanes.Count);
            cubes += one * square;
            moreCubes += other * otherSquare;
        }
        sums[0] += curvature + moreCurvature;
        sums[1] += cubes + moreCubes;
    }

    /// <summary>The same for logits whose weights are not yet known. The run's slopes hold the changes.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void AddLogits<TLanes, TWeighted>(in SlotRun<TLanes> run, TLanes* sums)
        where TLanes : unmanaged, ILanes<TLanes>
        where TWeighted : struct, IChoice
    {
        TLanes* predictors = run.Predictors, inverses = run.Weights, end = inverses + run.Count;
        for (TLanes* inverse = inverses; inverse < end; inverse += 2, predictors += 2)
            InverseWeights(predictors, inverse);

        TLanes* categories = run.Categories, changes = run.Slopes, people = run.PersonWeights;
        TLanes curvature = 0f, cubes = 0f;
        for (; inverses < end; inverses++, categories++, changes++, people++)
        {
            TLanes size = TLanes.Abs(*changes), square = TLanes.IfNegative(*categories, 0f, size * size);
            if (TWeighted.Yes)
                square *= *people;
            curvature += square / *inverses;
            cubes += size * square;
        }
        sums[0] += curvature;
        sums[1] += cubes;
    }

    /// <summary>
    /// 1 / weight = (2 cosh(x / 2))², for two slots, by Taylor's series at x / 8 and doubling twice. That takes a third
    /// of an exponential's work, and errs towards a larger weight: by 10⁻⁴ at x = ±8, and 1.4% at ±16.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static void InverseWeights<TLanes>(TLanes* predictors, TLanes* inverses)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        const float Second = 1f / 64, Fourth = Second * Second / 12, Sixth = Second * Fourth / 30;
        TLanes x = predictors[0], y = predictors[1];
        x *= x;
        y *= y;
        TLanes one = TLanes.MultiplyAdd(Sixth, x, Fourth), other = TLanes.MultiplyAdd(Sixth, y, Fourth);
        one = TLanes.MultiplyAdd(TLanes.MultiplyAdd(one, x, Second), x, 2f);
        other = TLanes.MultiplyAdd(TLanes.MultiplyAdd(other, y, Second), y, 2f);
        one = TLanes.MultiplyAdd(one, one, -2f);
        other = TLanes.MultiplyAdd(other, other, -2f);
        one = TLanes.MultiplyAdd(one, one, -2f);
        other = TLanes.MultiplyAdd(other, other, -2f);
        inverses[0] = one * one;
        inverses[1] = other * other;
    }
}
