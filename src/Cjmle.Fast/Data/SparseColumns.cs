using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Data;

/// <summary>
/// Sparse data by item within blocks of people. An item pass then runs the same strips as on dense data, and
/// reads scores from a block that stays in cache.
/// </summary>
internal sealed class SparseColumns
{
    /// <summary>A whole group of slots of the widest kernel. That many entries may be read past a column.</summary>
    public const int Padding = 16 * Layout.SlotMultiple;

    private const int LongColumn = 512, ShortColumn = 128;

    /// <summary>At K = 10, this many people's scores fill half a megabyte of L2 cache.</summary>
    private const int CachedPeople = 8192;

    private readonly ResponseMatrix responses;
    private readonly uint[][] entries;
    private readonly int[][] starts;

    public SparseColumns(ResponseMatrix responses, WorkerPool pool)
    {
        this.responses = responses;
        double density = (responses.Responses + 1.0) / ((double)responses.People * responses.Items + 1);

        // Long columns waste less on idle lanes and sums; a block leaves the cache only to keep them from being very
        // short.
        BlockPeople = FloatTable.RoundUp(
            (int)Math.Min(Math.Clamp(CachedPeople, ShortColumn / density, LongColumn / density), 1 << 20), 16);
        int blocks = (responses.People + BlockPeople - 1) / BlockPeople;
        entries = new uint[blocks][];
        starts = new int[blocks][];
        pool.Run(blocks, Transpose);
    }

    public int BlockPeople { get; }

    /// <summary>
    /// One item's responses in a block, as <see cref="Entry"/> values of the person within the block and the category.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<uint> Column(int block, int item) =>
        entries[block].AsSpan(starts[block][item], starts[block][item + 1] - starts[block][item]);

    [MethodImpl(AggressiveOptimization)]
    private void Transpose(int block, int worker)
    {
        int first = block * BlockPeople, count = Math.Min(BlockPeople, responses.People - first);
        int[] start = starts[block] = new int[responses.Items + 1];
        for (int person = 0; person < count; person++)
        {
            foreach (uint entry in responses.Row(first + person))
                start[Entry.Index(entry) + 1]++;
        }
        for (int item = 0; item < responses.Items; item++)
            start[item + 1] = checked(start[item] + start[item + 1]);

        uint[] column = entries[block] = LargeMemory.Allocate<uint>(start[^1] + Padding);
        int[] next = (int[])start.Clone();
        for (int person = 0; person < count; person++)
        {
            foreach (uint entry in responses.Row(first + person))
                column[next[Entry.Index(entry)]++] = Entry.Pack(person, Entry.Value(entry));
        }
        column.AsSpan(start[^1]).Fill(Entry.Filler);
    }
}
