using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Numerics;

/// <summary>exp and log to a few float32 ulps. The polynomials are minimax fits on the reduced ranges.</summary>
internal static class LaneMath<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>Up to this size of argument, <see cref="ExpRemainder"/> holds.</summary>
    public const float SeriesLimit = 0.34f;

    /// <summary>
    /// exp(x) for x ≤ 88, as a power of 2; its error stays below what the rounding of x causes. Exactly 0 below −80,
    /// which keeps slow subnormals out of later products.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static TLanes Exp(TLanes x)
    {
        // Adding 1.5 × 2²³ rounds to an integer and leaves it in the low mantissa bits.
        const float Rounder = 12582912f;
        TLanes biased = TLanes.MultiplyAdd(x, 1.44269504f, Rounder);
        TLanes rest = TLanes.MultiplyAdd(x, 1.44269504f, Rounder - biased);
        TLanes mantissa = TLanes.MultiplyAdd(
            TLanes.MultiplyAdd(rest, 0.00132647225f, 0.00967151168f), rest, 0.0555073374f);
        mantissa = TLanes.MultiplyAdd(
            TLanes.MultiplyAdd(TLanes.MultiplyAdd(mantissa, rest, 0.240222421f), rest, 0.693146978f), rest, 1f);
        return TLanes.IfLess(x, -80f, 0f, TLanes.ScaleByPowerOfTwo(mantissa, biased));
    }

    /// <summary>(exp(x) − 1 − x) / x², for |x| ≤ ln(2) / 2.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TLanes ExpRemainder(TLanes x)
    {
        TLanes sum = TLanes.MultiplyAdd(x, 0.00139504741f, 0.00836888262f);
        sum = TLanes.MultiplyAdd(sum, x, 0.0416662061f);
        sum = TLanes.MultiplyAdd(sum, x, 0.166665189f);
        return TLanes.MultiplyAdd(sum, x, 0.5f);
    }

    /// <summary>1 / (exp(x) − 1) for x &gt; 0, without cancellation near 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TLanes InverseExpMinusOne(TLanes x)
    {
        TLanes falling = Exp(-x);
        return falling / TLanes.IfLess(x, SeriesLimit, x - x * x * ExpRemainder(-x), 1f - falling);
    }

    /// <summary>ln(x) for a normal x &gt; 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TLanes Log(TLanes x)
    {
        TLanes fraction = TLanes.SplitExponent(x, out TLanes exponent) - 1f;
        return LogOfParts(fraction, exponent);
    }

    /// <summary>ln(1 + x), keeping its relative accuracy for a tiny x.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TLanes LogOnePlus(TLanes x)
    {
        TLanes fraction = TLanes.SplitExponent(x + 1f, out TLanes exponent) - 1f;
        return LogOfParts(TLanes.IfEqual(exponent, 0f, x, fraction), exponent);
    }

    [MethodImpl(AggressiveInlining)]
    private static TLanes LogOfParts(TLanes fraction, TLanes exponent)
    {
        // ln(1 + f) = 2 atanh(f / (2 + f)).
        TLanes ratio = fraction / (fraction + 2f), square = ratio * ratio;
        TLanes sum = TLanes.MultiplyAdd(TLanes.MultiplyAdd(square, 0.295830696f, 0.399887024f), square, 0.666666853f);
        return TLanes.MultiplyAdd(exponent, 0.693147181f, ratio * TLanes.MultiplyAdd(sum, square, 2f));
    }
}
