using System.Diagnostics;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Studies;

/// <summary>The special models and the tests of fit, against simulated truth.</summary>
internal static class ModelStudy
{
    private static readonly FitOptions OneFactor = new() { Factors = 1 };

    public static IEnumerable<MarkdownTable> Run(StudySize size)
    {
        yield return Floors(size.Replications(20));
        yield return Bifactor(size.Quick ? 500 : 5000);
        yield return Rejections(size.Replications(400));
        yield return PlantedItem(size.Replications(20));
    }

    private static double Error(IEnumerable<double> found, IEnumerable<double> truth) =>
        Math.Sqrt(found.Zip(truth, (one, other) => Math.Pow(one - other, 2)).Average());

    private static MarkdownTable Floors(int runs)
    {
        var table = new MarkdownTable(
            $"Estimated floors: 40 items, {runs} replications. Errors are root mean squares",
            "People", "True floors", "Error of floors (worst run)", "Error of slopes", "Steepest slope",
            "Highest floor",
            "Runs that warn");
        foreach ((int people, double low, double high) in
            ((int, double, double)[])[(10_000, 0.1, 0.3), (500, 0.1, 0.3), (10_000, 0, 0), (10_000, 0.45, 0.55)])
        {
            var tried = Enumerable.Range(1, runs).Select(seed =>
            {
                (ResponseMatrix responses, double[] floors, double[] slopes) =
                    ModelSamples.Guessing(people, 40, seed, low, high);
                FitResult fit = ItemFactorAnalysis.Fit(responses, OneFactor with { EstimatesLowerAsymptotes = true });
                return (Fit: fit, Floors: Error(fit.Model.Items.Select(item => item.LowerAsymptote), floors),
                    Slopes: Error(fit.Model.Items.Select(item => item.Loadings[0]), slopes));
            }).ToList();
            ItemParameters[] items = [.. tried.SelectMany(run => run.Fit.Model.Items)];
            table.Add(
                $"{people:N0}", low == high ? $"{low}" : $"{low} to {high}",
                $"{tried.Average(run => run.Floors):F3} ({tried.Max(run => run.Floors):F3})",
                $"{tried.Average(run => run.Slopes):F2}", $"{items.Max(item => item.Loadings[0]):F1}",
                $"{items.Max(item => item.LowerAsymptote):F2}", tried.Count(run => !run.Fit.Warnings.IsEmpty));
        }

        return table;
    }

    private static MarkdownTable Bifactor(int people)
    {
        var table = new MarkdownTable(
            $"Bifactor fits: {people:N0} people, and 8 binary items for each specific factor",
            "Specific factors", "Time", "For each", "Rounds", "Error of the free slopes");
        foreach (int specifics in (int[])[2, 5, 10, 20])
        {
            (ResponseMatrix responses, LoadingPattern pattern, Matrix truth) =
                ModelSamples.Bifactor(people, specifics, 8, new());
            FitResult fit = null!;
            double seconds = Enumerable.Range(0, 5).Select(_ =>
            {
                var clock = Stopwatch.StartNew();
                fit = ItemFactorAnalysis.Fit(responses, new() { Pattern = pattern });
                return clock.Elapsed.TotalSeconds;
            }).Median();
            double error = Error(
                fit.Model.Items.SelectMany(item => item.Loadings).Where(slope => slope != 0),
                truth.Values.Where(slope => slope != 0));
            table.Add(
                specifics, seconds.Duration(), (seconds / specifics).Duration(), fit.Marginal!.Rounds, $"{error:F3}");
        }

        return table;
    }

