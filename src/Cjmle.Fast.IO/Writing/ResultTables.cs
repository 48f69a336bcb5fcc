using System.Globalization;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.IO;

/// <summary>The columns of items.csv, scores.csv and responses.csv.</summary>
internal static class ResultTables
{
    public const string StandardizedPrefix = "std_";
    public const string ErrorPrefix = "se_";

    public static readonly string[] ItemFitColumns = ["rmsd", "sx2", "sx2_df", "sx2_p"];

    /// <summary>The items' parameters and, when they come from a fit, its statistics.</summary>
    public static CsvTable Items(
        IReadOnlyList<ItemParameters> items, IReadOnlyList<string> factors, ItemModel model, FitResult? fit = null,
        FitDiagnostics? diagnostics = null)
    {
        bool ordinal = ItemFamily.IsOrdinalModel(model);
        int steps = 1;
        bool asymptotes = false;
        foreach (ItemParameters item in items)
        {
            steps = Math.Max(steps, item.Intercepts.Length);
            asymptotes |= item.HasAsymptotes;
        }
        bool categories = ordinal || items.Any(item => item.IsEstimated && item.Categories[^1] != 1);
        IReadOnlyList<string> intercepts = ordinal ? new NumberedNames("intercept", steps) : ["intercept"];

        List<string> header = ["item", .. intercepts, .. factors];
        if (fit is not null)
            header.AddRange([.. factors.Select(name => StandardizedPrefix + name), "communality"]);
        if (diagnostics is not null)
            header.AddRange([.. intercepts.Concat(factors).Select(name => ErrorPrefix + name), "infit", "outfit"]);
        if (asymptotes)
            header.AddRange(["lower", "upper"]);
        if (categories)
            header.Add("categories");
        bool floorErrors = diagnostics is not null && fit!.Options.EstimatesLowerAsymptotes;
        if (floorErrors)
            header.Add(ErrorPrefix + "lower");
        bool hasDifficulties = fit is not null && factors is [not ("a" or "b")];
        if (hasDifficulties)
            header.AddRange(["a", .. ordinal ? new NumberedNames("b", steps) : (IReadOnlyList<string>)["b"]]);
        if (diagnostics is not null)
            header.AddRange(ItemFitColumns);

        return new CsvTable(header, items.Count, (row, at) =>
        {
            ItemParameters item = items[at];
            row.Text(item.Name);
            if (!item.IsEstimated)
            {
                row.Empty(header.Count - 1);
                return;
            }
            row.Estimates(item.Intercepts.AsSpan(), steps);
            row.Estimates(item.Loadings.AsSpan(), factors.Count);
            if (fit is not null)
            {
                row.Statistics(fit.StandardizedLoadings.Row(at), factors.Count);
                row.Statistic(fit.Communalities[at]);
            }
            if (diagnostics is not null)
            {
                row.Statistics(diagnostics.InterceptErrors.Row(at), steps);
                row.Statistics(diagnostics.LoadingErrors.Row(at), factors.Count);
                row.Statistic(diagnostics.ItemInfit[at]);
                row.Statistic(diagnostics.ItemOutfit[at]);
            }
            if (asymptotes)
                row.Estimates([item.LowerAsymptote, item.UpperAsymptote], 2);
            if (categories)
                row.Text(string.Join(' ', item.Categories));
            if (floorErrors)
                row.Statistic(diagnostics!.LowerAsymptoteErrors[at]);
            if (hasDifficulties)
                row.Estimates([item.Loadings[0], .. item.Difficulties], 1 + steps);
            if (diagnostics?.ItemSX2[at] is { } test)
            {
                row.Statistics(
                    [diagnostics.ItemRmsd[at], test.Statistic,
                        test.DegreesOfFreedom > 0 ? test.DegreesOfFreedom : double.NaN], 3);
                row.Probability(test.P);
            }
        });
    }

    public static CsvTable Items(FitResult fit, FitDiagnostics? diagnostics) =>
        Items(fit.Model.Items, fit.Model.FactorNames, fit.Model.ItemModel, fit, diagnostics);

    /// <summary>The people's scores, then their standard errors and fit where given.</summary>
    public static CsvTable Scores(
        IReadOnlyList<string> ids, IReadOnlyList<string> factors, Matrix scores, Matrix? errors = null,
        FitDiagnostics? diagnostics = null)
    {
        List<string> header = ["id", .. factors];
        if (errors is not null)
            header.AddRange(new NumberedNames("SE", factors.Count));
        if (diagnostics is not null)
            header.AddRange(["infit", "outfit"]);

        return new CsvTable(header, ids.Count, (row, person) =>
        {
            row.Text(ids[person]);
            row.Estimates(scores.Row(person), scores.Columns);
            if (errors is not null)
                row.Statistics(errors.Row(person), errors.Columns);
            if (diagnostics is not null)
            {
                row.Statistic(diagnostics.PersonInfit[person]);
                row.Statistic(diagnostics.PersonOutfit[person]);
            }
        });
    }

    public static CsvTable Scores(FitResult fit, FitDiagnostics? diagnostics) =>
        Scores(fit.PersonIds, fit.Model.FactorNames, fit.Scores, diagnostics?.ScoreErrors, diagnostics);

    /// <summary>A row for each draw of each person.</summary>
    public static CsvTable PlausibleValues(IReadOnlyList<string> ids, IReadOnlyList<string> factors, Matrix values) =>
        new(["id", "draw", .. factors], values.Rows, (row, at) =>
        {
            (int person, int draw) = Math.DivRem(at, values.Rows / ids.Count);
            row.Text(ids[person]);
            row.Text((draw + 1).ToString(CultureInfo.InvariantCulture));
            row.Estimates(values.Row(at), values.Columns);
        });

    public static CsvTable Dif(DifResult dif) => new(
        ["item", "statistic", "df", "p", "effect", "flagged", "p_adjusted", "unsigned_effect", "group", "anchor"],
        dif.Items.Length, (row, at) =>
        {
            DifItem item = dif.Items[at];
            row.Text(item.Name);
            row.Statistics([item.Statistic, item.DegreesOfFreedom], 2);
            row.Probability(item.P);
            row.Statistic(item.Effect);
            row.Text(item.Flagged ? "true" : "false");
            row.Probability(item.AdjustedP);
            row.Statistic(item.UnsignedEffect);
            row.Text(item.Group ?? "");
            row.Text(item.IsAnchor ? "true" : "false");
        });

    public static CsvTable Pattern(LoadingPattern pattern) =>
        new(["item", .. pattern.FactorNames], pattern.ItemNames.Length, (row, item) =>
        {
            row.Text(pattern.ItemNames[item]);
            for (int factor = 0; factor < pattern.FactorNames.Length; factor++)
                row.Response(pattern[item, factor] ? 1 : 0);
        });

    public static CsvTable Responses(ResponseMatrix responses) =>
        new(["id", .. responses.PersonData is { Groups: not null } data ? [data.GroupColumn] : (string[])[],
            .. responses.ItemNames], responses.People, (row, person) =>
        {
            row.Text(responses.PersonIds[person]);
            if (responses.PersonData?.Groups is { } groups)
                row.Text(groups[person]);
            int next = 0;
            foreach (uint entry in responses.Row(person))
            {
                row.Empty(Entry.Index(entry) - next);
                row.Response(Entry.Value(entry));
                next = Entry.Index(entry) + 1;
            }
            row.Empty(responses.Items - next);
        });
}
