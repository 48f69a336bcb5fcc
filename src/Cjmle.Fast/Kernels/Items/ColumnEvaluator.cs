using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// The item passes of a sweep over sparse binary logits. They use each person's scores twice at most, which does not
/// pay for transposing them into a <see cref="Strip"/>.
/// </summary>
internal sealed unsafe class ColumnEvaluator<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>This many people's scores are still in the L1 cache when the gradient needs them.</summary>
    private const int RunPeople = 256;
    private const int MostColumns = 16, EntriesAhead = 512;

    private readonly Scratch scratch = new();
    private readonly LogitLoop<TLanes> responses = new();
    private readonly uint* offsets;
    private readonly TLanes* sums;
    private SlotRun<TLanes> run;

    public ColumnEvaluator()
    {
        int slots = (RunPeople + RowLoops.RowsAhead) / TLanes.Count;
        offsets = scratch.Take<uint>(slots * TLanes.Count);
        sums = scratch.Take<TLanes>(MostColumns / TLanes.Count + 1);
        run.Categories = scratch.Take<TLanes>(slots);
        run.Predictors = scratch.Take<TLanes>(slots);
        run.Slopes = scratch.Take<TLanes>(slots);
        run.Weights = scratch.Take<TLanes>(slots);
    }

    public static bool Handles(ItemShape shape, Detail detail) =>
        shape.IsLogit && shape.Columns <= MostColumns && detail is <= Detail.InterceptInformation or Detail.Bend;

    /// <summary>As <see cref="ItemWorker.Add"/>.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Add(
        SparseColumns columns, int block, ReadOnlySpan<int> chosen, ItemRows items, ItemRows? directions,
        PersonRows scores, Detail detail, int width, Span<double> totals)
    {
        Debug.Assert(Handles(items.Shape, detail) && items.Width == scores.Width);
        float* table = scores.Start + (long)block * columns.BlockPeople * scores.Stride;
        for (int at = 0; at < chosen.Length; at++)
        {
            long row = (long)chosen[at] * items.Stride;
            float* own = items.Start + row, direction = directions is null ? null : directions.Start + row;
            ReadOnlySpan<uint> column = columns.Column(block, chosen[at]);
            for (int first = 0; first < column.Length; first += RunPeople)
            {
                Load(column.Slice(first, Math.Min(RunPeople, column.Length - first)), scores.Stride);
                Span<double> total = totals.Slice(at * width, width);
                switch (scores.Width)
                {
                    case 4: AddRun<Count1>(table, own, direction, detail, total); break;
                    case 8: AddRun<Count2>(table, own, direction, detail, total); break;
                    case 12: AddRun<Count3>(table, own, direction, detail, total); break;
                    default: AddRun<Count4>(table, own, direction, detail, total); break;
                }
            }
        }
    }

    /// <summary>
    /// Lanes past the column keep the people that follow it, and get no response. Those are mostly the next column's,
    /// so fetching ahead runs on from one column to the next.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private void Load(ReadOnlySpan<uint> column, int stride)
    {
        Debug.Assert(RowLoops.RowsAhead + TLanes.Count <= SparseColumns.Padding);
        run.Count = (column.Length + TLanes.Count - 1) / TLanes.Count;
        fixed (uint* first = column)
        {
            TLanes* category = run.Categories;
            for (uint* entries = first, end = first + column.Length + RowLoops.RowsAhead, offset = offsets;
                entries < end;
                entries += TLanes.Count, offset += TLanes.Count)
            {
                if (Sse.IsSupported)
                    Sse.PrefetchNonTemporal(entries + EntriesAhead);
                TLanes.RowOffsets(entries, Entry.ValueBits, (uint)stride, offset);
                *category++ = TLanes.BitField(entries, 0, Entry.Filler);
            }
        }
        *(TLanes*)((float*)run.Categories + column.Length) = -1f;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddRun<TGroups>(float* table, float* own, float* direction, Detail detail, Span<double> totals)
        where TGroups : struct, ICount
    {
        for (int sum = 0; sum <= MostColumns / TLanes.Count; sum++)
            sums[sum] = 0f;
        if (detail == Detail.Bend)
        {
            RowLoops<TLanes, TGroups>.Multiply<With>(
                table, offsets, run.Count, own, run.Predictors, direction, run.Slopes);
            LineBend.AddLogits<TLanes, Without>(run, sums);
            totals[0] += TLanes.Sum(sums[0]);
            totals[1] += TLanes.Sum(sums[1]);
            return;
        }
        RowLoops<TLanes, TGroups>.Multiply<Without>(table, offsets, run.Count, own, run.Predictors, null, null);
        totals[0] += TLanes.Sum(detail == Detail.LogLikelihood ? responses.LogLikelihood(run) : responses.Slopes(run));
        if (detail == Detail.LogLikelihood)
            return;
        RowLoops<TLanes, TGroups>.AddWeighted(table, offsets, run.Count, (float*)run.Slopes, sums);
        float* gradient = (float*)sums;
        foreach (ref double total in totals[1..])
            total += *gradient++;
    }
}
