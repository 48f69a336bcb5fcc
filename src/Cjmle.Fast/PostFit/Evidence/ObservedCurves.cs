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
    private const int Stripes = 8, PairsIfLong = 2, LeastPairs = 6, MostPairs = 32, ItemsPerChunk = 64;

    private readonly FactorModel model;
    private readonly CurveSums sums;

    /// <summary>For each item, the predictor at the middle of its axis, and its rise over one unit.</summary>
    private readonly (double Centre, double Slope)[] scales;

    public ObservedCurves(
        Solution fit, Layout layout, ResponseCounts counts, ItemRows items, Machine machine, bool isInFull)
    {
        (model, Population) = (fit.Model, Stratum.Pooled(fit.Model, layout.Responses.Background));
        scales = new (double, double)[items.Rows];
        var axes = new Axes(items.Rows, model.Factors);
        machine.Pool.ForEach(scales.Length, ItemsPerChunk, item => SetAxis(item, axes[item]));
        (layout, NodeTask task) = Sample(fit, layout, counts, items, machine, isInFull);
        sums = new CurveSums(items.Rows, items.Shape.Thresholds + 1);
        Tally(layout, task, axes, machine);
        (Rmsd, BeyondChance) = (new double[items.Rows], new double[items.Rows]);
        machine.Pool.ForEach(scales.Length, ItemsPerChunk, item => Measure(item, task.Rule.Count));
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
            ReadOnlySpan<double> own = Bin(item, bin, out double people);
            double[] shares = own[1..].ToArray();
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

        people = RowRewriter.Pick(people, [.. rows], machine.Pool);
        return (
            new Layout(people, items.Shape.Thresholds, machine.Pool, machine.Packed),
            fit.Integration(items, people, [.. rows], rule, machine));
    }

    /// <summary>A stripe's sums are large, so only about as many stripes as threads have them at a time.</summary>
    private void Tally(Layout layout, NodeTask task, Axes axes, Machine machine)
    {
        WorkerPool pool = machine.Pool;
        var workers = new CurveWorker?[pool.Threads];
        float[][] parts = new float[Math.Clamp(pool.Threads, 2, Stripes)][];
        for (int done = 0, count; done < Stripes; done += count)
        {
            count = Math.Min(parts.Length, Stripes - done);
            pool.Run(count, (at, worker) =>
            {
                (int first, int end) = Striping.People(layout.Responses.People, done + at, Stripes);
                (workers[worker] ??= machine.Kernels.CreateCurveWorker(layout, task))
                    .Add(first, end, axes, sums, parts[at] ??= new float[sums.Values.Length], pool);
            });
            pool.ForEach(scales.Length, ItemsPerChunk, item =>
            {
                for (int at = 0; at < count; at++)
                    Move(parts[at].AsSpan(item * sums.Width, sums.Width), sums[item]);
            });
        }

        machine.Ranks.Sum(sums.Values);

        static void Move(Span<float> part, Span<double> total)
        {
            for (int at = 0; at < part.Length; at++)
                total[at] += part[at];
            part.Clear();
        }
    }

    /// <summary>Σ weight × place, and then each category's people.</summary>
    private ReadOnlySpan<double> Bin(int item, int bin, out double people)
    {
        ReadOnlySpan<double> own = sums[item].Slice(3 + bin * sums.BinWidth, 1 + model.Items[item].Categories.Length);
        people = 0;
        foreach (double count in own[1..])
            people += count;
        return own;
    }

    private void SetAxis(int item, Span<float> axis)
    {
        ReadOnlySpan<double> loadings = model.Items[item].Loadings.AsSpan();
        if (loadings.IsEmpty)
            return;
        double[] direction = loadings.ToArray();
        double main = 0;
        foreach (double loading in loadings)
            main = Math.Abs(loading) > Math.Abs(main) ? loading : main;
        direction[0] = main == 0 ? 1 : direction[0];
        double size = Math.CopySign(Math.Sqrt(MatrixMath.Dot(direction, Population.Covariance.Times(direction))), main);
        for (int factor = 0; factor < direction.Length; factor++)
            axis[factor] = (float)(direction[factor] / size);
        axis[direction.Length] = (float)(-MatrixMath.Dot(direction, Population.Mean) / size);
        scales[item] = (MatrixMath.Dot(loadings, Population.Mean), main == 0 ? 0 : size);
    }

    private void Measure(int item, int draws)
    {
        // The curve's mean over a bin, from the two Gauss points of an even distribution.
        double aside = 2 * CurveSums.Reach / CurveSums.Bins / Math.Sqrt(12);
        double people = 0, squares = 0, noise = 0;
        for (int bin = 0; bin < CurveSums.Bins; bin++)
        {
            Bin(item, bin, out double inBin);
            people += inBin;
        }

        double overlap = sums[item][1] / sums[item][0], meanWeight = people / sums[item][2];
        for (int bin = 0; bin < CurveSums.Bins; bin++)
        {
            ReadOnlySpan<double> own = Bin(item, bin, out double inBin);
            double place = own[0] / inBin, rest = 1;
            for (int categories = own.Length - 1, category = categories - 1; inBin > 0 && category >= 0; category--)
            {
                double chance = category == 0 ? Math.Max(0, rest)
                    : (Probability(item, place - aside, category) + Probability(item, place + aside, category)) / 2;
                double gap = own[1 + category] / inBin - chance;
                rest -= chance;
                squares += inBin * gap * gap / categories;
                noise += Math.Min(1, inBin / meanWeight) * chance * (1 - chance) / categories;
            }
        }

        // The more a posterior spreads over bins, the less noise a response brings to each.
        noise *= (overlap + (1 - overlap) / draws) * sums[item][0] / people;
        Rmsd[item] = Math.Sqrt(squares / people);
        BeyondChance[item] = Math.Sqrt(Math.Max(0, (squares - Misfit.RmsdChanceMultiple * noise) / people));
    }

    private sealed class Axes(int items, int factors) : FloatTable(items, factors + 1, 1);
}
