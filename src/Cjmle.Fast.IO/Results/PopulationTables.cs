using static Cjmle.Fast.IO.Wording;

namespace Cjmle.Fast.IO;

/// <summary>
/// The groups, the regression and the tests of bias as cells, header first, for the terminal and the report.
/// </summary>
internal static class PopulationTables
{
    /// <summary>With more factors, summary.json has the rest.</summary>
    private const int MostFactors = 6;

    public static string GroupsTitle(FitOutcome run) => run.Fit.Model.Populations is not { } all ? ""
        : $"Groups by {all.Coding.GroupColumn}, on the scale of "
            + (run.Fit.Options.Anchors is null ? $"'{all.Coding.Groups[all.Reference]}'" : "the anchors")
            + (all.Coding.Terms.IsEmpty ? "" : ", where the covariates are 0") + WithErrors(run);

    public static string RegressionTitle(FitOutcome run) =>
        $"Latent regression: the effect of one unit{WithErrors(run)}";

    public static string DifTitle(DifResult dif) =>
        $"{dif.Items.Count(item => item.Flagged)} of {Count(Ranked(dif).Length, "item")} "
        + $"flagged at a false discovery rate of {Percent(dif.FalseDiscoveryRate)}";

    public static string DifKey(FitOutcome run) =>
        "Effect: the points that the group gains on the item over people of the same level in "
        + $"'{run.Fit.Model.Groups[run.Fit.Model.Populations!.Reference].Name}'.";

    public static List<string[]> Groups(FitOutcome run)
    {
        (FactorModel model, FitDiagnostics? errors) = (run.Fit.Model, run.Diagnostics);
        string[] factors = [.. model.FactorNames.Take(MostFactors).Select(name => Shorten(name, 12))];
        string[] Means(int group) =>
        [
            .. factors.Select((_, at) => Estimate(model.Groups[group].Mean[at], errors?.GroupMeanErrors[group, at], 3)),
        ];
        string[] Variances(int group) =>
        [
            .. factors.Select((_, at) =>
                Estimate(model.Groups[group].Covariance[at, at], errors?.GroupCovarianceErrors[group][at, at], 3)),
        ];

        List<string[]> rows =
            [factors.Length == 1 ? ["Group", "People", "Mean", "Variance"] : ["Group", "People", "", .. factors]];
        foreach ((int at, PopulationGroup group) in model.Groups.Index())
        {
            string[] lead = [Shorten(group.Name, 40), Grouped(group.People)];
            if (factors.Length == 1)
                rows.Add([.. lead, .. Means(at), .. Variances(at)]);
            else
                rows.AddRange([.. lead, "mean", .. Means(at)], ["", "", "variance", .. Variances(at)]);
        }

        return rows;
    }

    public static List<string[]> Regression(FitOutcome run)
    {
        FactorModel model = run.Fit.Model;
        string[] factors = [.. model.FactorNames.Take(2 * MostFactors).Select(name => Shorten(name, 12))];
        string Cell(int term, int factor)
        {
            // A covariate in small units has a small coefficient.
            (double value, double? error) =
                (model.RegressionCoefficients[term, factor], run.Diagnostics?.RegressionErrors[term, factor]);
            double size = error > 0 ? error.Value : Math.Abs(value) + 1e-12;
            return Estimate(value, error, Math.Clamp(1 - (int)Math.Floor(Math.Log10(size)), 3, 12));
        }

        return
        [
            ["Covariate", .. factors],
            .. model.RegressionTerms.Select(
                (name, term) => (string[])[Shorten(name, 40), .. factors.Select((_, factor) => Cell(term, factor))]),
        ];
    }

    /// <summary>The tested items' positions, the strongest evidence first.</summary>
    public static int[] Ranked(DifResult dif) =>
    [
        .. Enumerable.Range(0, dif.Items.Length).Where(item => dif.Items[item].DegreesOfFreedom > 0)
            .OrderBy(item => dif.Items[item].P).ThenByDescending(item => dif.Items[item].Statistic),
    ];

    public static List<string[]> Dif(DifResult dif) =>
    [
        ["Item", "Group", "Effect", "Chi-square", "df", "p", "Flagged"],
        .. Ranked(dif).Select(at => dif.Items[at]).Select(item => (string[])
        [
            Shorten(item.Name, 40), Shorten(item.Group!, 40), Fixed(item.Effect, 3), Grouped(item.Statistic, 1),
            Grouped(item.DegreesOfFreedom), Chance(item.P), item.Flagged ? "yes" : "",
        ]),
    ];

    private static string WithErrors(FitOutcome run) => run.Diagnostics is null ? "" : " (and standard errors)";

    private static string Estimate(double value, double? error, int decimals) =>
        Fixed(value, decimals) + (error > 0 ? $" ({Fixed(error.Value, decimals)})" : "");
}
