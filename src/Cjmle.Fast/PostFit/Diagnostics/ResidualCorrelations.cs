using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Finds the item pairs whose residuals correlate most: a screen of all pairs by their cross products, then the exact
/// correlation of the best.
/// </summary>
internal static class ResidualCorrelations
{
    private const int Reported = 10, Screened = 40;

    public static ImmutableArray<ResidualPair> Strongest(ResidualTable table, WorkerPool pool, RankGroup ranks)
    {
        table.Prepare(pool);
        var found = new List<Candidate>[table.Chunks];
        var scratches = new PairScratch?[pool.Threads];
        pool.Run(found.Length, (chunk, worker) =>
        {
            List<Candidate> own = found[chunk] = [];
            if (chunk % ranks.Size != ranks.Rank)
                return;
            table.VisitPairs(
                chunk, scratches[worker] ??= new PairScratch(),
                (item, products, people) => Screen(item, products, people, table.Scales, own));
        });

        List<Candidate> best = [], exact = [];
        foreach (List<Candidate> own in found)
            own.ForEach(candidate => Offer(best, candidate, Screened));
        best = ranks.Size == 1 ? best : BestOfAll(best, ranks);
        var measured = new Candidate[best.Count];
        pool.Run(best.Count, (at, _) => measured[at] = Exact(table, best[at].Pair.First, best[at].Pair.Second));
        foreach (Candidate candidate in measured)
            Offer(exact, candidate, Reported);
        exact.Sort((first, second) => Math.Abs(second.Pair.Correlation).CompareTo(Math.Abs(first.Pair.Correlation)));
        var pairs = new ResidualPair[exact.Count];
        for (int at = 0; at < pairs.Length; at++)
            pairs[at] = exact[at].Pair;
        return ImmutableCollectionsMarshal.AsImmutableArray(pairs);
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
    private static void Screen(
        int item, ReadOnlySpan<float> products, ReadOnlySpan<int> people, float[] scales, List<Candidate> best)
    {
        for (int other = item + 1; other < scales.Length; other++)
        {
            int both = people[other];
            if (both < StatisticalConstants.Misfit.LeastPeoplePerPair)
                continue;
            double correlation = products[other] * scales[item] * scales[other] / both,
                strength = Strength(correlation, both);
            if (best.Count < Screened || strength > best[^1].Strength)
                Offer(best, new Candidate(new ResidualPair(item, other, correlation, both), strength), Screened);
        }
    }

    private static Candidate Exact(ResidualTable table, int first, int second)
    {
        (float[] xs, float[] ys) = (table.Column(first), table.Column(second));
        double sumX = 0, sumY = 0, squaresX = 0, squaresY = 0, products = 0;
        int people = 0;
        for (int row = 0; row < xs.Length; row++)
        {
            (double x, double y) = (xs[row], ys[row]);
            if (double.IsNaN(x + y))
                continue;
            (sumX, sumY, squaresX, squaresY, products) =
                (sumX + x, sumY + y, squaresX + x * x, squaresY + y * y, products + x * y);
            people++;
        }
        double spread = Math.Sqrt((squaresX - sumX * sumX / people) * (squaresY - sumY * sumY / people));
        double correlation = spread > 1e-9 ? Math.Clamp((products - sumX * sumY / people) / spread, -1, 1) : double.NaN;
        return new Candidate(new ResidualPair(first, second, correlation, people), Strength(correlation, people));
    }

    private sealed record Candidate(ResidualPair Pair, double Strength);
}