    private static MarkdownTable Rejections(int runs)
    {
        var table = new MarkdownTable(
            $"How often a true model is rejected at the 5% level: {runs} replications", "Data", "M2 or C2", "S-X2");
        var plain = new PopulationSample(1000, 12);
        SimulationOptions graded = new() { ItemModel = ItemModel.Graded };
        Func<int, (ResponseMatrix, FitOptions)> Of(PopulationSample sample, bool isConfirmatory = false) => seed =>
            (sample.Draw(seed).Responses, new FitOptions
            {
                Factors = sample.Factors,
                ItemModel = sample.Responses.ItemModel,
                Pattern = isConfirmatory ? sample.Pattern() : null,
            });
        (string Name, Func<int, (ResponseMatrix Responses, FitOptions Options)> Draw)[] cells =
        [
            ("1,000 × 12", Of(plain)),
            ("300 × 20", Of(plain with { People = 300, Items = 20 })),
            ("2,000 × 20, half missing",
                Of(plain with { People = 2000, Items = 20, Responses = new() { Observed = 0.5 } })),
            ("2,000 × 24, four booklets",
                Of(plain with { People = 2000, Items = 24, Responses = new() { Booklets = 4, CommonItems = 4 } })),
            ("1,000 × 12, graded", Of(plain with { Responses = graded })),
            ("1,000 × 12, graded, a fifth missing", Of(plain with { Responses = graded with { Observed = 0.8 } })),
            ("1,000 × 16, K = 2", Of(plain with { Items = 16, Factors = 2 })),
            ("1,000 × 20, K = 4, with a pattern", Of(plain with { Items = 20, Factors = 4 }, isConfirmatory: true)),
            ("1,500 × 12, three groups", Of(plain with { People = 1500, Means = [0, 0.5, -0.5] })),
            ("1,000 × 45, a joint fit", Of(plain with { Items = 45 })),
            ("2,000 × 20, estimated floors", seed =>
                (ModelSamples.Guessing(2000, 20, seed).Responses, OneFactor with { EstimatesLowerAsymptotes = true })),
            ("1,000 × 20, bifactor", seed => ModelSamples.Bifactor(1000, 4, 5, new() { Seed = seed }) is var sample
                ? (sample.Responses, new() { Pattern = sample.Pattern })
                : default),
        ];
        foreach ((string name, Func<int, (ResponseMatrix Responses, FitOptions Options)> draw) in cells)
        {
            FitDiagnostics[] found =
            [
                .. Enumerable.Range(1, runs).Select(draw).AsParallel().WithDegreeOfParallelism(
                    Environment.ProcessorCount).Select(run =>
                    ItemFactorAnalysis.DiagnoseInFull(
                        run.Responses, ItemFactorAnalysis.Fit(run.Responses, run.Options with { Threads = 1 }))),
            ];
            table.Add(name, Rate(found.Select(run => run.Overall.M2)), Rate(found.SelectMany(run => run.ItemSX2)));
        }

        return table;

        static string Rate(IEnumerable<ChiSquareTest> tests) =>
            tests.Where(test => test.DegreesOfFreedom > 0).ToList() is [_, ..] made
                ? $"{100.0 * made.Count(test => test.P < 0.05) / made.Count:F1}%"
                : "";
    }

    private static MarkdownTable PlantedItem(int runs)
    {
        var table = new MarkdownTable(
            $"One item whose curve dips by 0.4 just above the mean: {runs} replications",
            "Data", "First by RMSD", "First by S-X2", "Other items marked");
        foreach ((int people, int items, double observed) in
            ((int, int, double)[])[(2000, 15, 1), (2000, 60, 1), (10_000, 200, 0.1)])
        {
            FitDiagnostics[] found = [.. Enumerable.Range(1, runs).Select(seed =>
            {
                var random = new SeededRandom(seed);
                (double, double)[] own = [.. Enumerable.Range(
                    0, items).Select(_ => (0.8 + 1.2 * random.NextUniform(), random.NextNormal()))];
                ResponseMatrix responses = ModelSamples.Binary(people, items, seed, (item, score) => item == 0
                    ? ModelSamples.Logistic(1.5 * score + 1) - 0.4 * Math.Exp(-2 * Math.Pow(score - 0.6, 2))
                    : ModelSamples.Logistic(own[item].Item1 * score + own[item].Item2), observed);
                return ItemFactorAnalysis.Diagnose(responses, ItemFactorAnalysis.Fit(responses, OneFactor));
            })];
            double marked = found.SelectMany(run => run.Curves.BeyondChance[1..])
                .Average(gap => gap > StatisticalConstants.Misfit.RmsdAbove ? 1 : 0);
            table.Add(
                $"{people:N0} × {items}, {100 * observed:F0}% observed",
                found.Count(run => run.ItemRmsd[0] == run.ItemRmsd.Max()),
                observed < 1 ? "" : $"{found.Count(run => run.ItemSX2[0].P == run.ItemSX2.Min(test => test.P))}",
                $"{100 * marked:F1}%");
        }

        return table;
    }
}
