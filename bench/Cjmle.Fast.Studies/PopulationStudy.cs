using System.Diagnostics;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Studies;

/// <summary>Groups, covariates, weights, plausible values and item bias, against simulated truth.</summary>
internal static class PopulationStudy
{
    private const int Runs = 400, BiasRuns = 100, Draws = 10;
    private static readonly FitOptions OneFactor = new() { Factors = 1 };

    public static IEnumerable<MarkdownTable> Run(StudySize size, CommandUnderTest command)
    {
        yield return Coverage(size.Replications(Runs));
        yield return PlausibleValues(size.Replications(20));
        yield return Bias(size.Replications(BiasRuns));
        yield return Scale(size.Quick ? 10_000 : 500_000, command);
    }

    private static MarkdownTable Coverage(int runs)
    {
        var table = new MarkdownTable(
            $"Coverage of 95% intervals: 3,000 people in 3 groups, {runs} replications",
            "Data", "Group mean", "Group variance", "Numeric covariate", "Categorical covariate");
        var plain = new PopulationSample(3000, 12) { Means = [0, 0.3, 0.8], LastDeviation = 1.2, HasCovariates = true };
        (string Name, PopulationSample Design, bool IsWeighted)[] cells =
        [
            ("12 items", plain, false), ("2 factors, 16 items", plain with { Factors = 2, Items = 16 }, false),
            ("30 of 600 items", plain with { Items = 600, Responses = new() { Observed = 0.05 } }, false),
            ("12 items, sampled by ability, with weights", plain with { People = 6000 }, true),
        ];
        foreach ((string name, PopulationSample design, bool isWeighted) in cells)
        {
            double[][] misses = [.. Enumerable.Range(1, runs).Select(seed => Misses(design, isWeighted, seed))];
            table.Add([name, .. Enumerable.Range(0, 4).Select(kind =>
                $"{100.0 * misses.Count(run => Math.Abs(run[kind]) <= 1.96) / runs:F1}%")]);
        }

        return table;
    }

    /// <summary>In standard errors.</summary>
    private static double[] Misses(PopulationSample design, bool isWeighted, int seed)
    {
        ResponseMatrix responses = isWeighted ? design.DrawByAbility(seed) : design.Draw(seed).Responses;
        FitResult fit = ItemFactorAnalysis.Fit(
            responses, new() { Factors = design.Factors, Pattern = design.Factors > 1 ? design.Pattern() : null });
        FitDiagnostics errors = ItemFactorAnalysis.Diagnose(responses, fit);
        (PopulationGroup last, Matrix effects) = (fit.Model.Groups[2], fit.Model.RegressionCoefficients);
        return
        [
            (last.Mean[0] - design.Means[2]) / errors.GroupMeanErrors[2, 0],
            (last.Covariance[0, 0] - Math.Pow(design.LastDeviation, 2)) / errors.GroupCovarianceErrors[2][0, 0],
            (effects[0, 0] - PopulationSample.AgeEffect) / errors.RegressionErrors[0, 0],
            (effects[1, 0] - PopulationSample.TownEffect) / errors.RegressionErrors[1, 0],
        ];
    }

    private static MarkdownTable PlausibleValues(int runs)
    {
        var table = new MarkdownTable(
            $"Share of the truth recovered: 10 items, two groups of 10,000 that are 0.8 apart, {runs} replications",
            "From", "Variance", "Gap");
        var design = new PopulationSample(20_000, 10) { Means = [0, 0.8] };
        (double Variance, double Gap)[][] found = [.. Enumerable.Range(1, runs).Select(seed =>
        {
            ResponseMatrix responses = design.Draw(seed).Responses, plain = responses.With(null);
            FitResult fit = ItemFactorAnalysis.Fit(responses, OneFactor);
            return new[]
            {
                Moments(fit.Model.CreateScorer().PlausibleValues(responses, Draws, seed), Draws),
                Moments(fit.Scores, 1), Moments(ItemFactorAnalysis.Fit(plain, OneFactor).Scores, 1),
            };
        })];
        foreach ((int at, string name) in ((string[])["plausible values", "scores", "scores without groups"]).Index())
        {
            table.Add(
                name, $"{found.Average(run => run[at].Variance) / 1.16:F3}",
                $"{found.Average(run => run[at].Gap) / 0.8:F3}");
        }

        return table;

        static (double, double) Moments(Matrix values, int each) => (
            Math.Pow(SelectionCandidate.Deviation([.. values.Values]), 2),
            2 * values.Values.Select((value, at) => at / each % 2 == 1 ? value : -value).Average());
    }

    private static MarkdownTable Bias(int runs)
    {
        var table = new MarkdownTable(
            $"Item bias at a false discovery rate of 5%: 40 items, a shift of 0.5, {runs} replications",
            "People a group", "Groups' means", "Biased items", "Found", "False share of the flags", "Cost in fits");
        (int People, double[] Means, int Biased)[] cells =
        [
            (2000, [0, 0], 4), (2000, [0, -1], 4), (2000, [0, 1], 4), (2000, [0, -1], 12), (2000, [0, -1], 0),
            (2000, [0, 0.5, -0.5, 0], 4), (200, [0, -1], 0),
        ];
        foreach ((int people, double[] means, int biased) in cells)
        {
            var design = new PopulationSample(people * means.Length, 40) { Means = means, BiasedItems = biased };
            (int Found, int Flags, double Cost)[] tried = [.. Enumerable.Range(1, runs).Select(seed =>
            {
                ResponseMatrix responses = design.Draw(seed).Responses;
                var clock = Stopwatch.StartNew();
                FitResult fit = ItemFactorAnalysis.Fit(responses, OneFactor);
                TimeSpan fitted = clock.Elapsed;
                bool[] flags = [.. ItemFactorAnalysis.Dif(responses, fit).Items.Select(item => item.Flagged)];
                return (flags[..biased].Count(flag => flag), flags.Count(flag => flag), clock.Elapsed / fitted);
            })];
            table.Add(
                $"{people:N0}", string.Join(", ", means), biased,
                biased == 0 ? "" : $"{100 * tried.Average(run => run.Found) / biased:F0}%",
                $"{100 * tried.Average(run => (run.Flags - run.Found) / Math.Max(1.0, run.Flags)):F1}%",
                $"{tried.Select(run => run.Cost).Median():F1}");
        }

        return table;
    }

    private static MarkdownTable Scale(int people, CommandUnderTest command)
    {
        var table = new MarkdownTable(
            $"`cjmle fit` on {people:N0} people in 60 groups, with 40 of 400 items each",
            "Flags", "Time", "Peak memory");
        using var folder = new ScratchFolder();
        ResultFiles.WriteResponses(folder["responses.csv"], new PopulationSample(people, 400)
        {
            Means = [.. Enumerable.Range(0, 60).Select(group => Math.Sin(group))],
            Responses = new() { Observed = 0.1 },
        }.Draw(1).Responses);
        foreach (string flags in
            (string[])["--ignore group", "--ignore group --estimator marginal", "--group group"])
        {
            (double seconds, long peak, _) = command.Fit(folder["responses.csv"], 1, repeats: 3, flags.Split(' '));
            table.Add($"`{flags}`", seconds.Duration(), peak.Megabytes());
        }

        return table;
    }
}
