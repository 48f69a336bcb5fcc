using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.StatisticalConstants;

namespace Cjmle.Fast.PostFit;

/// <summary>Works out an <see cref="OverallFit"/>, group by group.</summary>
internal sealed class OverallCheck(Layout layout, ResponseCounts counts, Machine machine, bool isInFull)
{
    private const long SampleStream = 0x5_2352;

    private readonly ResponseMatrix responses = layout.Responses;
    private readonly Design design = new(layout.Responses, counts, machine.Pool, machine.Ranks);
    private double squares, pairPeople, pairs, independent;

    /// <summary>
    /// A joint fit's slopes are inflated enough for M2 to reject a true model, so that tests the marginal fit instead.
    /// </summary>
    public OverallFit Run(Solution fit, Stratum[] strata, Func<Solution> fitMarginally)
    {
        // Forms that go with the groups leave a random sample within each.
        if (design.IsChained ? strata.Length == 1 : design.IsRouted)
            return new() { Omission = "who got an item depends on their level, so no pair met a random sample" };
        int[] items = Design.AnsweredItems(responses, counts);
        var test = new MomentTest(fit.Model, fit.Estimated, responses, items, machine);
        double ofFit =
            fit.Marginal is null ? Evidence.MarginalFitWork * counts.Responses * Math.Pow(fit.Model.Factors, 2) : 0;
        string? omission = responses.Background?.Weights is not null ? "it assumes equal weights"
            : !fit.Model.RegressionTerms.IsEmpty ? "it does not allow for covariates"
            : test.Refusal(strata, ofFit, isInFull);
        if (omission is null && fit.Marginal is null)
        {
            Solution marginal = fitMarginally();
            return Run(marginal, Stratum.Of(marginal.Model, responses), fitMarginally);
        }

        items = omission is null ? items : Sample(items, strata.Length);
        foreach (Stratum stratum in strata)
        {
            var series = new ItemSeries[items.Length];
            machine.Pool.Run(items.Length, (at, _) =>
                series[at] = new(fit.Model.Family, fit.Model.Items[items[at]], stratum.Population));
            var observed = new PairSums(layout, stratum.Rows, items, machine);
            AddPairs(series, observed);
            if (omission is null && !test.TryAdd(stratum, series, observed))
                omission = "some responses all but determine others";
        }

        ChiSquareTest m2 = omission is null ? test.Result() : ChiSquareTest.None;
        (double statistic, int degrees, double tail) =
            (m2.Statistic, m2.DegreesOfFreedom, (1 - Evidence.RmseaCoverage) / 2);

        // With missing responses, misfit grows with the people of a pair. Groups each count as one sample (Steiger).
        double Rmsea(double noncentrality) =>
            Math.Sqrt(Math.Max(0, noncentrality) / degrees / (pairPeople / pairs - 1));
        double Limit(double chance) =>
            degrees > 0 ? Rmsea(ChiSquare.Noncentrality(statistic, degrees, chance)) : double.NaN;
        double excess = Math.Max(0, statistic - degrees);
        return new OverallFit
        {
            M2 = m2,
            Omission = omission ?? (degrees > 0 ? null : "the model has as many parameters as there are margins"),
            Rmsea = Rmsea(excess),
            RmseaLow = Limit(tail),
            RmseaHigh = Limit(1 - tail),
            Cfi = excess == 0 ? 1 : 1 - excess / Math.Max(independent - pairs, excess),
            Tli = (independent / pairs - statistic / degrees) / (independent / pairs - 1),
            Srmsr = Math.Sqrt(squares / pairPeople),
            SrmsrItems = items.Length,
        };
    }

    /// <summary>
    /// Fewer people would add noise, which SRMSR counts as misfit; fewer items do not. The draw is random among items
    /// that were answered about as often, and prefers those that were answered more, whose pairs weigh most.
    /// </summary>
    private int[] Sample(int[] items, int groups)
    {
        double affordable = Math.Sqrt(2 * Evidence.PairWork / (counts.AnsweringPeople + 1000.0 * groups));
        int wanted = (int)(Math.Clamp(affordable, Evidence.LeastPairedItems, Evidence.MostPairedItems)
            * Math.Sqrt(isInFull ? Evidence.FullMultiple : 1));
        if (wanted >= items.Length)
            return items;
        double[] keys = new double[responses.Items];
        foreach (int item in items)
            keys[item] = counts.Total(item) * (1 + new SeededRandom(0, SampleStream, item).NextUniform());
        int[] sorted = [.. items];
        sorted.AsSpan().Sort((first, second) => keys[first].CompareTo(keys[second]));
        return Array.FindAll(items, item => keys[item] >= keys[sorted[^wanted]]);
    }

    /// <summary>Under independence the centred products are uncorrelated, so its M2 is Σ people × r².</summary>
    private void AddPairs(ItemSeries[] series, PairSums observed)
    {
        var sums = new Matrix(series.Length, 4);
        machine.Pool.Run(series.Length, (later, _) =>
        {
            Span<double> own = sums.WritableRow(later);
            for (int earlier = 0; earlier < later; earlier++)
            {
                (double people, double r) = (observed.People(later, earlier), observed.Correlation(later, earlier));
                if (people < Evidence.LeastPeople || double.IsNaN(r))
                    continue;
                (ItemSeries one, ItemSeries other) = (series[later], series[earlier]);
                double gap = r - one.Covariance(other) / Math.Sqrt(one.Variance * other.Variance);
                (own[0], own[1]) = (own[0] + people * gap * gap, own[1] + people);
                (own[2], own[3]) = (own[2] + 1, own[3] + people * r * r);
            }
        });
        for (int row = 0; row < sums.Rows; row++)
        {
            (squares, pairPeople) = (squares + sums[row, 0], pairPeople + sums[row, 1]);
            (pairs, independent) = (pairs + sums[row, 2], independent + sums[row, 3]);
        }
    }
}
