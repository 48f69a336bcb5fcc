using static Cjmle.Fast.Cli.Wording;

namespace Cjmle.Fast.Cli;

/// <summary>What a fit and a selection print.</summary>
internal static class TextSummary
{
    private const int LongestName = 28, MostCorrelated = 12, MostRows = 20;

    public static List<string> Of(FitOutcome run, Findings findings)
    {
        FitResult fit = run.Fit;
        List<string> lines = run.Selection is null ? [] : [.. Of(run.Selection), ""];
        lines.Add(
            $"Fitted {Count(fit.Model.Factors, "factor")} to {People(fit.People)} and "
            + $"{Count(fit.Model.Items.Length, "item")}: {Model(fit)}.");
        lines.Add(Why(fit.Estimator, fit.EstimatorReason));
        lines.Add(fit.Marginal is { } marginal
            ? $"{Likelihood(marginal)}, {Stop(fit)}; {Criteria(marginal)}."
            : $"Log-likelihood {Grouped(fit.LogLikelihood, 1)}, {Stop(fit)}; {OnBound(fit)}.");
        if (Borrowing(fit) is { } borrowing)
            lines.Add(borrowing);
        lines.Add(
            $"Variance explained: {Percent(TotalVariance(fit))}.{(Starts(fit) is { } starts ? $" {starts}." : "")}");
        lines.AddRange(["", "Top standardised loadings", .. TopLoadings(run, findings)]);
        if (fit.Model.Factors is > 1 and <= MostCorrelated)
        {
            Matrix? errors = run.Diagnostics?.CorrelationErrors is { } known && known[1, 0] > 0 ? known : null;
            string title = errors is null ? "Factor correlations" : "Factor correlations (and standard errors)";
            lines.AddRange(["", title, .. Correlations(fit.Model, errors)]);
        }

        if (!fit.Model.Groups.IsEmpty)
            lines.AddRange(Table(PopulationTables.GroupsTitle(run), PopulationTables.Groups(run), 1, FitFiles.Summary));
        if (!fit.Model.RegressionTerms.IsEmpty)
            lines.AddRange(
                Table(PopulationTables.RegressionTitle(run), PopulationTables.Regression(run), 1, FitFiles.Summary));
        lines.AddRange(["", "Worst fit (! marks a value past the rule of thumb)", .. WorstFit(run, findings)]);
        if (run.Dif is { } dif)
        {
            lines.AddRange(
                Table($"Item bias: {PopulationTables.DifTitle(dif)}", PopulationTables.Dif(dif), 2, FitFiles.Dif));
            lines.Add(PopulationTables.DifKey(run));
        }
        return lines;
    }

    public static List<string> Of(SelectionResult selection)
    {
        static string Whole(double? value) => value is double known ? Grouped(known) : "-";
        bool hasBic = selection.NoFactorBic is not null;
        List<string[]> rows =
        [
            ["Factors", "Error", "Spread", hasBic ? "BIC" : "JIC", ""],
            ["0", Fixed(selection.NoFactorError, 5), "", Whole(selection.NoFactorBic), ""],
        ];
        foreach (SelectionCandidate candidate in selection.Candidates)
        {
            rows.Add(
            [
                Grouped(candidate.Factors), Fixed(candidate.Error, 5), Fixed(candidate.Spread, 5),
                Whole(hasBic ? candidate.Bic : candidate.Jic),
                candidate.Factors == selection.Best && selection.Candidates.Length > 1 ? "best" : "",
            ]);
        }

        string title = $"Held-out mean squared error, and its standard deviation over "
            + $"{selection.Candidates[0].FoldErrors.Length} folds";
        string why = Why(selection.Estimator, selection.EstimatorReason);
        return [why, title, .. TextTable.Lines("rrrrl", rows), Choice(selection)];
    }

    private static List<string> Table(string title, List<string[]> rows, int textColumns, string file) =>
    [
        "", SafeText.Of(title),
        .. TextTable.Lines(new string('l', textColumns).PadRight(rows[0].Length, 'r'), [.. rows.Take(MostRows + 1)]),
        .. rows.Count > MostRows + 1 ? [$"  and {rows.Count - MostRows - 1} more rows, in {file}"] : (string[])[],
    ];

