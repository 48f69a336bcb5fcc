using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Finds the item pairs whose residuals correlate most: a screen of all pairs by their cross products, then the exact
/// correlation of the best.
/// </summary>
internal sealed class ResidualCorrelations
{
    private const int Reported = 10, Screened = 40, ItemsPerChunk = 8, ItemsPerFill = 64;

    /// <summary>Above this share of cells, dense dot products beat a walk over the responses.</summary>
    private const double DenseFrom = 0.2;

    private readonly ResidualRows rows;
    private readonly int[] columnStarts;
    private readonly float[] scales;
    private readonly int[]? peopleByItem;
    private readonly float[][]? columns;
    private readonly ulong[][]? answered;

    private ResidualCorrelations(ResidualRows rows, WorkerPool pool)
    {
        this.rows = rows;
        (columnStarts, scales) = (new int[rows.Items + 1], new float[rows.Items]);
        if (rows.Values.Length >= DenseFrom * rows.People * rows.Items)
        {
            (columns, answered) = (new float[rows.Items][], new ulong[rows.Items][]);
            pool.Run((rows.Items + ItemsPerFill - 1) / ItemsPerFill, (chunk, _) =>
                FillColumns(chunk * ItemsPerFill, Math.Min(rows.Items, (chunk + 1) * ItemsPerFill)));
        }
        else
        {
            peopleByItem = IndexPeople();
        }
    }

    public static ImmutableArray<ResidualPair> Strongest(ResidualRows rows, WorkerPool pool, RankGroup ranks)
    {
        var screen = new ResidualCorrelations(rows, pool);
        var found = new List<Candidate>[(rows.Items + ItemsPerChunk - 1) / ItemsPerChunk];
        var workspaces = new Workspace?[pool.Threads];
        pool.Run(found.Length, (chunk, worker) => found[chunk] = chunk % ranks.Size != ranks.Rank ? []
            : screen.Screen(chunk * ItemsPerChunk, workspaces[worker] ??= new Workspace(rows.Items)));

        List<Candidate> best = [], exact = [];
        foreach (Candidate candidate in found.SelectMany(list => list))
            Offer(best, candidate, Screened);
        best = ranks.Size == 1 ? best : BestOfAll(best, ranks);
        var measured = new Candidate[best.Count];
        pool.Run(best.Count, (at, _) => measured[at] = screen.Exact(best[at].Pair.First, best[at].Pair.Second));
        foreach (Candidate candidate in measured)
            Offer(exact, candidate, Reported);
        exact.Sort((first, second) => Math.Abs(second.Pair.Correlation).CompareTo(Math.Abs(first.Pair.Correlation)));
        return [.. exact.Select(candidate => candidate.Pair)];
    }

    /// <summary>1 / the root mean square residual; 0 for an item with none to speak of.</summary>
    private static float Scale(float squares, int count) => squares > 1e-6f ? MathF.Sqrt(count / squares) : 0;

    private void FillColumns(int first, int end)
    {
        int words = (rows.People + 63) / 64;
        for (int item = first; item < end; item++)
            (columns![item], answered![item]) = (new float[64 * words], new ulong[words]);
        for (int person = 0; person < rows.People; person++)
        {
            int found = Find(person, first);
            for (int at = found < 0 ? ~found : found, last = rows.Starts[person + 1];
                at < last && rows.ItemOf[at] < end;
                at++)
            {
                columns![rows.ItemOf[at]][person] = rows.Values[at];
                answered![rows.ItemOf[at]][person >> 6] |= 1UL << person;
            }
        }
        for (int item = first; item < end; item++)
        {
            float squares = 0;
            foreach (float residual in columns![item])
                squares += residual * residual;
            scales[item] = Scale(squares, CountBoth(answered![item], answered[item]));
        }
    }

    private int[] IndexPeople()
    {
        for (int at = 0; at < rows.Values.Length; at++)
        {
            columnStarts[rows.ItemOf[at] + 1]++;
            scales[rows.ItemOf[at]] += rows.Values[at] * rows.Values[at];
        }
        for (int item = 0; item < rows.Items; item++)
        {
            scales[item] = Scale(scales[item], columnStarts[item + 1]);
            columnStarts[item + 1] += columnStarts[item];
        }
        int[] people = new int[rows.Values.Length], next = (int[])columnStarts.Clone();
        for (int person = 0; person < rows.People; person++)
        {
            for (int at = rows.Starts[person]; at < rows.Starts[person + 1]; at++)
                people[next[rows.ItemOf[at]]++] = person;
        }
        return people;
    }

    private static List<Candidate> BestOfAll(List<Candidate> own, RankGroup ranks)
    {
        double[] fields = new double[3 * Screened];
        Array.Fill(fields, double.NaN);
        for (int at = 0; at < own.Count; at++)
        {
            (fields[3 * at], fields[3 * at + 1], fields[3 * at + 2]) =
                (own[at].Pair.First, own[at].Pair.Second, own[at].Strength);
        }
        double[] all = ranks.Gather(fields);
        List<Candidate> best = [];
        for (int at = 0; at < all.Length; at += 3)
            Offer(best, new Candidate(new ResidualPair((int)all[at], (int)all[at + 1], 0, 0), all[at + 2]), Screened);
        return best;
    }

    /// <summary>
    /// Among many pairs the largest correlations are those of the fewest people, so a pair ranks by what chance would
    /// not explain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Strength(double correlation, int people) =>
        Math.Abs(correlation) - StatisticalConstants.Misfit.ChanceErrors / Math.Sqrt(people);

