using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>One thread's part of an <see cref="ItemPass"/>.</summary>
internal abstract class ItemWorker
{
    /// <summary>
    /// Adds one block of people to the sums of these items, <paramref name="width"/> for each in turn.
    /// </summary>
    public abstract void Add(
        int block, ReadOnlySpan<int> chosen, ItemRows items, ItemRows? directions, PersonRows scores, Detail detail,
        int width, Span<double> sums);
}

internal sealed unsafe class ItemWorker<TLanes> : ItemWorker
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int GatheredSlots = 24, EntriesAhead = 512;

    private readonly Scratch scratch = new();
    private readonly Layout layout;
    private readonly StripEvaluator<TLanes> evaluator;
    private readonly ColumnEvaluator<TLanes>? columns;
    private readonly TLanes* own, people, categories, ownWeights;
    private readonly float[]? weights;
    private readonly uint* everyone;
    private readonly int ownColumns;

    public ItemWorker(Layout layout, ItemShape shape, float[]? weights)
    {
        (this.layout, this.weights) = (layout, weights);
        evaluator = new StripEvaluator<TLanes>(shape, forItems: true, isWeighted: weights is not null);
        columns = layout.Tiles is null && weights is null ? new() : null;
        ownWeights = scratch.Take<TLanes>(weights is null ? 0 : PackedTiles.BlockPeople / TLanes.Count);
        ownColumns = shape.Columns;
        own = scratch.Take<TLanes>(2 * ownColumns);
        people = scratch.Take<TLanes>(
            PackedTiles.BlockPeople / TLanes.Count * FloatTable.RoundUp(shape.Factors + 1, 4));
        categories = scratch.Take<TLanes>(PackedTiles.BlockPeople / TLanes.Count);
        everyone = scratch.Take<uint>(PackedTiles.BlockPeople);
        for (int person = 0; person < PackedTiles.BlockPeople; person++)
            everyone[person] = Entry.Pack(person, 0);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(
        int block, ReadOnlySpan<int> chosen, ItemRows items, ItemRows? directions, PersonRows scores, Detail detail,
        int width, Span<double> sums)
    {
        int firstPerson = block * layout.BlockPeople;
        Debug.Assert(scores.Rows == layout.Responses.People && firstPerson < scores.Rows);
        if (layout.Tiles is null)
            Fetch(scores, firstPerson, chosen.Length);
        if (columns is not null && ColumnEvaluator<TLanes>.Handles(items.Shape, detail))
        {
            columns.Add(layout.Columns!, block, chosen, items, directions, scores, detail, width, sums);
            return;
        }
        PackedTiles? tiles = layout.Tiles;
        Strip wholeBlock = default;
        if (tiles is not null)
        {
            int count = FloatTable.RoundUp(
                Math.Min(PackedTiles.BlockPeople, scores.Rows - firstPerson), SparseColumns.Padding);
            wholeBlock = StripGather<TLanes>.Gather(
                scores, firstPerson, everyone, count / TLanes.Count, people, categories);
            GatherWeights(everyone, count, firstPerson);
        }

        for (int at = 0; at < chosen.Length; at++)
        {
            int item = chosen[at];
            Spread(items, item, own);
            if (directions is not null)
                Spread(directions, item, own + ownColumns);
            evaluator.Reset(detail, width);

            if (tiles is null)
            {
                AddColumn(layout.Columns!.Column(block, item), scores, firstPerson);
            }
            else
            {
                // A bend asks only whether there was a response, and gathering the block has said yes to all.
                if (detail != Detail.Bend || !layout.Responses.IsComplete)
                    PackedCells<TLanes>.OfItem(tiles, firstPerson, item, wholeBlock.Slots, categories);
                evaluator.Add(wholeBlock, categories, own, null, ownWeights);
            }

            Span<double> totals = sums.Slice(at * width, width);
            TLanes* laneSums = evaluator.Sums;
            for (int sum = 0; sum < totals.Length; sum++)
                totals[sum] += TLanes.Sum(laneSums[sum]);
        }
    }

    /// <summary>
    /// Where the items will meet most of a block's people, those come far quicker from memory in order. It loads them,
    /// since a processor drops most of so many hints.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Fetch(PersonRows scores, int firstPerson, int items)
    {
        if ((double)items * layout.Responses.Responses < (double)scores.Rows * layout.Responses.Items)
            return;
        float* cell = scores.Start + (long)firstPerson * scores.Stride;
        float* end = cell + (long)Math.Min(layout.BlockPeople, scores.Rows - firstPerson) * scores.Stride;
        for (; cell < end; cell += AlignedBuffer.Line / sizeof(float))
            Volatile.Read(ref *cell);
    }

    [MethodImpl(AggressiveInlining)]
    private void Spread(ItemRows rows, int item, TLanes* target)
    {
        for (float* value = rows.Start + (long)item * rows.Stride, end = value + ownColumns; value < end; value++)
            *target++ = *value;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddColumn(ReadOnlySpan<uint> column, PersonRows scores, int firstPerson)
    {
        fixed (uint* entries = column)
        {
            const int Group = Layout.SlotMultiple;
            for (int first = 0; first < column.Length; first += GatheredSlots * TLanes.Count)
            {
                int count = Math.Min(GatheredSlots * TLanes.Count, column.Length - first);

                // Columns come in bursts too short for the processor to fetch ahead by itself.
                for (int at = 0; Sse.IsSupported && at < count; at += AlignedBuffer.Line / sizeof(uint))
                    Sse.Prefetch1(entries + first + at + EntriesAhead);

                // Lanes past the column keep whatever people they held, and get no response.
                int filled = (count + TLanes.Count - 1) / TLanes.Count, slots = FloatTable.RoundUp(filled, Group);
                Strip strip = StripGather<TLanes>.Gather(
                    scores, firstPerson, entries + first, filled, people, categories);
                for (int idle = 0; idle < Group; idle++)
                    *(TLanes*)((float*)(categories + idle) + count) = -1f;
                GatherWeights(entries + first, slots * TLanes.Count, firstPerson);
                strip = new Strip(strip.Rows, strip.Stride, slots, isShared: false);
                evaluator.Add(strip, categories, own, null, ownWeights);
            }
        }
    }

    /// <summary>Padding has no response, so any weight serves it.</summary>
    [MethodImpl(AggressiveInlining)]
    private void GatherWeights(uint* entries, int count, int firstPerson)
    {
        for (int at = 0; weights is not null && at < count; at++)
            ((float*)ownWeights)[at] = weights[Math.Min(firstPerson + Entry.Index(entries[at]), weights.Length - 1)];
    }
}
