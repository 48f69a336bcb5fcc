using static Cjmle.Fast.IO.Wording;

namespace Cjmle.Fast.IO;

/// <summary>What a fit and a selection print.</summary>
internal static class TextSummary
{
    private const int LongestName = 28, MostCorrelated = 7, MostRows = 20, FewestRows = 2, ScreenLines = 30;

    /// <summary>Its tables shrink until it fits one screen.</summary>
    public static List<string> Of(FitOutcome run, Findings findings)
    {
        for (int room = MostRows; ; room -= 2)
        {
            List<string> lines = [.. Heading(run, room), .. Details(run, findings, room)];
            if (lines.Count <= ScreenLines)
                return lines;
            if (room == FewestRows)
                return lines.FindAll(line => line.Length > 0);
        }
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
        return [why, title, .. AlignedText.Lines("rrrrl", rows), Choice(selection)];
    }

    private static List<string> Heading(FitOutcome run, int room)
    {
        FitResult fit = run.Fit;
        List<string> lines = run.Selection is not { } selection ? []
            : selection.Candidates.Length < room / 2 + 2 ? [.. Of(selection).Skip(1), ""]
            : [Choice(selection)];
        string?[] facts =
        [
            $"Fitted {Count(fit.Model.Factors, "factor")} to {People(fit.People)} and "
                + $"{Count(fit.Model.Items.Length, "item")}: {Model(fit)}.",
            Why(fit.Estimator, fit.EstimatorReason),
            fit.Marginal is { } marginal
                ? $"{Likelihood(marginal)}, {Stop(fit)}; {Criteria(marginal)}."
                : $"Log-likelihood {Grouped(fit.LogLikelihood, 1)}, {Stop(fit)}; {OnBound(fit)}.",
            Borrowing(fit),
            run.Diagnostics is { } diagnostics ? Overall(diagnostics.Overall, TestName(fit.Model)) : null,
            $"Variance explained: {Percent(TotalVariance(fit))}.{(Starts(fit) is { } starts ? $" {starts}." : "")}",
            Omegas(fit) is { } omegas ? SafeText.Of(omegas) : null,
        ];
        foreach (string? fact in facts)
        {
            if (fact is not null)
                lines.Add(fact);
        }

        return lines;
    }

    private static string Overall(OverallFit fit, string test) => fit.Omission is { } reason
        ? $"Fit: {(fit.Srmsr >= 0 ? $"SRMSR {Fixed(fit.Srmsr, 3)}; " : "")}no {test}, as {reason}."
        : $"Fit: {test} {Test(fit.M2)}; RMSEA {Rmsea(fit)}, "
            + $"SRMSR {Fixed(fit.Srmsr, 3)}, CFI {Fixed(fit.Cfi, 3)}, TLI {Fixed(fit.Tli, 3)}.";

    private static List<string> Details(FitOutcome run, Findings findings, int room)
    {
        FactorModel model = run.Fit.Model;
        List<string> lines = [];
        void Table(string title, List<string[]> rows, int textColumns, string file)
        {
            string alignment = new string('l', textColumns).PadRight(rows[0].Length, 'r');
            int shown = rows.Count <= room + 2 ? rows.Count : room + 1;
            lines.AddRange(["", SafeText.Of(title), .. AlignedText.Lines(alignment, rows[..shown])]);
            if (shown < rows.Count)
                lines.Add($"  and {rows.Count - shown} more rows, in {run.Place(file)}");
        }

        if (run.Dif is null)
        {
            lines.AddRange(
                ["", "Top standardised loadings", .. TopLoadings(run, findings, room), .. Correlations(run, room)]);
        }

        if (!model.Groups.IsEmpty)
            Table(PopulationTables.GroupsTitle(run), PopulationTables.Groups(run), 1, FitFiles.Summary);
        if (!model.RegressionTerms.IsEmpty)
            Table(PopulationTables.RegressionTitle(run), PopulationTables.Regression(run), 1, FitFiles.Summary);
        if (run.Dif is not { } dif)
            return [.. lines, "", "Worst fit (! marks a value past the rule of thumb)", .. WorstFit(run, findings)];
        Table($"Item bias: {PopulationTables.DifTitle(dif)}", PopulationTables.Dif(dif), 2, FitFiles.Dif);
        return [.. lines, SafeText.Of(PopulationTables.DifKey(run))];
    }

