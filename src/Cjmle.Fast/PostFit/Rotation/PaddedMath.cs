using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Arithmetic on rows padded with zeros to whole tiles, so that no loop has a tail or a bounds check.
/// </summary>
internal static unsafe class PaddedMath
{
    private const int TileRows = 4;

    /// <summary>A length rounded up to whole tiles, across and down.</summary>
    public static int Padded(int length)
    {
        int unit = 3 * Math.Max(Vector<double>.Count, TileRows);
        return (length + unit - 1) / unit * unit;
    }

    /// <summary>
    /// product += left × right, where <paramref name="right"/> and <paramref name="product"/> are
    /// <paramref name="width"/> wide and element (r, i) of <paramref name="left"/> is at r × rowStep + i × innerStep.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProduct(
        double[] product, double[] left, nint rowStep, nint innerStep, double[] right, int rows, int inner, nint width)
    {
        fixed (double* products = product, lefts = left, rights = right)
        {
            for (nint row = 0; row < rows; row += TileRows)
            {
                for (nint column = 0; column < width; column += 3 * Vector<double>.Count)
                {
                    double* sums = products + row * width + column, scalars = lefts + row * rowStep,
                        vectors = rights + column;
                    Triple first = new(sums), second = new(sums + width), third = new(sums + 2 * width),
                        fourth = new(sums + 3 * width);
                    for (int at = 0; at < inner; at++, scalars += innerStep, vectors += width)
                    {
                        var next = new Triple(vectors);
                        first.Add(scalars[0], next);
                        second.Add(scalars[rowStep], next);
                        third.Add(scalars[2 * rowStep], next);
                        fourth.Add(scalars[3 * rowStep], next);
                    }
                    first.Store(sums);
                    second.Store(sums + width);
                    third.Store(sums + 2 * width);
                    fourth.Store(sums + 3 * width);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(double[] left, int leftStart, double[] right, int rightStart, int length)
    {
        Vector<double> sum = Vector<double>.Zero;
        fixed (double* lefts = &left[leftStart], rights = &right[rightStart])
        {
            for (int at = 0; at < length; at += Vector<double>.Count)
                sum += Vector.Load(lefts + at) * Vector.Load(rights + at);
        }
        return Vector.Sum(sum);
    }

    /// <summary>target = keep × target + scale × source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Blend(
        double keep, double[] target, int targetStart, double scale, double[] source, int sourceStart, int length)
    {
        fixed (double* targets = &target[targetStart], sources = &source[sourceStart])
        {
            for (int at = 0; at < length; at += Vector<double>.Count)
                (keep * Vector.Load(targets + at) + scale * Vector.Load(sources + at)).Store(targets + at);
        }
    }

    /// <summary>One row of a tile. Four of them and their operands fill AVX2's sixteen registers.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Triple(double* source)
    {
        private Vector<double> low = Vector.Load(source);
        private Vector<double> middle = Vector.Load(source + Vector<double>.Count);
        private Vector<double> high = Vector.Load(source + 2 * Vector<double>.Count);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double scale, Triple other)
        {
            var scales = new Vector<double>(scale);
            low = Vector.MultiplyAddEstimate(scales, other.low, low);
            middle = Vector.MultiplyAddEstimate(scales, other.middle, middle);
            high = Vector.MultiplyAddEstimate(scales, other.high, high);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(double* target)
        {
            low.Store(target);
            middle.Store(target + Vector<double>.Count);
            high.Store(target + 2 * Vector<double>.Count);
        }
    }
}
