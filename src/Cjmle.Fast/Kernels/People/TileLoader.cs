using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>Fills a tile with the next people of a layout, and moves their rows of tables to and from lanes.</summary>
internal sealed unsafe class TileLoader<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>
    /// A tile of longer sparse rows would leave the L2 cache, and each of them fills the lanes by itself.
    /// </summary>
    private const int LongestTiledRow = 400;

    private readonly Scratch scratch = new();
    private readonly Layout layout;
    private readonly PersonTile<TLanes> tile;
    private readonly int* people;
    private int count;

    public TileLoader(Layout layout, PersonTile<TLanes> tile)
    {
        (this.layout, this.tile) = (layout, tile);
        people = scratch.Take<int>(TLanes.Count);

        // Any worker may meet the longest row, and a sweep must not allocate.
        int sparseSlots = Math.Max(Math.Min(layout.LongestRow, LongestTiledRow), layout.LongestRow / TLanes.Count + 1);
        tile.Reserve(layout.Tiles is null ? sparseSlots : layout.Responses.Items, layout.Tiles is null);
    }

    /// <summary>The lanes that hold a person.</summary>
    public int Count => count;

    public int Person(int lane) => people[lane];

    /// <summary>Takes positions in the layout's order. If allowed, a long row gets the whole tile.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Load(int first, int end, ItemRows items, bool mayBeAlone = false)
    {
        int[]? order = layout.Order;
        bool alone = mayBeAlone && order is not null && layout.Responses.Count(order[first]) > LongestTiledRow;
        count = alone ? 1 : Math.Min(TLanes.Count - first % TLanes.Count, end - first);
        for (int lane = 0; lane < count; lane++)
            people[lane] = order is null ? first + lane : order[first + lane];
        if (layout.Tiles is { } tiles)
        {
            tile.LoadPacked(tiles, first, items);
            return;
        }

        if (alone)
        {
            tile.LoadOne(layout.Responses.Row(people[0]), items);
            return;
        }

        // The order puts the longest row first.
        tile.BeginRows(layout.Responses.Count(people[0]));
        for (int lane = 0; lane < count; lane++)
            tile.SetRow(lane, layout.Responses.Row(people[lane]));
        Prefetch(order!.AsSpan(first + count, Math.Min(TLanes.Count, order!.Length - first - count)));
        tile.EndRows(items);
    }

    /// <summary>After loading, if people have priors of their own.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void LoadPriors(NormalPrior? prior)
    {
        for (int lane = 0; prior?.People is not null && lane < TLanes.Count; lane++)
            tile.SetPrior(lane, prior.People, people[lane < count ? lane : 0]);
    }

    /// <summary>Sorted by length, the next tile's rows are scattered, so the processor cannot foresee them.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Prefetch(ReadOnlySpan<int> next)
    {
        const int EntriesPerLine = 16, MostEntries = 160;
        for (int lane = 0; Sse.IsSupported && lane < next.Length; lane++)
        {
            ReadOnlySpan<uint> row = layout.Responses.Row(next[lane]);
            fixed (uint* entries = row)
            {
                uint* end = entries + Math.Min(row.Length, MostEntries);
                for (uint* line = (uint*)((nint)entries & -AlignedBuffer.Line); line < end; line += EntriesPerLine)
                    Sse.Prefetch1(line);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Read(PersonRows table, TLanes* columns)
    {
        // A tile's people are all within one window of the order, so their distances fit 32 bits.
        TLanes room;
        uint* offsets = (uint*)&room;
        int first = people[0] - people[0] % Layout.SortWindow;
        Debug.Assert(people[count - 1] >= first && people[count - 1] < first + Layout.SortWindow);
        for (int lane = 0; lane < TLanes.Count; lane++)
            offsets[lane] = (uint)((people[lane < count ? lane : 0] - first) * table.Stride);
        StripGather<TLanes>.Transpose(table.Start + (long)first * table.Stride, offsets, table.Width, columns);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Write(TLanes* columns, PersonRows table)
    {
        for (int lane = 0; lane < count; lane++)
        {
            float* row = table.Start + (long)people[lane] * table.Stride, source = (float*)columns + lane;
            for (float* end = row + table.Factors; row < end; row++, source += TLanes.Count)
                *row = *source;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Write(TLanes* columns, Matrix table)
    {
        for (int lane = 0; lane < count; lane++)
        {
            Span<double> row = table.WritableRow(people[lane]);
            for (int column = 0; column < row.Length; column++)
                row[column] = ((float*)(columns + column))[lane];
        }
    }
}
