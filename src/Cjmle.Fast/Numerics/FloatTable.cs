using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Cjmle.Fast.Numerics;

/// <summary>Rows of float32, padded both ways with zeros so that kernels need no tail code.</summary>
internal abstract unsafe class FloatTable
{
    private readonly AlignedBuffer buffer;

    /// <summary>The rows of padding are zeroed in any case.</summary>
    protected FloatTable(int rows, int columns, int rowMultiple, bool isZeroed = true)
    {
        (Rows, buffer) = (rows, new AlignedBuffer(isZeroed));
        Width = RoundUp(columns, 4);
        Stride = Width == 12 ? 16 : Width;
        int padded = RoundUp(Math.Max(rows, 1), rowMultiple);
        Start = buffer.Reserve<float>((long)padded * Stride);
        Slice(rows, padded - rows).Clear();
    }

    public int Rows { get; }

    /// <summary>The columns that kernels read.</summary>
    public int Width { get; }

    /// <summary>
    /// Floats from row to row. Rows of 12 are spaced out to a cache line, which halves the lines that gathering them
    /// touches.
    /// </summary>
    public int Stride { get; }

    public float* Start { get; }

    public Span<float> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Debug.Assert((uint)row < (uint)Rows);
            return new(Start + (long)row * Stride, Stride);
        }
    }

    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    public Span<float> Slice(int firstRow, int rows) => new(Start + (long)firstRow * Stride, rows * Stride);

    public void CopyFrom(FloatTable source)
    {
        Debug.Assert(source.Rows == Rows && source.Stride == Stride);
        long bytes = (long)Rows * Stride * sizeof(float);
        Buffer.MemoryCopy(source.Start, Start, bytes, bytes);
        GC.KeepAlive(source);
    }
}