    private static List<string> TopLoadings(FitOutcome run, Findings findings)
    {
        FitResult fit = run.Fit;
        int shown = fit.Model.Factors <= 5 ? 5 : fit.Model.Factors <= 12 ? 3 : 1;
        List<string[]> rows =
        [
            ["Factor", "Variance", run.Diagnostics is null ? "" : "Reliability", "Item", "Loading", ""],
        ];
        for (int factor = 0; factor < fit.Model.Factors; factor++)
        {
            string[] lead =
            [
                Shorten(fit.Model.FactorNames[factor], LongestName), Percent(fit.VarianceExplained[factor]),
                Fixed(run.Diagnostics?.Reliability[factor] ?? double.NaN),
            ];
            int[] top = findings.TopItems[factor];
            if (top.Length == 0)
                rows.Add(lead);
            for (int at = 0; at < Math.Min(shown, top.Length); at++, lead = ["", "", ""])
            {
                rows.Add(
                [
                    .. lead, Name(run, top[at]), Fixed(fit.StandardizedLoadings[top[at], factor]),
                    Shorten(run.Label(top[at]), 48),
                ]);
            }
        }
        return TextTable.Lines("lrrlrl", rows);
    }

    private static List<string> Correlations(FactorModel model, Matrix? errors)
    {
        List<string[]> rows = [["", .. model.FactorNames.Take(model.Factors - 1).Select(name => Shorten(name, 12))]];
        for (int factor = 1; factor < model.Factors; factor++)
        {
            string[] row = new string[factor + 1];
            row[0] = Shorten(model.FactorNames[factor], 12);
            for (int other = 0; other < factor; other++)
            {
                row[other + 1] = Fixed(model.FactorCorrelations[factor, other])
                    + (errors is null ? "" : $" ({Fixed(errors[factor, other])})");
            }

            rows.Add(row);
        }
        return TextTable.Lines("l" + new string('r', model.Factors), rows);
    }

    private static List<string> WorstFit(FitOutcome run, Findings findings)
    {
        List<string[]> rows = [];
        Add("Items", findings.WorstItems.Length, at => ItemCase(run, findings.WorstItems[at]));
        Add("People", Math.Min(2, run.People.Worst.Length), at => PersonCase(run.People.Worst[at]));
        Add("Pairs", Math.Min(2, findings.WorstPairs.Length), at => PairCase(run, findings.WorstPairs[at]));
        return TextTable.Lines("ll", rows);

        void Add(string title, int count, Func<int, string> describe)
        {
            string[] cases = new string[Math.Min(3, count)];
            for (int at = 0; at < cases.Length; at++)
                cases[at] = describe(at);
            if (count > 0)
                rows.Add([title, string.Join(", ", cases)]);
        }
    }

    private static string ItemCase(FitOutcome run, int item)
    {
        double communality = run.Fit.Communalities[item];
        if (communality < StatisticalConstants.Misfit.WeakBelow || run.Diagnostics is not { } diagnostics)
        {
            return Case(
                Name(run, item), "communality", communality, communality < StatisticalConstants.Misfit.WeakBelow);
        }
        double infit = diagnostics.ItemInfit[item], misfit = Math.Max(infit, diagnostics.ItemOutfit[item]);
        return Case(
            Name(run, item), misfit == infit ? "infit" : "outfit", misfit,
            misfit > StatisticalConstants.Misfit.ItemAbove);
    }

    private static string PersonCase(PersonFit person) =>
        $"id {Shorten(person.Id, LongestName)} (z {Fixed(person.Misfit, 1)}{(person.IsMarked ? "!" : "")}, "
        + $"infit {Fixed(person.Infit)}, outfit {Fixed(person.Outfit)})";

    private static string PairCase(FitOutcome run, ResidualPair pair) =>
        Case(
            $"{Name(run, pair.First)} + {Name(run, pair.Second)}", "residual r", pair.Correlation,
            Math.Abs(pair.Correlation) > StatisticalConstants.Misfit.DependentBeyond);

    private static string Case(string name, string measure, double value, bool flagged) =>
        $"{name} ({measure} {Fixed(value)}{(flagged ? "!" : "")})";

    private static string Name(FitOutcome run, int item) => Shorten(run.ItemName(item), LongestName);
}
