using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cjmle.Fast.Numerics;

/// <summary>Double-precision arithmetic on lists long enough for vector instructions.</summary>
internal static class LongVectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LongDot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<Vector<double>> lefts = Whole(left), rights = Whole(right)[..lefts.Length];
        Vector<double> sums = default;
        for (int at = 0; at < lefts.Length; at++)
            sums += lefts[at] * rights[at];
        int done = lefts.Length * Vector<double>.Count;
        return Vector.Sum(sums) + MatrixMath.Dot(left[done..], right[done..]);
    }

    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> products)
    {
        ReadOnlySpan<Vector<double>> lefts = Whole(left), rights = Whole(right);
        Span<Vector<double>> results = MemoryMarshal.Cast<double, Vector<double>>(products);
        for (int at = 0; at < results.Length; at++)
            results[at] = lefts[at] * rights[at];
        for (int at = results.Length * Vector<double>.Count; at < products.Length; at++)
            products[at] = left[at] * right[at];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<double>> Whole(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);
}
