using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// For each pair of some items, weighted sums over the people of all ranks who answered both. Without weights they are
/// exact.
/// </summary>
internal sealed class PairSums
{
    private const int BlockPeople = 1024, ChunkPeople = 64, Width = 6;

    /// <summary>For each pair: Σ 1, x, y, x², y² and x y, where x is the later item.</summary>
    private readonly double[] sums;

    /// <summary>Blocks of complete rows need only the products, and for each item a sum and a sum of squares.</summary>
    private readonly double[] ofComplete;

    /// <summary>One block of people: a column of their weights, and then one for each item.</summary>
    private readonly ColumnTable block;
    private readonly int[] items;

    /// <summary>Takes people in rising order.</summary>
    public PairSums(Layout layout, int[] people, int[] items, Machine machine)
    {
        (ResponseMatrix responses, WorkerPool pool) = (layout.Responses, machine.Pool);
        (this.items, block) = (items, new ColumnTable(1 + items.Length, BlockPeople));
        (sums, ofComplete) = (new double[PassSums.Triangle(items.Length - 1) * Width], new double[2 * items.Length]);
        int[] places = new int[responses.Items];
        Array.Fill(places, -1);
        for (int place = 0; place < items.Length; place++)
            places[items[place]] = place;
        float[]? given = responses.Background?.Weights;
        (int[] ordered, int complete) = given is null ? CompleteFirst(responses, people) : (people, 0);
        float[]?[] products = new float[pool.Threads][];
        int bands = (items.Length + ColumnTable.Band - 1) / ColumnTable.Band;
        for (int first = 0, count; first < ordered.Length; first += count)
        {
            bool isComplete = first < complete;
            count = Math.Min(BlockPeople, (isComplete ? complete : ordered.Length) - first);
            pool.Run(BlockPeople / ChunkPeople, (chunk, _) =>
            {
                int start = chunk * ChunkPeople;
                ReadOnlySpan<int> own = ordered.AsSpan(first, count)[Math.Min(start, count)..];
                Gather(layout, own[..Math.Min(own.Length, ChunkPeople)], places, start, isComplete ? 0 : -1);
            });
            pool.Run(isComplete ? bands : items.Length, (chunk, worker) =>
            {
                if (isComplete)
                    AddComplete(bands - 1 - chunk, products[worker] ??= new float[ColumnTable.Band * block.Width]);
                else
                    Add(items.Length - 1 - chunk);
            });
        }

        for (int later = 0; later < items.Length; later++)
        {
            for (int earlier = 0; earlier < later; earlier++)
            {
                Span<double> own = Of(later, earlier);
                own[0] += complete;
                (own[1], own[2]) = (own[1] + ofComplete[2 * later], own[2] + ofComplete[2 * earlier]);
                (own[3], own[4]) = (own[3] + ofComplete[2 * later + 1], own[4] + ofComplete[2 * earlier + 1]);
            }
        }

        machine.Ranks.Sum(sums);
    }

    /// <summary>Items are given by their places in the list.</summary>
    public double People(int later, int earlier) => Of(later, earlier)[0];

    /// <summary>The mean product about these centres.</summary>
    public double Product(int later, double centre, int earlier, double otherCentre)
    {
        ReadOnlySpan<double> own = Of(later, earlier);
        return (own[5] - centre * own[2] - otherCentre * own[1]) / own[0] + centre * otherCentre;
    }

    /// <summary>NaN if either item does not vary among these people.</summary>
    public double Correlation(int later, int earlier)
    {
        ReadOnlySpan<double> own = Of(later, earlier);
        (double x, double y) = (own[1] / own[0], own[2] / own[0]);
        (double one, double other) = (own[3] / own[0] - x * x, own[4] / own[0] - y * y);
        return Math.Min(one, other) > 1e-6 ? (own[5] / own[0] - x * y) / Math.Sqrt(one * other) : double.NaN;
    }

    private static (int[] People, int Complete) CompleteFirst(ResponseMatrix responses, int[] people)
    {
        int[] ordered = new int[people.Length];
        (int complete, int rest) = (0, people.Length);
        foreach (int person in people)
            ordered[responses.Count(person) == responses.Items ? complete++ : --rest] = person;
        ordered.AsSpan(complete).Reverse();
        return (ordered, complete);
    }

    private ReadOnlySpan<Vector<float>> Vectors(int column) => MemoryMarshal.Cast<float, Vector<float>>(block[column]);

