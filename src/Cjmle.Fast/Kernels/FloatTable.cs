using System.Runtime.CompilerServices;

namespace Cjmle.Fast;

/// <summary>Rows of float32, padded both ways with zeros so that kernels need no tail code.</summary>
internal abstract unsafe class FloatTable
{
    private readonly AlignedBuffer buffer = new();

    protected FloatTable(int rows, int columns, int rowMultiple)
    {
        Rows = rows;
        Stride = RoundUp(columns, 4);
        Start = buffer.Reserve<float>((long)RoundUp(Math.Max(rows, 1), rowMultiple) * Stride);
    }

    public int Rows { get; }

    public int Stride { get; }

    public float* Start { get; }

    public Span<float> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Start + (long)row * Stride, Stride);
    }

    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    public void CopyFrom(FloatTable source)
    {
        long bytes = (long)Rows * Stride * sizeof(float);
        Buffer.MemoryCopy(source.Start, Start, bytes, bytes);
        GC.KeepAlive(source);
    }
}

/// <summary>Each person's K scores followed by a 1, which meets the item's intercept in the predictor.</summary>
internal sealed class PersonRows : FloatTable
{
    public PersonRows(int people, int factors)
        : base(people, factors + 1, PackedTiles.BlockPeople)
    {
        Factors = factors;
        for (int person = 0; person < people; person++)
            this[person][factors] = 1;
    }

    public int Factors { get; }
}
