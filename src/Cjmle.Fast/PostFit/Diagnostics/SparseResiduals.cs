using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.StatisticalConstants.Misfit;

namespace Cjmle.Fast.PostFit;

/// <summary>Row r's residuals are at starts[r] up to starts[r + 1], in item order.</summary>
internal sealed class SparseResiduals(int[] starts, int items) : ResidualTable(starts.Length - 1, items)
{
    private readonly int[] itemOf = GC.AllocateUninitializedArray<int>(starts[^1]);
    private readonly float[] values = GC.AllocateUninitializedArray<float>(starts[^1]);
    private readonly int[] rowsByItem = GC.AllocateUninitializedArray<int>(starts[^1]);
    private readonly int[] columnStarts = new int[items + 1];

    /// <summary>Whether the item shares enough people with any later one.</summary>
    private readonly bool[] isPaired = new bool[items];

    private static int StripItems => 8 * Vector<byte>.Count;

    public override void Set(
        int row, ReadOnlySpan<uint> entries, ReadOnlySpan<float> residuals, int stride, bool byItem)
    {
        for (int at = 0, start = starts[row]; at < entries.Length; at++)
        {
            int item = itemOf[start + at] = Entry.Index(entries[at]);
            values[start + at] = residuals[(byItem ? item : at) * stride];
        }
    }

    public override void Broadcast(int first, int end, RankGroup ranks, int rank)
    {
        ranks.Broadcast(MemoryMarshal.AsBytes(itemOf.AsSpan(starts[first]..starts[end])), rank);
        ranks.Broadcast(MemoryMarshal.AsBytes(values.AsSpan(starts[first]..starts[end])), rank);
    }

    public override void Prepare(WorkerPool pool)
    {
        IndexRows();
        byte[]?[] bits = new byte[pool.Threads][];
        pool.Run((Items + StripItems - 1) / StripItems, (strip, worker) =>
            FindPaired(strip * StripItems, bits[worker] ??= new byte[People * Vector<byte>.Count]));
    }

    public override void VisitPairs(int chunk, PairScratch scratch, PairVisitor visit)
    {
        for (int item = chunk * ChunkItems; item < Math.Min(Items, (chunk + 1) * ChunkItems); item++)
        {
            if (!isPaired[item])
                continue;
            Multiply(item, scratch.Products ??= new float[Items], scratch.People ??= new int[Items]);
            visit(item, scratch.Products, scratch.People);
        }
    }

    public override float[] Column(int item)
    {
        float[] column = new float[People];
        Array.Fill(column, float.NaN);
        foreach (int row in RowsOf(item))
            column[row] = values[Find(row, item)];
        return column;
    }

    /// <summary>
    /// Sets the bit of each item that enough of these rows have. Bit n of all the counts is in one vector, and they
    /// start from where that many more carry out of the fifth.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<byte> HaveEnough(ReadOnlySpan<int> rows, ReadOnlySpan<Vector<byte>> bits)
    {
        const uint From = 32 - LeastPeoplePerPair;
        Vector<byte> ones = Plane(From & 1), twos = Plane(From & 2), fours = Plane(From & 4), eights = Plane(From & 8),
            sixteens = Plane(From & 16), enough = default;
        for (int at = 0; at < rows.Length; at += 2)
        {
            Vector<byte> first = bits[rows[at]], second = at + 1 < rows.Length ? bits[rows[at + 1]] : default;
            Vector<byte> either = first ^ second, carry = first & second | ones & either;
            ones ^= either;
            (twos, carry) = (twos ^ carry, twos & carry);
            (fours, carry) = (fours ^ carry, fours & carry);
            (eights, carry) = (eights ^ carry, eights & carry);
            (sixteens, enough) = (sixteens ^ carry, enough | sixteens & carry);
        }
        return enough;

        static Vector<byte> Plane(uint bit) => bit == 0 ? Vector<byte>.Zero : Vector<byte>.AllBitsSet;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> RowsOf(int item) =>
        rowsByItem.AsSpan(columnStarts[item], columnStarts[item + 1] - columnStarts[item]);

    private int Find(int row, int item) => Array.BinarySearch(itemOf, starts[row], starts[row + 1] - starts[row], item);

    private void IndexRows()
    {
        for (int at = 0; at < values.Length; at++)
        {
            columnStarts[itemOf[at] + 1]++;
            Scales[itemOf[at]] += values[at] * values[at];
        }
        for (int item = 0; item < Items; item++)
        {
            Scales[item] = Scale(Scales[item], columnStarts[item + 1]);
            columnStarts[item + 1] += columnStarts[item];
        }
        int[] next = (int[])columnStarts.Clone();
        for (int row = 0; row < People; row++)
        {
            for (int at = starts[row]; at < starts[row + 1]; at++)
                rowsByItem[next[itemOf[at]]++] = row;
        }
    }

    /// <summary>
    /// Marks the items that have a partner in one strip of items. In sparse data few do, and counting with a bit for
    /// each item tells which for a small part of the cost of their products.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPaired(int first, byte[] bytes)
    {
        Array.Clear(bytes);
        ReadOnlySpan<Vector<byte>> bits = MemoryMarshal.Cast<byte, Vector<byte>>(bytes);

        // From the last item down, the strip holds just the items that are later than this one.
        for (int item = Math.Min(Items, first + StripItems) - 1; item >= 0; item--)
        {
            ReadOnlySpan<int> rows = RowsOf(item);
            if (rows.Length < LeastPeoplePerPair)
                continue;
            if (!isPaired[item] && HaveEnough(rows, bits) != Vector<byte>.Zero)
                isPaired[item] = true;
            for (int at = 0, place = item - first; place >= 0 && at < rows.Length; at++)
                bytes[rows[at] * Vector<byte>.Count + place / 8] |= (byte)(1 << place % 8);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(int item, float[] products, int[] people)
    {
        products.AsSpan(item).Clear();
        people.AsSpan(item).Clear();
        (int[] others, float[] residuals) = (itemOf, values);
        foreach (int row in RowsOf(item))
        {
            int at = Find(row, item);
            float own = residuals[at];
            for (int later = at + 1, end = starts[row + 1]; later < end; later++)
            {
                products[others[later]] += own * residuals[later];
                people[others[later]]++;
            }
        }
    }
}
