using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>Responses arranged for the kernels: packed tiles when well filled, else sparse rows and columns.</summary>
internal sealed class Layout
{
    /// <summary>A packed cell costs about this share of a sparse response.</summary>
    private const double PackedFromDensity = 0.4;

    public const int SortWindow = 4096;

    /// <summary>The kernels take responses in groups of this many slots.</summary>
    public const int SlotMultiple = 4;

    private readonly WorkerPool pool;

    /// <summary>
    /// Takes responses whose values are categories from 0. <paramref name="packed"/> overrides the choice of form.
    /// </summary>
    public Layout(ResponseMatrix responses, int largestCategory, WorkerPool pool, bool? packed = null)
    {
        (Responses, this.pool) = (responses, pool);
        if (packed ?? SuitsPacking(responses))
        {
            PackedTiles? kept = responses.Derived.Tiles;
            Tiles = responses.Derived.Tiles = kept?.LargestCategory == largestCategory
                ? kept
                : new PackedTiles(responses, largestCategory, pool);
        }
        else
        {
            Order = SortedByLength(responses, pool);
            for (int first = 0; first < Order.Length; first += SortWindow)
                LongestRow = Math.Max(LongestRow, responses.Count(Order[first]));
        }
    }

    public ResponseMatrix Responses { get; }

    public PackedTiles? Tiles { get; }

    /// <summary>Made for the first item pass, since other passes have no use for them.</summary>
    public SparseColumns? Columns => Tiles is null ? field ??= new SparseColumns(Responses, pool) : null;

    /// <summary>For sparse data, people with rows of like length together, so that few lanes idle.</summary>
    public int[]? Order { get; }

    /// <summary>For sparse data, the most responses of any person.</summary>
    public int LongestRow { get; }

    public int BlockPeople => Columns?.BlockPeople ?? PackedTiles.BlockPeople;

    public static bool SuitsPacking(ResponseMatrix responses) =>
        responses.Responses >= PackedFromDensity * responses.People * responses.Items;

    private static int[] SortedByLength(ResponseMatrix responses, WorkerPool pool)
    {
        int[] order = new int[responses.People];
        pool.Run((order.Length + SortWindow - 1) / SortWindow, (window, _) =>
        {
            int first = window * SortWindow;
            long[] keys = new long[Math.Min(SortWindow, order.Length - first)];
            for (int at = 0; at < keys.Length; at++)
                keys[at] = (long)-responses.Count(first + at) << 32 | (uint)(first + at);
            Array.Sort(keys);
            for (int at = 0; at < keys.Length; at++)
                order[first + at] = (int)keys[at];
        });
        return order;
    }
}
