using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.StatisticalConstants;

namespace Cjmle.Fast.PostFit;

/// <summary>The people in one stretch of an item's axis: where they are, how many, and each category's share.</summary>
internal sealed record CurvePoint(double Place, double People, double[] Shares);

/// <summary>
/// Each item's observed proportions, from posterior counts, which hold on any design. An item's axis is its predictor
/// in standard deviations of all people, pointing as its main factor does.
/// </summary>
internal sealed class ObservedCurves
{
    private const long SampleStream = 0xC0_27E5;
    private const int Stripes = 8, PairsIfLong = 2, LeastPairs = 6, MostPairs = 32;

    private readonly FactorModel model;
    private readonly CurveSums sums;

    /// <summary>For each item, the predictor at the middle of its axis, and its rise over one unit.</summary>
    private readonly (double Centre, double Slope)[] scales;

    public ObservedCurves(
        Solution fit, Layout layout, ResponseCounts counts, ItemRows items, Machine machine, bool isInFull)
    {
        (model, Population) = (fit.Model, Stratum.Pooled(fit.Model, layout.Responses.Background));
        scales = new (double, double)[items.Rows];
        float[] axes = new float[items.Rows * (model.Factors + 1)];
        for (int item = 0; item < items.Rows; item++)
            SetAxis(item, axes.AsSpan(item * (model.Factors + 1), model.Factors + 1));
        (layout, NodeTask task) = Sample(fit, layout, counts, items, machine, isInFull);
        var workers = new CurveWorker?[machine.Pool.Threads];
        var stripes = new CurveSums[Stripes];
        machine.Pool.Run(Stripes, (stripe, worker) =>
        {
            (int first, int end) = NodePass.Stripe(layout.Responses.People, stripe, Stripes);
            stripes[stripe] = new CurveSums(items.Rows, items.Shape.Thresholds + 1);
            (workers[worker] ??= machine.Kernels.CreateCurveWorker(layout, task))
                .Add(first, end, axes, stripes[stripe], machine.Pool);
        });
        sums = stripes[0];
        foreach (CurveSums stripe in stripes.AsSpan(1))
            MatrixMath.AddScaled(sums.Values, 1, stripe.Values);
        machine.Ranks.Sum(sums.Values);
        (Rmsd, BeyondChance) = (new double[items.Rows], new double[items.Rows]);
        machine.Pool.ForEach(items.Rows, item => Measure(item, task.Rule.Count));
    }

    /// <summary>Of all people together.</summary>
    public Population Population { get; }

    /// <summary>For each item, the root mean square gap between observed and expected proportions.</summary>
    public double[] Rmsd { get; }

    /// <summary>What is left of that after all that chance is likely to give.</summary>
    public double[] BeyondChance { get; }

    public double Probability(int item, double place, int category) =>
        model.Family.Probability(model.Items[item], scales[item].Centre + scales[item].Slope * place, category);

    public List<CurvePoint> Points(int item)
    {
        List<CurvePoint> points = [];
        for (int bin = 0; bin < CurveSums.Bins; bin++)
        {
            ReadOnlySpan<double> own =
                sums[item].Slice(3 + bin * sums.BinWidth, 1 + model.Items[item].Categories.Length);
            double[] shares = own[1..].ToArray();
            double people = shares.Sum();
            foreach (ref double share in shares.AsSpan())
                share /= people;
            if (people > 0)
                points.Add(new CurvePoint(own[0] / people, people, shares));
        }

        return points;
    }

    private static (Layout, NodeTask) Sample(
        Solution fit, Layout layout, ResponseCounts counts, ItemRows items, Machine machine, bool isInFull)
    {
        (ResponseMatrix people, int factors) = (layout.Responses, fit.Model.Factors);
        bool isLong = counts.Responses >= Joint.LeastResponsesPerFactor * factors * counts.AnsweringPeople;
        int pairs = (int)Math.Clamp(
            Evidence.CurveWork / (2 * counts.Responses), isLong ? PairsIfLong : LeastPairs, MostPairs);
        double affordable = Math.Max(Evidence.CurveWork, Evidence.CurveWorkShare * counts.Responses) / (2 * pairs);
        double share = (isInFull ? Evidence.FullMultiple : 1) * counts.AnsweredItems / counts.Responses
            * Math.Clamp(affordable / counts.AnsweredItems, Evidence.LeastCurveResponses, Evidence.CurveResponses);
        var rule = NodeRule.Sampled(factors, pairs, SampleStream);
        if (share >= 0.5)
            return (layout, fit.Integration(items, people, null, rule, machine));
        List<int> rows = [];
        for (int person = 0; person < people.People; person++)
        {
            if (new SeededRandom(0, SampleStream, counts.PeopleBefore + person).NextUniform() < share)
                rows.Add(person);
        }

        people = RowRewriter.Pick(people, [.. rows]);
        return (
            new Layout(people, items.Shape.Thresholds, machine.Pool, machine.Packed),
            fit.Integration(items, people, [.. rows], rule, machine));
    }

    private void SetAxis(int item, Span<float> axis)
    {
        ReadOnlySpan<double> loadings = model.Items[item].Loadings.AsSpan();
        if (loadings.IsEmpty)
            return;
        double[] direction = loadings.ToArray();
        double main = direction.MaxBy(Math.Abs);
        direction[0] = main == 0 ? 1 : direction[0];
        double size = Math.CopySign(Math.Sqrt(MatrixMath.Dot(direction, Population.Covariance.Times(direction))), main);
        for (int factor = 0; factor < direction.Length; factor++)
            axis[factor] = (float)(direction[factor] / size);
        axis[^1] = (float)(-MatrixMath.Dot(direction, Population.Mean) / size);
        scales[item] = (MatrixMath.Dot(loadings, Population.Mean), main == 0 ? 0 : size);
    }

    private void Measure(int item, int draws)
    {
        // The curve's mean over a bin, from the two Gauss points of an even distribution.
        double aside = 2 * CurveSums.Reach / CurveSums.Bins / Math.Sqrt(12);
        List<CurvePoint> points = Points(item);
        double people = points.Sum(point => point.People), squares = 0, noise = 0;
        double overlap = sums[item][1] / sums[item][0], meanWeight = people / sums[item][2];
        foreach (CurvePoint point in points)
        {
            for (int category = 0; category < point.Shares.Length; category++)
            {
                double chance = (Probability(item, point.Place - aside, category)
                    + Probability(item, point.Place + aside, category)) / 2;
                squares += point.People * Math.Pow(point.Shares[category] - chance, 2) / point.Shares.Length;
                noise += Math.Min(1, point.People / meanWeight) * chance * (1 - chance) / point.Shares.Length;
            }
        }

        // The more a posterior spreads over bins, the less noise a response brings to each.
        noise *= (overlap + (1 - overlap) / draws) * sums[item][0] / people;
        Rmsd[item] = Math.Sqrt(squares / people);
        BeyondChance[item] = Math.Sqrt(Math.Max(0, (squares - Misfit.RmsdChanceMultiple * noise) / people));
    }
}
