namespace Cjmle.Fast.Studies;

/// <summary>Our side of the paper's Studies I to III, beside its published figures.</summary>
internal sealed class PaperStudies(StudySize size, string folder)
{
    private const int RecoveryRuns = 40, SelectionRuns = 40, StudyTwoRuns = 10, StudyThreeRuns = 10;

    private static readonly int[] Ratios = [10, 25], FactorCounts = [3, 10];

    private readonly int[] itemCounts = size.Quick ? [100, 200] : [100, 200, 300, 400, 500];

    public IEnumerable<MarkdownTable> Run()
    {
        List<MarkdownTable> tables = [];
        foreach (Func<MarkdownTable> study in
            (Func<MarkdownTable>[])[StudyOneLosses, StudyOneSelection, StudyTwo, StudyThree])
        {
            tables.Add(study());
            Tool.WriteFile(Path.Combine(folder, "studies.md"), string.Join('\n', tables));
            yield return tables[^1];
        }
    }

    private MarkdownTable StudyOneLosses()
    {
        var table = new MarkdownTable(
            $"Study I: median losses (and quartiles) over {size.Replications(RecoveryRuns)} replications. Published: "
                + $"both fall as N and J grow.",
            "K", "N", "J", "Predictor loss", "Loading loss");
        var figure = new LossFigure();
        foreach ((int factors, int ratio, int items) in Grid(FactorCounts, itemCounts))
        {
            Outcome[] fits =
            [
                .. size.DataSets(Designs.Of(ratio * items, items, factors), RecoveryRuns)
                    .Select(data => Outcome.Of(data, Designs.Unrotated(factors, Estimator.Joint))),
            ];
            table.Add(
                factors, $"{ratio * items:N0}", items, Quartiles(fits.Select(fit => fit.PredictorError)),
                Quartiles(fits.Select(fit => fit.LoadingError)));
            figure.Add($"K = {factors}", $"N = {ratio} J", items, fits);
        }
        figure.Save(Path.Combine(folder, "study-1.svg"));
        return table;
    }

    private MarkdownTable StudyOneSelection()
    {
        var table = new MarkdownTable(
            $"Study I: how often the true K is chosen from K − 1, K and K + 1, "
                + $"over {size.Replications(SelectionRuns)} replications.",
            "K", "N", "J", "Cross-validation", "Published", "Information criterion");
        foreach ((int factors, int ratio, int items) in Grid(FactorCounts, size.Quick ? [100] : [100, 300]))
        {
            var range = new SelectionOptions
            {
                MinFactors = factors - 1,
                MaxFactors = factors + 1,
                Fit = new() { Estimator = Estimator.Joint },
            };
            SelectionResult[] choices =
            [
                .. size.DataSets(Designs.Of(ratio * items, items, factors), SelectionRuns)
                    .Select(data => ItemFactorAnalysis.Select(data.Responses, range)),
            ];
            string Rate(Func<SelectionResult, int?> choice) =>
                $"{100.0 * choices.Count(result => choice(result) == factors) / choices.Length:F0}%";
            table.Add(
                factors, $"{ratio * items:N0}", items, Rate(result => result.Best),
                $"{PublishedFigures.HitRate(factors, ratio, items)}%", Rate(result => result.BestByJic));
        }
        return table;
    }

    private MarkdownTable StudyTwo()
    {
        var table = new MarkdownTable(
            $"Study II: K = 2, joint / marginal, medians over {size.Replications(StudyTwoRuns)} replications. "
                + $"Seconds are on one core, without rotation; the published ones are joint / marginal EM.",
            "θ", "N", "J", "Loading loss", "Predictor loss", "Seconds", "Published seconds");
        var figure = new LossFigure();
        FitOptions options = Designs.Unrotated(2, Estimator.Joint) with { Threads = 1 };
        FitOptions marginalOptions = options with { Estimator = Estimator.Marginal };
        foreach ((bool skewed, int ratio, int items) in Grid([false, true], itemCounts))
        {
            (Outcome Joint, Outcome Marginal)[] fits =
            [
                .. size.DataSets(Designs.Of(ratio * items, items, 2) with { Skewed = skewed }, StudyTwoRuns)
                    .Select(data => (Outcome.Of(data, options), Outcome.Of(data, marginalOptions))),
            ];
            string Both(Func<Outcome, double> measure) =>
                $"{fits.Select(fit => measure(fit.Joint)).Median().Rounded()} / "
                + $"{fits.Select(fit => measure(fit.Marginal)).Median().Rounded()}";
            string shape = skewed ? "skewed" : "normal";
            (double joint, double marginal) = PublishedFigures.StudyTwoSeconds(skewed, ratio, items);
            table.Add(
                shape, $"{ratio * items:N0}", items, Both(fit => fit.LoadingError), Both(fit => fit.PredictorError),
                Both(fit => fit.Seconds), $"{joint:N1} / {marginal:N1}");
            figure.Add($"{shape} θ", $"joint, N = {ratio} J", items, [.. fits.Select(fit => fit.Joint)]);
            figure.Add($"{shape} θ", $"marginal, N = {ratio} J", items, [.. fits.Select(fit => fit.Marginal)]);
        }
        figure.Save(Path.Combine(folder, "study-2.svg"));
        return table;
    }

    private MarkdownTable StudyThree()
    {
        var table = new MarkdownTable(
            $"Study III: K = 10, medians over {size.Replications(StudyThreeRuns)} replications. "
                + $"Seconds are on one core, without rotation.",
            "N", "J", "Loading loss", "Predictor loss", "Seconds", "Published, joint", "Published, MH-RM");
        var figure = new LossFigure();
        foreach (int items in itemCounts)
        {
            Outcome[] fits =
            [
                .. size.DataSets(Designs.Of(10 * items, items, 10), StudyThreeRuns)
                    .Select(data => Outcome.Of(data, Designs.Unrotated(10, Estimator.Joint) with { Threads = 1 })),
            ];
            string Median(Func<Outcome, double> measure) => fits.Select(measure).Median().Rounded();
            (double joint, double marginal) = PublishedFigures.StudyThreeSeconds(items);
            table.Add(
                $"{10 * items:N0}", items, Median(fit => fit.LoadingError), Median(fit => fit.PredictorError),
                Median(fit => fit.Seconds), $"{joint:N1}", $"{marginal:N1}");
            figure.Add("K = 10", "N = 10 J", items, fits);
        }
        figure.Save(Path.Combine(folder, "study-3.svg"));
        return table;
    }

    private static IEnumerable<(T Setting, int Ratio, int Items)> Grid<T>(T[] settings, int[] itemCounts) =>
        from setting in settings
        from ratio in Ratios
        from items in itemCounts
        select (setting, ratio, items);

    private static string Quartiles(IEnumerable<double> values) =>
        $"{values.Median().Rounded()} ({values.Quantile(0.25).Rounded()} to {values.Quantile(0.75).Rounded()})";
}
