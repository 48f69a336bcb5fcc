using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>A column for each item. A cell without a response is +0, so a residual of 0 is kept as −0.</summary>
internal sealed class DenseResiduals(int people, int items) : ResidualTable(people, items)
{
    private readonly ColumnTable columns = new(items, people);
    private readonly ulong[][] answered = new ulong[items][];
    private readonly int[] counts = new int[items];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Set(
        int row, ReadOnlySpan<uint> entries, ReadOnlySpan<float> residuals, int stride, bool byItem)
    {
        float* cells = columns.Start + row;
        nint step = columns.Stride;
        for (int at = 0; at < entries.Length; at++)
        {
            int item = Entry.Index(entries[at]);
            float residual = residuals[(byItem ? item : at) * stride];
            cells[item * step] = residual == 0 ? float.NegativeZero : residual;
        }
    }

    public override void Broadcast(int first, int end, RankGroup ranks, int rank)
    {
        int rows = end - first;
        float[] part = new float[rows * Items];
        for (int item = 0; item < Items; item++)
            columns[item][first..end].CopyTo(part.AsSpan(item * rows));
        ranks.Broadcast(MemoryMarshal.AsBytes(part.AsSpan()), rank);
        for (int item = 0; item < Items; item++)
            part.AsSpan(item * rows, rows).CopyTo(columns[item][first..]);
    }

    public override void Prepare(WorkerPool pool) => pool.ForEach(Items, ChunkItems, Measure);

    public override void VisitPairs(int chunk, PairScratch scratch, PairVisitor visit)
    {
        int first = chunk * ChunkItems, count = Math.Min(ChunkItems, Items - first);
        float[] products = scratch.Products ??= new float[ChunkItems * columns.Width];
        int[] shared = scratch.People ??= new int[Items];
        columns.Multiply(first, (count + ColumnTable.Band - 1) / ColumnTable.Band, first + 1, Items, products);
        for (int own = 0; own < count; own++)
        {
            CountShared(first + own, shared);
            visit(first + own, products.AsSpan(own * columns.Width, Items), shared);
        }
    }

    public override float[] Column(int item)
    {
        float[] column = columns[item].ToArray();
        foreach (ref float cell in column.AsSpan())
            cell = IsAnswered(cell) ? cell : float.NaN;
        return column;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsAnswered(float cell) => BitConverter.SingleToInt32Bits(cell) != 0;

    private void Measure(int item)
    {
        ReadOnlySpan<float> column = columns[item];
        ulong[] bits = answered[item] = new ulong[(People + 63) / 64];
        float squares = 0;
        for (int word = 0; word < bits.Length; word++)
        {
            ulong own = 0;
            ReadOnlySpan<float> cells = column[(64 * word)..Math.Min(column.Length, 64 * word + 64)];
            for (int at = 0; at < cells.Length; at++)
            {
                own |= (IsAnswered(cells[at]) ? 1UL : 0) << at;
                squares += cells[at] * cells[at];
            }
            bits[word] = own;
            counts[item] += BitOperations.PopCount(own);
        }
        Scales[item] = Scale(squares, counts[item]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountShared(int item, int[] shared)
    {
        if (counts[item] == People)
        {
            Array.Copy(counts, shared, Items);
            return;
        }

        ulong[] own = answered[item];
        for (int other = item + 1; other < Items; other++)
        {
            ReadOnlySpan<ulong> theirs = answered[other].AsSpan(0, own.Length);
            int both = 0;
            for (int word = 0; word < own.Length; word++)
                both += BitOperations.PopCount(own[word] & theirs[word]);
            shared[other] = both;
        }
    }
}
