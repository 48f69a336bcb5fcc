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
    private const int BlockPeople = 512, ChunkPeople = 32, Width = 6;

    /// <summary>Each item's block is a little longer, so that a person's cells do not share a cache set.</summary>
    private const int Stride = BlockPeople + 16;

    /// <summary>For each pair: Σ 1, x, y, x², y² and x y, where x is the later item.</summary>
    private readonly double[] sums;

    /// <summary>Takes responses with categories for values.</summary>
    public PairSums(ResponseMatrix responses, int[] people, int[] items, Machine machine)
    {
        sums = new double[PassSums.Triangle(items.Length - 1) * Width];
        int[] places = new int[responses.Items];
        Array.Fill(places, -1);
        foreach ((int place, int item) in items.Index())
            places[item] = place;
        float[] cells = new float[items.Length * Stride], weights = new float[BlockPeople];
        float[]? given = responses.Background?.Weights;

        // Blocks of complete rows need only the products, and one sum and one sum of squares for each item.
        double[] own = new double[2 * items.Length];
        double complete = 0;
        int[] whole = given is null ? Array.FindAll(people, person => responses.Count(person) == responses.Items) : [];
        int[] ordered = whole.Length == 0 ? people
            : [.. whole, .. Array.FindAll(people, person => responses.Count(person) < responses.Items)];
        for (int first = 0, count; first < ordered.Length; first += count)
        {
            bool isComplete = first < whole.Length;
            count = Math.Min(BlockPeople, (isComplete ? whole.Length : ordered.Length) - first);
            complete += isComplete ? count : 0;
            if (!isComplete || count < BlockPeople)
                Array.Fill(cells, isComplete ? 0 : -1);
            machine.Pool.Run((count + ChunkPeople - 1) / ChunkPeople, (chunk, _) =>
            {
                for (int at = chunk * ChunkPeople; at < Math.Min(count, (chunk + 1) * ChunkPeople); at++)
                {
                    weights[at] = given?[ordered[first + at]] ?? 1;
                    Gather(responses.Row(ordered[first + at]), items, places, cells.AsSpan(at));
                }
            });
            machine.Pool.Run(items.Length, (chunk, _) =>
            {
                if (isComplete)
                    AddComplete(items.Length - 1 - chunk, cells, own);
                else
                    Add(items.Length - 1 - chunk, cells, weights);
            });
        }

        for (int later = 0, at = 0; later < items.Length; later++)
        {
            for (int earlier = 0; earlier < later; earlier++, at += Width)
            {
                MatrixMath.AddScaled(
                    sums.AsSpan(at, Width - 1), 1,
                    [complete, own[2 * later], own[2 * earlier], own[2 * later + 1], own[2 * earlier + 1]]);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(ReadOnlySpan<uint> row, int[] items, int[] places, Span<float> cells)
    {
        if (row.Length == places.Length)
        {
            for (int place = 0; place < items.Length; place++)
                cells[place * Stride] = Entry.Value(row[items[place]]);
            return;
        }

        foreach (uint entry in row)
        {
            if (places[Entry.Index(entry)] is >= 0 and int place)
                cells[place * Stride] = Entry.Value(entry);
        }
    }

    private static ReadOnlySpan<Vector<float>> Block(float[] cells, int place) =>
        MemoryMarshal.Cast<float, Vector<float>>(cells.AsSpan(place * Stride, BlockPeople));

    private Span<double> Of(int later, int earlier) =>
        sums.AsSpan((PassSums.Triangle(later - 1) + earlier) * Width, Width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void AddComplete(int later, float[] cells, double[] own)
    {
        fixed (float* block = cells)
        {
            var first = (Vector<float>*)(block + later * Stride);
            Vector<float>* end = first + BlockPeople / Vector<float>.Count;
            Vector<float> total = default, squares = default;
            for (Vector<float>* x = first; x < end; x++)
                (total, squares) = (total + *x, squares + *x * *x);
            own[2 * later] += Vector.Sum(total);
            own[2 * later + 1] += Vector.Sum(squares);
            for (int earlier = 0, at = PassSums.Triangle(later - 1) * Width + 5; earlier < later; earlier++,
                at += Width)
            {
                Vector<float> a = default, b = default, c = default, d = default;
                for (Vector<float>* x = first, y = (Vector<float>*)(block + earlier * Stride); x < end; x += 4, y += 4)
                {
                    a = Vector.MultiplyAddEstimate(x[0], y[0], a);
                    b = Vector.MultiplyAddEstimate(x[1], y[1], b);
                    c = Vector.MultiplyAddEstimate(x[2], y[2], c);
                    d = Vector.MultiplyAddEstimate(x[3], y[3], d);
                }

                sums[at] += Vector.Sum(a + b + (c + d));
            }
        }
    }

    /// <summary>A missing cell is −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int later, float[] cells, float[] weights)
    {
        ReadOnlySpan<Vector<float>> xs = Block(cells, later), ws = Block(weights, 0);
        for (int earlier = 0; earlier < later; earlier++)
        {
            ReadOnlySpan<Vector<float>> ys = Block(cells, earlier);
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
