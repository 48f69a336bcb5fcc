using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>A cache line for each item: its weights in some vectors, and then what centres its categories.</summary>
internal sealed class ProductRows(int items) : FloatTable(items, Columns, Layout.SlotMultiple)
{
    public const int Columns = 16, Vectors = Columns - 1;
}

/// <summary>What each response adds to its item's sums.</summary>
internal enum ProductSums
{
    None,

    /// <summary>The centred category times the person's scores.</summary>
    Gram,

    /// <summary>The person's squared scores.</summary>
    Squares,
}

/// <summary>The table has Count vectors. Their products go to the columns of Scores, if any, from First on.</summary>
internal sealed record ProductTask(ProductRows Table, ProductSums Sums, PersonRows? Scores, int First, int Count);

/// <summary>One thread's part of a <see cref="ProductPass"/>.</summary>
internal abstract class ProductWorker
{
    /// <summary>Replaces the sums by those of these people.</summary>
    public abstract void Run(ProductTask task, int first, int end, ProductRows sums, WorkerPool pool);

    /// <summary>The scores alone, which come quicker from packed data with a person in each lane.</summary>
    public abstract void ProjectTiles(ProductTask task, int first, int end, WorkerPool pool);
}

internal sealed unsafe class ProductWorker<TLanes> : ProductWorker
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>Sums pass to the stripe's after about this many terms, which keeps their rounding small.</summary>
    private const int TermsPerFlush = 512;
    private const int EntriesAhead = 256;

    private readonly Scratch scratch = new();
    private readonly AlignedBuffer cellBuffer = new();
    private readonly PackedTiles? tiles;
    private readonly ResponseMatrix responses;
    private readonly ProductRows recent;
    private readonly float* values, centred, scores;

    public ProductWorker(Layout layout)
    {
        (tiles, responses, recent) = (layout.Tiles, layout.Responses, new ProductRows(layout.Responses.Items));
        values = scratch.Take<float>(Entry.Filler + 1);
        for (int value = 0; value <= Entry.Filler; value++)
            values[value] = value;
        centred = scratch.Take<float>(responses.Items);
        scores = scratch.Take<float>(ProductRows.Columns * TLanes.Count);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(ProductTask task, int first, int end, ProductRows sums, WorkerPool pool)
    {
        sums.Slice(0, sums.Rows).Clear();
        long terms = 0;
        for (int person = first; person < end; person++)
        {
            ReadOnlySpan<uint> row = responses.Row(person);
            fixed (uint* entries = row)
            {
                Gather(entries, row.Length, task.Table.Start);
                if (task.Scores is not null)
                    new Span<float>(scores, task.Count).CopyTo(task.Scores[person][task.First..]);
                if (task.Sums == ProductSums.Gram)
                    Scatter<Without>(entries, row.Length);
                else if (task.Sums == ProductSums.Squares)
                    Scatter<With>(entries, row.Length);
            }
            if ((terms += row.Length) < (long)TermsPerFlush * sums.Rows && person < end - 1)
                continue;
            pool.ThrowIfCancelled();
            Flush(sums);
            terms = 0;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void ProjectTiles(ProductTask task, int first, int end, WorkerPool pool)
    {
        int slots = FloatTable.RoundUp(responses.Items, Layout.SlotMultiple);
        var table = new Strip(task.Table.Start, ProductRows.Columns, slots, isShared: true);
        TLanes* cells = cellBuffer.Reserve<TLanes>(slots), sums = (TLanes*)scores;
        for (; first < end; first += TLanes.Count)
        {
            pool.ThrowIfCancelled();
            PackedCells<TLanes>.OfPeople(tiles!, first, slots, cells);
            float* centre = table.Rows + ProductRows.Vectors;
            for (TLanes* cell = cells; cell < cells + slots; cell++, centre += ProductRows.Columns)
                *cell = TLanes.IfNegative(*cell, 0f, *cell + *centre);
            for (int vector = 0; vector < task.Count; vector++)
                sums[vector] = 0f;
            StripMath<TLanes>.AddWeighted(table, task.Count, cells, sums);
            for (int lane = 0; lane < Math.Min(TLanes.Count, end - first); lane++)
            {
                Span<float> own = task.Scores![first + lane].Slice(task.First, task.Count);
                for (int vector = 0; vector < own.Length; vector++)
                    own[vector] = scores[vector * TLanes.Count + lane];
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static float* RowOf(float* table, uint entry) => table + (entry >> Entry.ValueBits) * ProductRows.Columns;

    /// <summary>A row takes one, two or four vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddRow(ref TLanes a, ref TLanes b, ref TLanes c, ref TLanes d, TLanes weight, float* row)
    {
        TLanes.AddVector(ref a, weight, row, 0);
        if (TLanes.Count <= 8)
            TLanes.AddVector(ref b, weight, row, TLanes.Count);
        if (TLanes.Count > 4)
            return;
        TLanes.AddVector(ref c, weight, row, 8);
        TLanes.AddVector(ref d, weight, row, 12);
    }

    /// <summary>Leaves one person's scores and centred categories.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Gather(uint* entries, int count, float* table)
    {
        TLanes a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        float* kept = centred, floats = values, sumRows = recent.Start;
        uint* end = entries + count;
        for (; entries + 1 < end; entries += 2, kept += 2)
        {
            if (Sse.IsSupported)
            {
                // The rows that follow, and the sums that this person will add to.
                Sse.PrefetchNonTemporal(entries + EntriesAhead);
                Sse.Prefetch0(RowOf(sumRows, entries[0]));
                Sse.Prefetch0(RowOf(sumRows, entries[1]));
            }
            float* one = RowOf(table, entries[0]), other = RowOf(table, entries[1]);
            AddRow(ref a, ref b, ref c, ref d, kept[0] = floats[(byte)entries[0]] + one[ProductRows.Vectors], one);
            AddRow(ref e, ref f, ref g, ref h, kept[1] = floats[(byte)entries[1]] + other[ProductRows.Vectors], other);
        }
        if (entries < end)
        {
            float* last = RowOf(table, *entries);
            AddRow(ref a, ref b, ref c, ref d, *kept = floats[(byte)*entries] + last[ProductRows.Vectors], last);
        }
        var sums = (TLanes*)scores;
        sums[0] = a + e;
        if (TLanes.Count <= 8)
            sums[1] = b + f;
        if (TLanes.Count > 4)
            return;
        sums[2] = c + g;
        sums[3] = d + h;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Scatter<TSquares>(uint* entries, int count)
        where TSquares : struct, IChoice
    {
        var own = (TLanes*)scores;
        TLanes a = own[0], b = TLanes.Count <= 8 ? own[1] : 0f;
        TLanes c = TLanes.Count <= 4 ? own[2] : 0f, d = TLanes.Count <= 4 ? own[3] : 0f;
        float* table = recent.Start, kept = centred;
        for (uint* end = entries + count; entries < end; entries++, kept++)
        {
            var row = (TLanes*)RowOf(table, *entries);
            TLanes weight = TSquares.Yes ? 0f : *kept;
            row[0] = TLanes.MultiplyAdd(TSquares.Yes ? a : weight, a, row[0]);
            if (TLanes.Count <= 8)
                row[1] = TLanes.MultiplyAdd(TSquares.Yes ? b : weight, b, row[1]);
            if (TLanes.Count > 4)
                continue;
            row[2] = TLanes.MultiplyAdd(TSquares.Yes ? c : weight, c, row[2]);
            row[3] = TLanes.MultiplyAdd(TSquares.Yes ? d : weight, d, row[3]);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Flush(ProductRows sums)
    {
        var end = (TLanes*)(sums.Start + (long)sums.Rows * ProductRows.Columns);
        for (TLanes* sum = (TLanes*)sums.Start, term = (TLanes*)recent.Start; sum < end; sum++, term++)
        {
            *sum += *term;
            *term = 0f;
        }
    }
}