    private Span<double> Of(int later, int earlier) =>
        sums.AsSpan((PassSums.Triangle(later - 1) + earlier) * Width, Width);

    /// <summary>Fills a chunk of the block. Packed tiles are a sixteenth as much to read as the rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Gather(Layout layout, ReadOnlySpan<int> people, int[] places, int start, float absent)
    {
        float[]? weights = layout.Responses.Background?.Weights;
        int filled = layout.Tiles is null ? 0 : people.Length;
        for (int column = 0; filled < ChunkPeople && column <= items.Length; column++)
            block[column][(start + filled)..(start + ChunkPeople)].Fill(absent);
        for (int at = 0; at < people.Length; at++)
            block[0][start + at] = weights?[people[at]] ?? 1;
        if (layout.Tiles is { } tiles)
        {
            Unpack(tiles, people, block.Start + block.Stride + start);
            return;
        }

        for (int at = 0; at < people.Length; at++)
        {
            foreach (uint entry in layout.Responses.Row(people[at]))
            {
                if (places[Entry.Index(entry)] is >= 0 and int place)
                    block[1 + place][start + at] = Entry.Value(entry);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Unpack(PackedTiles tiles, ReadOnlySpan<int> people, float* cells)
    {
        uint* origin = tiles.Word(0, 0);
        uint** words = stackalloc uint*[ChunkPeople];
        for (int at = 0; at < people.Length; at++)
            words[at] = tiles.Word(people[at], 0);
        int count = people.Length, mask = (int)tiles.Mask;
        foreach (int item in items)
        {
            (nint offset, int shift) = ((nint)(tiles.Word(0, item) - origin), tiles.Shift(item));
            for (int at = 0, last = Vector<int>.Count - 1; at < count;)
            {
                // People come in rising order, so this finds those whose words are neighbours.
                if (at + last < count && words[at + last] == words[at] + last)
                {
                    Vector<int> fields = Vector.Load((int*)words[at] + offset) >> shift & new Vector<int>(mask);
                    Vector.ConvertToSingle(fields - Vector<int>.One).Store(cells + at);
                    at += Vector<int>.Count;
                }
                else
                {
                    cells[at] = ((int)words[at++][offset] >> shift & mask) - 1;
                }
            }
            cells += block.Stride;
        }
    }

    private void AddComplete(int band, float[] products)
    {
        int first = band * ColumnTable.Band, end = Math.Min(items.Length, first + ColumnTable.Band);
        block.Multiply(1 + first, 1, 0, 1 + end, products);
        for (int later = first; later < end; later++)
        {
            ReadOnlySpan<float> own = products.AsSpan((later - first) * block.Width);
            ofComplete[2 * later] += own[0];
            ofComplete[2 * later + 1] += own[1 + later];
            for (int earlier = 0, at = PassSums.Triangle(later - 1) * Width; earlier < later; earlier++, at += Width)
                sums[at + 5] += own[1 + earlier];
        }
    }

    /// <summary>A missing cell is −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int later)
    {
        ReadOnlySpan<Vector<float>> xs = Vectors(1 + later), ws = Vectors(0);
        for (int earlier = 0; earlier < later; earlier++)
        {
            ReadOnlySpan<Vector<float>> ys = Vectors(1 + earlier);
            Vector<float> n = default, sx = default, sy = default, sxx = default, syy = default, sxy = default;
            for (int at = 0; at < xs.Length; at++)
            {
                Vector<float> x = xs[at], y = ys[at];
                Vector<int> isMissing = Vector.AsVectorInt32(x | y) >> 31;
                Vector<float> both = Vector.AndNot(ws[at], Vector.AsVectorSingle(isMissing));
                Vector<float> wx = both * x, wy = both * y;
                n += both;
                sx += wx;
                sy += wy;
                sxx = Vector.MultiplyAddEstimate(wx, x, sxx);
                syy = Vector.MultiplyAddEstimate(wy, y, syy);
                sxy = Vector.MultiplyAddEstimate(wx, y, sxy);
            }

            Span<double> own = Of(later, earlier);
            (own[0], own[1], own[2]) = (own[0] + Vector.Sum(n), own[1] + Vector.Sum(sx), own[2] + Vector.Sum(sy));
            (own[3], own[4], own[5]) = (own[3] + Vector.Sum(sxx), own[4] + Vector.Sum(syy), own[5] + Vector.Sum(sxy));
        }
    }
}
