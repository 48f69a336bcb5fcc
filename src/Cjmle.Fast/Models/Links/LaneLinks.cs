using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Models;

/// <summary>
/// Both sides of a distribution function F at one point, in forms that stay accurate far into either tail.
/// </summary>
internal struct Tails<TLanes>
{
    /// <summary>ln F and ln(1 − F).</summary>
    public TLanes LogBelow, LogAbove;

    /// <summary>F′ / F and F′ / (1 − F).</summary>
    public TLanes HazardBelow, HazardAbove;
}

internal interface ILink<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    static abstract Tails<TLanes> At(TLanes x);

    /// <summary>F″ / F′.</summary>
    static abstract TLanes DensityLogSlope(TLanes x);
}

internal static class Links
{
    /// <summary>
    /// The link behind a call. A larger model with it inlined would exhaust the compiler's locals, and then run ten
    /// times slower.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Call<TLanes, TLink>(in TLanes x, out Tails<TLanes> tails)
        where TLanes : unmanaged, ILanes<TLanes>
        where TLink : struct, ILink<TLanes> => tails = TLink.At(x);

    /// <summary>Two points in one call, so that their long chains of arithmetic overlap.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Call<TLanes, TLink>(
        in TLanes first, in TLanes second, out Tails<TLanes> atFirst, out Tails<TLanes> atSecond)
        where TLanes : unmanaged, ILanes<TLanes>
        where TLink : struct, ILink<TLanes>
    {
        atFirst = TLink.At(first);
        atSecond = TLink.At(second);
    }
}

/// <summary>F = 1 / (1 + exp(−x)).</summary>
internal readonly struct LogitLink<TLanes> : ILink<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    [MethodImpl(AggressiveInlining)]
    public static Tails<TLanes> At(TLanes x)
    {
        TLanes odds = LaneMath<TLanes>.Decay(x);
        TLanes logTotal = LaneMath<TLanes>.LogOnePlus(odds), large = 1f / (odds + 1f), small = odds * large;
        return new Tails<TLanes>
        {
            LogBelow = TLanes.Min(x, 0f) - logTotal,
            LogAbove = TLanes.Min(-x, 0f) - logTotal,
            HazardBelow = TLanes.IfLess(x, 0f, large, small),
            HazardAbove = TLanes.IfLess(x, 0f, small, large),
        };
    }

    [MethodImpl(AggressiveInlining)]
    public static TLanes DensityLogSlope(TLanes x)
    {
        Tails<TLanes> tails = At(x);
        return tails.HazardBelow - tails.HazardAbove;
    }
}

/// <summary>F = Φ(x), through Φ(−|x|) = exp(−x² / 2) m(|x|) with m a polynomial in 1 / (1 + |x| / 4).</summary>
internal readonly struct ProbitLink<TLanes> : ILink<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const float DensityAtZero = 0.398942280f;

    [MethodImpl(AggressiveInlining)]
    public static Tails<TLanes> At(TLanes x)
    {
        TLanes scaled = ScaledTail(1f / TLanes.MultiplyAdd(TLanes.Abs(x), 0.25f, 1f));
        TLanes exponent = x * x * -0.5f, bell = LaneMath<TLanes>.Exp(exponent), small = bell * scaled;
        TLanes logSmall = exponent + LaneMath<TLanes>.Log(scaled), logLarge = LaneMath<TLanes>.LogOnePlus(-small);
        TLanes hazardSmall = DensityAtZero / scaled, hazardLarge = DensityAtZero * bell / (1f - small);
        return new Tails<TLanes>
        {
            LogBelow = TLanes.IfLess(x, 0f, logSmall, logLarge),
            LogAbove = TLanes.IfLess(x, 0f, logLarge, logSmall),
            HazardBelow = TLanes.IfLess(x, 0f, hazardSmall, hazardLarge),
            HazardAbove = TLanes.IfLess(x, 0f, hazardLarge, hazardSmall),
        };
    }

    [MethodImpl(AggressiveInlining)]
    public static TLanes DensityLogSlope(TLanes x) => -x;

    [MethodImpl(AggressiveInlining)]
    private static TLanes ScaledTail(TLanes t)
    {
        TLanes sum = TLanes.MultiplyAdd(t, 0.0197821834f, -0.080878038f);
        sum = TLanes.MultiplyAdd(TLanes.MultiplyAdd(sum, t, 0.0955983305f), t, -0.0317186579f);
        sum = TLanes.MultiplyAdd(TLanes.MultiplyAdd(sum, t, 0.0636997048f), t, 0.0589749699f);
        sum = TLanes.MultiplyAdd(TLanes.MultiplyAdd(sum, t, 0.0816031393f), t, 0.0934663527f);
        return TLanes.MultiplyAdd(TLanes.MultiplyAdd(sum, t, 0.0997364317f), t, 0.0997355667f) * t;
    }
}

/// <summary>
/// F = 1 − exp(−exp(x)). Past x = 40, ln(1 − F) follows its tangent, since float32 would soon overflow.
/// </summary>
internal readonly struct ComplementaryLogLogLink<TLanes> : ILink<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const float Largest = 40f;

    [MethodImpl(AggressiveInlining)]
    public static Tails<TLanes> At(TLanes x)
    {
        const float Limit = LaneMath<TLanes>.SeriesLimit;
        TLanes capped = TLanes.Min(x, Largest), rate = LaneMath<TLanes>.Exp(capped),
            above = LaneMath<TLanes>.Exp(-rate);

        // F = rate × (1 − lack) for a small rate, else 1 − lack.
        TLanes lack = TLanes.IfLess(rate, Limit, rate * LaneMath<TLanes>.ExpRemainder(-rate), above);
        return new Tails<TLanes>
        {
            LogBelow = TLanes.IfLess(rate, Limit, x, 0f) + LaneMath<TLanes>.LogOnePlus(-lack),
            LogAbove = rate * (capped - x - 1f),
            HazardBelow = TLanes.IfLess(rate, Limit, above, rate * above) / (1f - lack),
            HazardAbove = rate,
        };
    }

    [MethodImpl(AggressiveInlining)]
    public static TLanes DensityLogSlope(TLanes x) => 1f - LaneMath<TLanes>.Exp(TLanes.Min(x, Largest));
}
