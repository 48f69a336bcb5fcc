using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Numerics;

/// <summary>exp and log to a few float32 ulps. The polynomials are minimax fits on the reduced ranges.</summary>
internal static class LaneMath<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>Up to this size of argument, <see cref="ExpRemainder"/> holds.</summary>
    public const float SeriesLimit = 0.34f;

    /// <summary>Adding 1.5 × 2²³ rounds to an integer, left in the low bits; 127 is an exponent's bias.</summary>
    private const float Rounder = 12582912f + 127;
    private const float Log2E = 1.44269504f, Lowest = -88f;

    /// <summary>The coefficients of 2^x on [−½, ½].</summary>
    private const float First = 0.693146978f, Second = 0.240222421f, Third = 0.0555073374f, Fourth = 0.00967151168f,
        Fifth = 0.00132647225f;

    /// <summary>
    /// exp(x) for x ≤ 88, as a power of 2; its error stays below what the rounding of x causes. From −88 down it is 0.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static TLanes Exp(TLanes x)
    {
        TLanes scale = Split(ref x);
        TLanes mantissa = TLanes.MultiplyAdd(TLanes.MultiplyAdd(Fifth, x, Fourth), x, Third);
        mantissa = TLanes.MultiplyAdd(TLanes.MultiplyAdd(mantissa, x, Second), x, First);
        return TLanes.MultiplyAdd(mantissa, x, 1f) * scale;
    }

    /// <summary>
    /// <see cref="Exp(TLanes)"/> of four, step by step. A processor looks too short a way ahead to overlap four long
    /// chains that come one after another.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Exp(ref TLanes a, ref TLanes b, ref TLanes c, ref TLanes d)
    {
        TLanes scaleA = Split(ref a), scaleB = Split(ref b), scaleC = Split(ref c), scaleD = Split(ref d);
        TLanes ofA = Fifth, ofB = Fifth, ofC = Fifth, ofD = Fifth;
        Horner(ref ofA, ref ofB, ref ofC, ref ofD, a, b, c, d, Fourth);
        Horner(ref ofA, ref ofB, ref ofC, ref ofD, a, b, c, d, Third);
        Horner(ref ofA, ref ofB, ref ofC, ref ofD, a, b, c, d, Second);
        Horner(ref ofA, ref ofB, ref ofC, ref ofD, a, b, c, d, First);
        Horner(ref ofA, ref ofB, ref ofC, ref ofD, a, b, c, d, 1f);
        a = ofA * scaleA;
        b = ofB * scaleB;
        c = ofC * scaleC;
        d = ofD * scaleD;
    }

    /// <summary>exp(−|x|).</summary>
    [MethodImpl(AggressiveInlining)]
    public static TLanes Decay(TLanes x) => Exp(x | -0f);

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

    /// <summary>Returns 2ⁿ for the whole n nearest x / ln 2, and leaves the rest of that in x.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TLanes Split(ref TLanes x)
    {
        x = TLanes.Max(x, Lowest);
        TLanes biased = TLanes.MultiplyAdd(-Log2E, x, -Rounder);
        x = TLanes.MultiplyAdd(x, Log2E, biased + Rounder);
        return biased << 23;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Horner(
        ref TLanes ofA, ref TLanes ofB, ref TLanes ofC, ref TLanes ofD, TLanes a, TLanes b, TLanes c, TLanes d,
        float coefficient)
    {
        ofA = TLanes.MultiplyAdd(ofA, a, coefficient);
        ofB = TLanes.MultiplyAdd(ofB, b, coefficient);
        ofC = TLanes.MultiplyAdd(ofC, c, coefficient);
        ofD = TLanes.MultiplyAdd(ofD, d, coefficient);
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
