using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Adds what the slots of tiles give to their items' sums. It gathers in float32 for a few hundred terms at a time.
/// </summary>
internal sealed unsafe class ItemTotals<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int TermsPerFlush = 256;

    private readonly Scratch scratch = new();
    private readonly AlignedBuffer buffer = new();
    private readonly TLanes* byPerson;
    private readonly uint* offsets;
    private readonly bool isPacked;
    private readonly int items, rows;
    private PosteriorSums sums = null!;
    private TLanes* totals;
    private int stride;
    private long terms;

    public ItemTotals(Layout layout)
    {
        (isPacked, items) = (layout.Tiles is not null, layout.Responses.Items);
        rows = FloatTable.RoundUp(items, Layout.SlotMultiple);
        byPerson = scratch.Take<TLanes>(TLanes.Count);
        offsets = scratch.Take<uint>(TLanes.Count);
        for (int lane = 0; lane < TLanes.Count; lane++)
            offsets[lane] = (uint)(lane * TLanes.Count);
    }

    public void Begin(PosteriorSums target)
    {
        // Packed data keep a lane for each person. Sparse data keep an item's sums along the lanes.
        (sums, stride) = (target, isPacked ? target.Width : (target.Width + TLanes.Count - 1) / TLanes.Count);
        totals = buffer.Reserve<TLanes>((long)rows * stride);
        Clear();
    }

    /// <summary>It may read a vector's worth of vectors past the values.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Add(int slot, uint* entries, TLanes* values)
    {
        nint width = stride;
        if (isPacked)
        {
            for (TLanes* total = totals + slot * width, end = total + width; total < end; total++, values++)
                *total += *values;
            return;
        }

        TLanes room;
        uint* places = (uint*)&room;
        TLanes.RowOffsets(entries, Entry.ValueBits, (uint)width, places);
        for (TLanes* part = totals, end = part + width, people = byPerson; part < end; part++, values += TLanes.Count)
        {
            TLanes.Transpose((float*)values, offsets, TLanes.Count, people);
            for (nint lane = 0; lane < TLanes.Count; lane += 4)
            {
                part[places[lane]] += people[lane];
                part[places[lane + 1]] += people[lane + 1];
                part[places[lane + 2]] += people[lane + 2];
                part[places[lane + 3]] += people[lane + 3];
            }
        }
    }

    public void EndTile(int slots)
    {
        if ((terms += isPacked ? slots : slots * TLanes.Count) > (long)TermsPerFlush * rows)
            Flush();
    }

    [MethodImpl(AggressiveOptimization)]
    public void Flush()
    {
        for (int item = 0; item < items; item++)
        {
            Span<double> target = sums.Item(item);
            TLanes* total = totals + (long)item * stride;
            for (int at = 0; at < target.Length; at++)
                target[at] += isPacked ? TLanes.Sum(total[at]) : ((float*)total)[at];
        }

        Clear();
    }

    private void Clear()
    {
        NativeMemory.Clear(totals, (nuint)((long)rows * stride * sizeof(TLanes)));
        terms = 0;
    }
}
