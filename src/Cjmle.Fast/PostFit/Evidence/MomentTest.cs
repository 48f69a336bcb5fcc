using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.StatisticalConstants;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Whether an item is in a category, or with a partner the product of the two's centred categories. Items are given by
/// their places among those tested.
/// </summary>
internal readonly record struct Moment(int Item, int Category, int Partner)
{
    public bool IsPair => Partner >= 0;
}

/// <summary>
/// M2: the moments' residuals, whitened by their covariance, less all that a change of the parameters could explain.
/// A moment is the mean over whoever answered its items. Each group adds its own.
/// </summary>
internal sealed class MomentTest(
    FactorModel model, ParameterMap estimated, ResponseMatrix responses, int[] items, Machine machine)
{
    /// <summary>A parameter with this share of its effect left, after the others', is no parameter.</summary>
    private const double Redundant = 1e-9;

    private InformationIndex index = null!;

    /// <summary>The products of the whitened derivatives, with the residuals last.</summary>
    private Matrix products = null!;
    private int moments;

    /// <summary>Why the test is not made; null if it is ready.</summary>
    public string? Refusal(Stratum[] strata, double otherWork, bool isInFull)
    {
        double size = items.Sum(item => model.Items[item].Intercepts.Length) + items.Length * (items.Length - 1.0) / 2;
        if (size > Evidence.MostMoments)
            return InvariantText.Of($"{items.Length:N0} items are past its limit");
        index = MarginalInformation.Index(
            [.. items.Select(item => estimated.Free(item))], estimated, responses.Background, estimated.Settles);
        double gapped = 0;
        foreach (Stratum stratum in strata)
            gapped += stratum.Rows.Count(person => responses.Count(person) < items.Length);
        gapped = machine.Ranks.Sum(gapped);
        double own = index.First[^1] + index.OfGroup(strata.Length - 1).Length;
        double work =
            strata.Length * size * (size * (size / 3 + NodeRule.ForScoring(model.Factors).Count + own) + own * own)
            + size * size * gapped / 8 + 2 * Math.Pow(index.Count, 3) + 4.0 * items.Length * items.Length * gapped;
        work += otherWork;
        if (work > (isInFull ? Evidence.MostWork : Evidence.UsualWork))
        {
            return work > Evidence.MostWork
                ? "it would take minutes"
                : $"it takes over half a second; {Setting.M2.Named()} asks for it";
        }

        products = new Matrix(index.Count + 1, index.Count + 1);
        return null;
    }

    /// <summary>False if the moments' covariance is singular.</summary>
    public bool TryAdd(Stratum stratum, ItemSeries[] series, PairSums observed)
    {
        (Moment[] listed, double[] residuals) = Residuals(stratum, series, observed);
        if (listed.Length == 0)
            return true;
        int[] ofGroup = index.OfGroup(stratum.Group);
        int[] places =
        [
            .. Enumerable.Range(0, index.First[^1]), .. ofGroup.Select(at => index.First[^1] + at), index.Count,
        ];
        int size = LargeSystem.Padded(listed.Length), rows = LargeSystem.Padded(places.Length);
        var system = new Matrix(size + rows, size);
        new MomentCovariance(model, items, listed, machine).Fill(system, responses, stratum, series);
        var slopes = new MomentSlopes(series, index, [.. ofGroup.Select(at => index.Population[at])], machine.Pool);
        slopes.Fill(system, size, listed, stratum.Population.Mean);
        residuals.CopyTo(system.WritableRow(size + places.Length - 1));
        if (!LargeSystem.TryWhiten(system, machine.Pool))
            return false;
        var own = new Matrix(rows, rows);
        LargeSystem.AddGram(own, system, size, machine.Pool);
        for (int row = 0; row < places.Length; row++)
        {
            for (int column = 0; column <= row; column++)
                products[places[column], places[row]] = products[places[row], places[column]] += own[row, column];
        }

        moments += listed.Length;
        return true;
    }

    /// <summary>Elimination with pivoting also counts the parameters that the moments can tell apart.</summary>
    public ChiSquareTest Result()
    {
        int count = index.Count, rank = 0;
        double[] sizes = new double[count];
        List<int> left = [];
        for (int at = 0; at < count; at++)
        {
            if ((sizes[at] = products[at, at]) > 0)
                left.Add(at);
        }

        for (; left.Count > 0; rank++)
        {
            int pivot = left.MaxBy(at => products[at, at] / sizes[at]);
            if (!(products[pivot, pivot] > Redundant * sizes[pivot]))
                break;
            left.Remove(pivot);
            foreach (int row in left.Append(count))
            {
                MatrixMath.AddScaled(
                    products.WritableRow(row), -products[row, pivot] / products[pivot, pivot], products.Row(pivot));
            }
        }

        return new ChiSquareTest(Math.Max(0, products[count, count]), moments - rank);
    }

    private (Moment[] Listed, double[] Residuals) Residuals(Stratum stratum, ItemSeries[] series, PairSums observed)
    {
        var tally = new Matrix(responses.Items, ResponseMatrix.MaxValue + 1);
        foreach (int person in stratum.Rows)
        {
            foreach (uint entry in responses.Row(person))
                tally.Values[Entry.Index(entry) * tally.Columns + Entry.Value(entry)]++;
        }

        machine.Ranks.Sum(tally.Values);
        List<Moment> listed = [];
        List<double> residuals = [];
        foreach ((int at, ItemSeries own) in series.Index())
        {
            double people = tally.Row(items[at]).ToArray().Sum();
            for (int step = ItemSeries.Terms; step < own.Values.Length && people >= Evidence.LeastPeople; step++)
            {
                listed.Add(new(at, step - ItemSeries.Terms + 1, -1));
                residuals.Add(tally[items[at], listed[^1].Category] / people - own.Values[step]);
            }

            for (int earlier = 0; earlier < at; earlier++)
            {
                if (observed.People(at, earlier) < Evidence.LeastPeople)
                    continue;
                listed.Add(new(at, 0, earlier));
                residuals.Add(
                    observed.Product(at, own.Mean, earlier, series[earlier].Mean) - own.Covariance(series[earlier]));
            }
        }

        return ([.. listed], [.. residuals]);
    }
}