    private static void Offer(List<Candidate> best, Candidate candidate, int most)
    {
        int at = best.Count;
        while (at > 0 && candidate.Strength > best[at - 1].Strength)
            at--;
        if (at < most && !double.IsNaN(candidate.Strength))
            best.Insert(at, candidate);
        if (best.Count > most)
            best.RemoveAt(most);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Candidate> Screen(int first, Workspace work)
    {
        int count = Math.Min(ItemsPerChunk, rows.Items - first);
        for (int own = 0; own < count; own += columns is null ? 1 : 4)
        {
            if (columns is null)
                AddSparse(first + own, work.Products[own], work.People[own]);
            else
                AddDense(first + own, work.Products.AsSpan(own, 4), work.People.AsSpan(own, 4));
        }

        List<Candidate> best = [];
        for (int own = 0, item = first; own < count; own++, item++)
        {
            for (int other = item + 1; other < rows.Items; other++)
            {
                int people = work.People[own][other];
                if (people < StatisticalConstants.Misfit.LeastPeoplePerPair)
                    continue;
                double correlation = work.Products[own][other] * scales[item] * scales[other] / people,
                    strength = Strength(correlation, people);
                if (best.Count < Screened || strength > best[^1].Strength)
                    Offer(best, new Candidate(new ResidualPair(item, other, correlation, people), strength), Screened);
            }
        }
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSparse(int item, float[] products, int[] people)
    {
        products.AsSpan(item).Clear();
        people.AsSpan(item).Clear();
        (int[] itemOf, float[] values) = (rows.ItemOf, rows.Values);
        foreach (int person in peopleByItem.AsSpan(columnStarts[item]..columnStarts[item + 1]))
        {
            int at = Find(person, item);
            for (int later = at + 1, end = rows.Starts[person + 1]; later < end; later++)
            {
                products[itemOf[later]] += values[at] * values[later];
                people[itemOf[later]]++;
            }
        }
    }

    /// <summary>Four items at a time, so that each other column is read once for four products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void AddDense(int item, Span<float[]> products, Span<int[]> people)
    {
        ReadOnlySpan<Vector<float>> first = Column(item), second = Column(item + 1), third = Column(item + 2),
            fourth = Column(item + 3);
        for (int other = item + 1; other < rows.Items; other++)
        {
            ReadOnlySpan<Vector<float>> column = Column(other);
            Vector<float> withFirst = default, withSecond = default, withThird = default, withFourth = default;
            fixed (Vector<float>* others = column, firsts = first, seconds = second, thirds = third, fourths = fourth)
            {
                for (nint at = 0; at < column.Length; at++)
                {
                    Vector<float> value = others[at];
                    withFirst = Vector.MultiplyAddEstimate(value, firsts[at], withFirst);
                    withSecond = Vector.MultiplyAddEstimate(value, seconds[at], withSecond);
                    withThird = Vector.MultiplyAddEstimate(value, thirds[at], withThird);
                    withFourth = Vector.MultiplyAddEstimate(value, fourths[at], withFourth);
                }
            }
            (products[0][other], products[1][other]) = (Vector.Sum(withFirst), Vector.Sum(withSecond));
            (products[2][other], products[3][other]) = (Vector.Sum(withThird), Vector.Sum(withFourth));
            for (int own = 0; own < 4 && item + own < other; own++)
                people[own][other] = CountBoth(answered![item + own], answered[other]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBoth(ulong[] first, ulong[] second)
    {
        int both = 0;
        for (int word = 0; word < first.Length; word++)
            both += BitOperations.PopCount(first[word] & second[word]);
        return both;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Vector<float>> Column(int item) =>
        MemoryMarshal.Cast<float, Vector<float>>(columns![Math.Min(item, rows.Items - 1)].AsSpan());

    private int Find(int person, int item) =>
        Array.BinarySearch(rows.ItemOf, rows.Starts[person], rows.Starts[person + 1] - rows.Starts[person], item);

    private float? Residual(int person, int item) => columns is not null
        ? (answered![item][person >> 6] >> person & 1) == 0 ? null : columns[item][person]
        : Find(person, item) is >= 0 and int at ? rows.Values[at] : null;

    private Candidate Exact(int first, int second)
    {
        double sumX = 0, sumY = 0, squaresX = 0, squaresY = 0, products = 0;
        int people = 0;
        for (int person = 0; person < rows.People; person++)
        {
            if (Residual(person, first) is not float x || Residual(person, second) is not float y)
                continue;
            (sumX, sumY, squaresX, squaresY, products) =
                (sumX + x, sumY + y, squaresX + (double)x * x, squaresY + (double)y * y, products + (double)x * y);
            people++;
        }
        double spread = Math.Sqrt((squaresX - sumX * sumX / people) * (squaresY - sumY * sumY / people));
        double correlation = spread > 1e-9 ? Math.Clamp((products - sumX * sumY / people) / spread, -1, 1) : double.NaN;
        return new Candidate(new ResidualPair(first, second, correlation, people), Strength(correlation, people));
    }

    private sealed record Candidate(ResidualPair Pair, double Strength);

    /// <summary>
    /// For each item of a chunk, its cross product and its count of shared people with every later item.
    /// </summary>
    private sealed class Workspace(int items)
    {
        public float[][] Products { get; } = [.. Enumerable.Range(0, ItemsPerChunk).Select(_ => new float[items])];

        public int[][] People { get; } = [.. Enumerable.Range(0, ItemsPerChunk).Select(_ => new int[items])];
    }
}
