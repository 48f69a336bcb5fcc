using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Columns of float32, at first all 0, and their dot products.</summary>
internal sealed unsafe class ColumnTable
{
    /// <summary>Products come for this many columns at a time, by three others: that fills AVX2's registers.</summary>
    public const int Band = 4;

    private const int Line = AlignedBuffer.Line / sizeof(float);

    private readonly AlignedBuffer buffer = new();
    private readonly int length;

    public ColumnTable(int columns, int length)
    {
        // An odd number of cache lines keeps a row's cells out of each other's cache sets.
        (this.length, Width, Stride) = (length, columns + Band, ((length + Line - 1) / Line | 1) * Line);
        Start = buffer.Reserve<float>((long)Width * Stride);
    }

    /// <summary>The columns, with the spare ones that the last band may reach.</summary>
    public int Width { get; }

    public int Stride { get; }

    public float* Start { get; }

    public Span<float> this[int column] => new(Column(column), length);

    /// <summary>
    /// Fills rows of <see cref="Width"/> with the products of whole bands of columns, from the first on, and the
    /// columns in a range.
    /// </summary>
    public void Multiply(int first, int bands, int from, int end, float[] products)
    {
        Debug.Assert(first + bands * Band <= Width && end + 2 <= Width && products.Length >= bands * Band * Width);
        fixed (float* sums = products)
        {
            for (int other = from; other < end; other += 3)
            {
                for (int row = 0; row < bands * Band; row += Band)
                    MultiplyTile(Column(first + row), Column(other), sums + row * Width + other);
            }
        }
        GC.KeepAlive(this);
    }

    private float* Column(int column) => Start + (long)column * Stride;

    /// <summary>Apart, because any call in the same method would push the twelve sums out of their registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MultiplyTile(float* own, float* others, float* sums)
    {
        nint one = Stride, two = 2 * one, three = 3 * one;
        Triple a = default, b = default, c = default, d = default;
        for (float* end = own + length; own < end; own += Vector<float>.Count, others += Vector<float>.Count)
        {
            Vector<float> x = Vector.Load(others), y = Vector.Load(others + one), z = Vector.Load(others + two);
            a.Add(Vector.Load(own), x, y, z);
            b.Add(Vector.Load(own + one), x, y, z);
            c.Add(Vector.Load(own + two), x, y, z);
            d.Add(Vector.Load(own + three), x, y, z);
        }
        a.Store(sums);
        b.Store(sums + Width);
        c.Store(sums + 2 * Width);
        d.Store(sums + 3 * Width);
    }

    private struct Triple
    {
        private Vector<float> first, second, third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<float> own, Vector<float> x, Vector<float> y, Vector<float> z)
        {
            first = Vector.MultiplyAddEstimate(own, x, first);
            second = Vector.MultiplyAddEstimate(own, y, second);
            third = Vector.MultiplyAddEstimate(own, z, third);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(float* sums)
        {
            sums[0] = Vector.Sum(first);
            sums[1] = Vector.Sum(second);
            sums[2] = Vector.Sum(third);
        }
    }
}
