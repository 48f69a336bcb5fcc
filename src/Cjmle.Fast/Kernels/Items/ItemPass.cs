using System.Diagnostics;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Sums over people for each item. Blocks of people are grouped into stripes that depend on the data's shape
/// alone and are added in a fixed order, so any thread count gives the same bits. The sum over ranks follows.
/// </summary>
internal sealed class ItemPass
{
    private const int MostStripes = 16;
    private const int MostPartials = 1 << 22;
    private const int ItemsPerReduction = 256;

    private readonly WorkerPool pool;
    private readonly RankGroup ranks;
    private readonly ItemShape shape;
    private readonly ItemWorker[] workers;
    private readonly ChunkBody addStripe, reduce;
    private readonly int blocks, fewestItemsPerChunk;
    private double[] sums = [];
    private ArraySegment<int> chosen;
    private ItemRows? items, directions;
    private PersonRows? scores;
    private Detail detail;
    private int width, stripes, itemsPerChunk, chunksPerStripe;

    public ItemPass(
        Layout layout, ItemShape shape, KernelSet kernels, WorkerPool pool, RankGroup ranks, float[]? weights = null)
    {
        (this.shape, this.pool, this.ranks) = (shape, pool, ranks);
        workers = new ItemWorker[pool.Threads];
        for (int worker = 0; worker < workers.Length; worker++)
            workers[worker] = kernels.CreateItemWorker(layout, shape, weights);
        (addStripe, reduce) = (AddStripe, Reduce);
        ResponseMatrix responses = layout.Responses;
        AllItems = new int[responses.Items];
        for (int item = 0; item < AllItems.Length; item++)
            AllItems[item] = item;

        blocks = (responses.People + layout.BlockPeople - 1) / layout.BlockPeople;

        // A chunk brings each block's scores into cache, which must be paid back over enough items.
        fewestItemsPerChunk = layout.Tiles is null ? Math.Max(16, layout.BlockPeople / 32) : 16;
    }

    public int[] AllItems { get; }

    /// <summary>The sums of the item at this position among those chosen in the last run.</summary>
    public ReadOnlySpan<double> this[int position] => sums.AsSpan(position * width, width);

    /// <summary>A bend is measured along each item's own direction.</summary>
    public void Run(
        ItemRows itemRows, PersonRows personRows, Detail wanted, ArraySegment<int> chosenItems, ItemRows? along = null)
    {
        Debug.Assert(along is not null == (wanted == Detail.Bend) && (along is null || shape.IsLogit));
        Debug.Assert(itemRows.Rows == AllItems.Length && itemRows.Shape.Columns == shape.Columns);
        Debug.Assert(personRows.Factors == shape.Factors, "The workers' scratch was sized for this many.");
        (items, scores, detail, chosen, width) = (itemRows, personRows, wanted, chosenItems, Width(wanted));
        directions = along;
        long perStripe = Math.Max(1, (long)AllItems.Length * width);
        stripes = (int)Math.Clamp(MostPartials / perStripe, 1, Math.Clamp(blocks, 1, MostStripes));
        int needed = checked(stripes * chosen.Count * width);
        if (sums.Length < needed)
            sums = GC.AllocateUninitializedArray<double>(needed);

        int wantedChunks = (16 * pool.Threads + stripes - 1) / stripes;
        int fewest = Math.Min(fewestItemsPerChunk, Math.Max(4, stripes * chosen.Count / (2 * pool.Threads)));
        itemsPerChunk = Math.Clamp((chosen.Count + wantedChunks - 1) / wantedChunks, fewest, Math.Max(fewest, 8192));
        chunksPerStripe = (chosen.Count + itemsPerChunk - 1) / itemsPerChunk;
        pool.Run(stripes * chunksPerStripe, addStripe);
        if (stripes > 1)
            pool.Run((chosen.Count + ItemsPerReduction - 1) / ItemsPerReduction, reduce);
        ranks.Sum(sums.AsSpan(0, chosen.Count * width));
    }

    public double LogLikelihood(ItemRows itemRows, PersonRows personRows)
    {
        Run(itemRows, personRows, Detail.LogLikelihood, AllItems);
        double total = 0;
        foreach (double sum in sums.AsSpan(0, AllItems.Length))
            total += sum;
        return total;
    }

    private int Width(Detail wanted) => wanted switch
    {
        Detail.LogLikelihood => 1,
        Detail.Bend => PassSums.Bend,
        Detail.Residuals => PassSums.Residuals,
        Detail.Information => PassSums.Width(shape.Parameters, shape.Parameters),
        Detail.InformationAndResiduals => Width(Detail.Information) + PassSums.Residuals,
        Detail.InterceptInformation when shape.IsOrdinal => PassSums.Width(shape.Parameters, shape.Thresholds),
        _ => PassSums.Width(shape.Parameters, 0),
    };

    private void AddStripe(int chunk, int worker)
    {
        int stripe = chunk / chunksPerStripe, first = chunk % chunksPerStripe * itemsPerChunk;
        ReadOnlySpan<int> own = chosen.AsSpan(first, Math.Min(itemsPerChunk, chosen.Count - first));
        Span<double> partial = sums.AsSpan((stripe * chosen.Count + first) * width, own.Length * width);
        partial.Clear();
        for (int block = (int)((long)blocks * stripe / stripes); block < (long)blocks * (stripe + 1) / stripes; block++)
        {
            pool.ThrowIfCancelled();
            workers[worker].Add(block, own, items!, directions, scores!, detail, width, partial);
        }
    }

    private void Reduce(int chunk, int worker)
    {
        int first = chunk * ItemsPerReduction, length = Math.Min(ItemsPerReduction, chosen.Count - first) * width;
        for (int stripe = 1; stripe < stripes; stripe++)
        {
            MatrixMath.AddScaled(
                sums.AsSpan(first * width, length), 1, sums.AsSpan((stripe * chosen.Count + first) * width, length));
        }
    }
}
