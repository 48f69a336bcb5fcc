using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

internal static class RowLoops
{
    public const int RowsAhead = 48;
}

/// <summary>
/// Products with scattered rows of a table, read where they lie. Each row has this many groups of four columns.
/// </summary>
internal static unsafe class RowLoops<TLanes, TGroups>
    where TLanes : unmanaged, ILanes<TLanes>
    where TGroups : struct, ICount
{
    /// <summary>
    /// Each row times <paramref name="own"/> and, if asked, times <paramref name="other"/>. Rows are fetched
    /// <see cref="RowLoops.RowsAhead"/> offsets ahead.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Multiply<TBoth>(
        float* table, uint* offsets, int slots, float* own, TLanes* products, float* other, TLanes* otherProducts)
        where TBoth : struct, IChoice
    {
        Factor first = new(own), second = TBoth.Yes ? new(other) : default;
        for (TLanes* end = products + slots; products < end; products++, otherProducts++, offsets += TLanes.Count)
        {
            Multiply<TBoth>(table, offsets, first, second, out TLanes a, out TLanes e);
            Multiply<TBoth>(table, offsets + 1, first, second, out TLanes b, out TLanes f);
            Multiply<TBoth>(table, offsets + 2, first, second, out TLanes c, out TLanes g);
            Multiply<TBoth>(table, offsets + 3, first, second, out TLanes d, out TLanes h);
            *products = TLanes.SumFours(a, b, c, d);
            if (TBoth.Yes)
                *otherProducts = TLanes.SumFours(e, f, g, h);
        }
    }

    /// <summary>Adds weight × row to the sums, which lie as a row does. It reads on to the end of a vector.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void AddWeighted(float* table, uint* offsets, int slots, float* weights, TLanes* sums)
    {
        for (int column = 0; column < 4 * TGroups.Value; column += 2 * TLanes.Count, sums += 2)
            AddWeighted(table + column, offsets, offsets + slots * TLanes.Count, weights, sums);
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddWeighted(float* table, uint* offsets, uint* end, float* weights, TLanes* sums)
    {
        TLanes a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        for (; offsets < end; offsets += 4, weights += 4)
        {
            Add(ref a, ref e, weights[0], table + offsets[0]);
            Add(ref b, ref f, weights[1], table + offsets[1]);
            Add(ref c, ref g, weights[2], table + offsets[2]);
            Add(ref d, ref h, weights[3], table + offsets[3]);
        }
        sums[0] += a + b + (c + d);
        sums[1] += e + f + (g + h);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Add(ref TLanes front, ref TLanes back, TLanes weight, float* row)
    {
        TLanes.AddVector(ref front, weight, row, 0);
        if (4 * TGroups.Value > TLanes.Count)
            TLanes.AddVector(ref back, weight, row, TLanes.Count);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Multiply<TBoth>(
        float* table, uint* offsets, Factor first, Factor second, out TLanes one, out TLanes other)
        where TBoth : struct, IChoice
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(table + offsets[RowLoops.RowsAhead]);
            if (TLanes.Count > 4)
                Sse.Prefetch0(table + offsets[RowLoops.RowsAhead + 4]);
            if (TLanes.Count > 8)
            {
                Sse.Prefetch0(table + offsets[RowLoops.RowsAhead + 8]);
                Sse.Prefetch0(table + offsets[RowLoops.RowsAhead + 12]);
            }
        }
        TLanes cells = TLanes.Fours(table, offsets);
        one = cells * first.A;
        other = TBoth.Yes ? cells * second.A : default;
        if (TGroups.Value > 1)
            Add<TBoth>(TLanes.Fours(table + 4, offsets), first.B, second.B, ref one, ref other);
        if (TGroups.Value > 2)
            Add<TBoth>(TLanes.Fours(table + 8, offsets), first.C, second.C, ref one, ref other);
        if (TGroups.Value > 3)
            Add<TBoth>(TLanes.Fours(table + 12, offsets), first.D, second.D, ref one, ref other);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Add<TBoth>(TLanes cells, TLanes first, TLanes second, ref TLanes one, ref TLanes other)
        where TBoth : struct, IChoice
    {
        one = TLanes.MultiplyAdd(cells, first, one);
        if (TBoth.Yes)
            other = TLanes.MultiplyAdd(cells, second, other);
    }

    /// <summary>What the rows are multiplied by, group after group.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Factor(float* cells)
    {
        public readonly TLanes A = TLanes.RepeatFour(cells);
        public readonly TLanes B = TGroups.Value > 1 ? TLanes.RepeatFour(cells + 4) : default;
        public readonly TLanes C = TGroups.Value > 2 ? TLanes.RepeatFour(cells + 8) : default;
        public readonly TLanes D = TGroups.Value > 3 ? TLanes.RepeatFour(cells + 12) : default;
    }
}