    /// <summary>With room for only one row a factor, that row lists several items, unless they have wording.</summary>
    private static List<string> TopLoadings(FitOutcome run, Findings findings, int room)
    {
        const int MostShown = 5, ListWidth = 64;
        FitResult fit = run.Fit;
        int factors = Math.Min(fit.Model.Factors, room + 1), each = Math.Clamp(room / factors, 1, MostShown);
        bool isListed = each < 3 && run.Labels.Count == 0;
        List<string[]> rows =
        [
            [
                "Factor", "Variance", run.Diagnostics is null ? "" : "Reliability",
                .. isListed ? ["Items"] : (string[])["Item", "Loading", ""],
            ],
        ];
        for (int factor = 0; factor < factors; factor++)
        {
            string[] lead =
            [
                Shorten(fit.Model.FactorNames[factor], LongestName), Percent(fit.VarianceExplained[factor]),
                Fixed(run.Diagnostics?.Reliability[factor] ?? double.NaN),
            ];
            int[] top = findings.TopItems[factor];
            string list = "";
            for (int at = 0; at < Math.Min(isListed ? MostShown : each, top.Length); at++)
            {
                (string name, string loading) = (Name(run, top[at]), Fixed(fit.StandardizedLoadings[top[at], factor]));
                if (!isListed)
                    rows.Add([.. at == 0 ? lead : ["", "", ""], name, loading, Shorten(run.Label(top[at]), 48)]);
                else if (list.Length + name.Length < ListWidth)
                    list += $"{(at == 0 ? "" : ", ")}{name} {loading}";
                else
                    break;
            }

            if (isListed || top.Length == 0)
                rows.Add([.. lead, list]);
        }

        List<string> lines = AlignedText.Lines("lrrlrl", rows);
        if (factors < fit.Model.Factors)
            lines.Add($"  and {Count(fit.Model.Factors - factors, "more factor")}, in {run.Place(FitFiles.Items)}");
        return lines;
    }

    private static List<string> Correlations(FitOutcome run, int room)
    {
        FactorModel model = run.Fit.Model;
        if (model.AreFactorsUncorrelated)
            return [];
        if (model.Factors > Math.Min(MostCorrelated, room + 1))
        {
            double[] values = [.. model.FactorCorrelations.Values.Where((_, at) => at % (model.Factors + 1) != 0)];
            return ["", $"Factor correlations run from {Fixed(values.Min())} to {Fixed(values.Max())}."];
        }

        Matrix? errors = run.Diagnostics?.CorrelationErrors is { } known && known[1, 0] > 0 ? known : null;
        return ["", $"Factor correlations{(errors is null ? "" : " (and standard errors)")}",
            .. Correlations(model, errors)];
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
        return AlignedText.Lines("l" + new string('r', model.Factors), rows);
    }

    private static List<string> WorstFit(FitOutcome run, Findings findings)
    {
        List<string[]> rows = [];
        Add("Items", findings.WorstItems.Length, at => ItemCase(run, findings.WorstItems[at]));
        Add("People", Math.Min(2, run.People.Worst.Length), at => PersonCase(run.People.Worst[at]));
        Add("Pairs", Math.Min(2, findings.WorstPairs.Length), at => PairCase(run, findings.WorstPairs[at]));
        return AlignedText.Lines("ll", rows);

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
        if (run.MissesCurves(item))
            return Case(Name(run, item), "RMSD", run.Diagnostics!.ItemRmsd[item], flagged: true);
        double communality = run.Fit.Communalities[item];
        if (communality < StatisticalConstants.Misfit.WeakBelow || run.Diagnostics is not { } diagnostics)
        {
            return Case(
                Name(run, item), "communality", communality, communality < StatisticalConstants.Misfit.WeakBelow);
        }
        double infit = diagnostics.ItemInfit[item], misfit = Findings.MeanSquare(diagnostics, item);
        if (Findings.CurveGap(diagnostics, item) > misfit)
            return Case(Name(run, item), "RMSD", diagnostics.ItemRmsd[item], flagged: false);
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
