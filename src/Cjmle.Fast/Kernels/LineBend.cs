using System.Runtime.CompilerServices;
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

    /// <summary>Adds an even number of slots to sums[0] and sums[1], with people's weights unless null.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Add<TLanes>(int slots, TLanes* changes, TLanes* weights, TLanes* personWeights, TLanes* sums)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes curvature = 0f, moreCurvature = 0f, negativeCubes = 0f, moreCubes = 0f;
        for (nint slot = 0; slot < slots; slot += 2, changes += 2, weights += 2)
        {
            TLanes one = changes[0], other = changes[1], square = one * one, otherSquare = other * other;
            if (personWeights is not null)
            {
                square *= personWeights[slot];
                otherSquare *= personWeights[slot + 1];
            }
            TLanes.AddVector(ref curvature, square, (float*)weights, 0);
            TLanes.AddVector(ref moreCurvature, otherSquare, (float*)weights, TLanes.Count);
            negativeCubes = TLanes.MultiplyAdd(one | -0f, square, negativeCubes);
            moreCubes = TLanes.MultiplyAdd(other | -0f, otherSquare, moreCubes);
        }
        sums[0] += curvature + moreCurvature;
        sums[1] -= negativeCubes + moreCubes;
    }
}
