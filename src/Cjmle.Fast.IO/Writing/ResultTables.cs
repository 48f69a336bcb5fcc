using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.IO;

/// <summary>The columns of every table of results.</summary>
internal static class ResultTables
{
    public const string StandardizedPrefix = "std_";
    public const string ErrorPrefix = "se_";

    public static readonly string[] ItemFitColumns = ["rmsd", "sx2", "sx2_df", "sx2_p"];

    private delegate ReadOnlySpan<double> RowSource(int row);

    /// <summary>The items' parameters and, when they come from a fit, its statistics.</summary>
    public static ResultTable Items(
        IReadOnlyList<ItemParameters> items, IReadOnlyList<string> factors, ItemModel model, FitResult? fit = null,
        FitDiagnostics? diagnostics = null, StandardisedLoadings? standardised = null)
    {
        standardised ??= fit is null ? null : new(fit.StandardizedLoadings, [.. fit.Communalities], []);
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

        List<ResultColumns> columns = [new TextColumn("item", at => items[at].Name)];
        Add(intercepts, Rounding.Estimate, at => items[at].Intercepts.AsSpan());
        Add(factors, Rounding.Estimate, at => items[at].Loadings.AsSpan());
        if (standardised is not null)
        {
            Add(Prefixed(StandardizedPrefix, factors), Rounding.Statistic, standardised.Loadings.Row);
            Add(["communality"], Rounding.Statistic, at => standardised.Communalities.AsSpan(at, 1));
        }
        if (diagnostics is not null)
        {
            Add(Prefixed(ErrorPrefix, intercepts), Rounding.Statistic, diagnostics.InterceptErrors.Row);
            Add(Prefixed(ErrorPrefix, factors), Rounding.Statistic, diagnostics.LoadingErrors.Row);
            Add(["infit"], Rounding.Statistic, at => diagnostics.ItemInfit.AsSpan(at, 1));
            Add(["outfit"], Rounding.Statistic, at => diagnostics.ItemOutfit.AsSpan(at, 1));
        }
        if (asymptotes)
            Add(["lower", "upper"], Rounding.Estimate, at => Row(items[at].LowerAsymptote, items[at].UpperAsymptote));
        if (categories)
        {
            columns.Add(new TextColumn(
                "categories", at => items[at].IsEstimated ? string.Join(' ', items[at].Categories) : null));
        }
        if (diagnostics is not null && fit!.Options.EstimatesLowerAsymptotes)
            Add([ErrorPrefix + "lower"], Rounding.Statistic, at => diagnostics.LowerAsymptoteErrors.AsSpan(at, 1));
        if (standardised is not null && factors is [not ("a" or "b")])
        {
            Add(["a"], Rounding.Estimate, at => items[at].Loadings.AsSpan());
            Add(ordinal ? new NumberedNames("b", steps) : ["b"], Rounding.Estimate,
                at => Row([.. items[at].Difficulties]));
        }
        if (diagnostics is not null)
        {
            ImmutableArray<ChiSquareTest> tests = diagnostics.ItemSX2;
            Add(ItemFitColumns[..3], Rounding.Statistic, at => Row(
                diagnostics.ItemRmsd[at], tests[at].Statistic,
                tests[at].DegreesOfFreedom > 0 ? tests[at].DegreesOfFreedom : double.NaN));
            Add(ItemFitColumns[3..], Rounding.Probability, at => Row(tests[at].P));
        }
        return new ResultTable(items.Count, [.. columns]);

        void Add(IReadOnlyList<string> names, Rounding rounding, RowSource source) =>
            columns.Add(Numbers(names, items.Count, rounding, at => items[at].IsEstimated ? source(at) : []));
    }

    public static ResultTable Items(FitResult fit, FitDiagnostics? diagnostics) =>
        Items(fit.Model.Items, fit.Model.FactorNames, fit.Model.ItemModel, fit, diagnostics);

    public static ResultTable Items(FactorModel model, StandardisedLoadings standardised) =>
        Items(model.Items, model.FactorNames, model.ItemModel, standardised: standardised);

    /// <summary>The people's scores, then their standard errors and fit where given.</summary>
    public static ResultTable Scores(
        IReadOnlyList<string> ids, IReadOnlyList<string> factors, Matrix scores, Matrix? errors = null,
        FitDiagnostics? diagnostics = null)
    {
        List<ResultColumns> columns =
            [new TextColumn("id", person => ids[person]), new NumberColumns(factors, scores.Values, Rounding.Estimate)];
        if (errors is not null)
            columns.Add(new NumberColumns(new NumberedNames("SE", factors.Count), errors.Values, Rounding.Statistic));
        if (diagnostics is not null)
        {
            columns.Add(Statistic("infit", diagnostics.PersonInfit));
            columns.Add(Statistic("outfit", diagnostics.PersonOutfit));
        }
        return new ResultTable(ids.Count, [.. columns]);

        static NumberColumns Statistic(string name, ImmutableArray<double> values) =>
            new([name], ImmutableCollectionsMarshal.AsArray(values)!, Rounding.Statistic);
    }

    public static ResultTable Scores(FitResult fit, FitDiagnostics? diagnostics) =>
        Scores(fit.PersonIds, fit.Model.FactorNames, fit.Scores, diagnostics?.ScoreErrors, diagnostics);

    /// <summary>A row for each draw of each person.</summary>
    public static ResultTable PlausibleValues(IReadOnlyList<string> ids, IReadOnlyList<string> factors, Matrix values)
    {
        int draws = values.Rows / Math.Max(1, ids.Count);
        return new ResultTable(
            values.Rows, new TextColumn("id", at => ids[at / draws]), new WholeColumn("draw", at => at % draws + 1),
            new NumberColumns(factors, values.Values, Rounding.Estimate));
    }

    public static ResultTable Dif(DifResult dif)
    {
        ImmutableArray<DifItem> items = dif.Items;
        return new ResultTable(
            items.Length,
            new TextColumn("item", at => items[at].Name),
            Number("statistic", Rounding.Statistic, item => item.Statistic),
            Number("df", Rounding.Statistic, item => item.DegreesOfFreedom),
            Number("p", Rounding.Probability, item => item.P),
            Number("effect", Rounding.Statistic, item => item.Effect),
            new FlagColumn("flagged", at => items[at].Flagged),
            Number("p_adjusted", Rounding.Probability, item => item.AdjustedP),
            Number("unsigned_effect", Rounding.Statistic, item => item.UnsignedEffect),
            new TextColumn("group", at => items[at].Group),
            new FlagColumn("anchor", at => items[at].IsAnchor));

        NumberColumns Number(string name, Rounding rounding, Func<DifItem, double> value) =>
            Numbers([name], items.Length, rounding, at => Row(value(items[at])));
    }

    public static ResultTable Pattern(LoadingPattern pattern) => new(
        pattern.ItemNames.Length,
        [
            new TextColumn("item", item => pattern.ItemNames[item]),
            .. pattern.FactorNames.Select((name, at) => new WholeColumn(name, item => pattern[item, at] ? 1 : 0)),
        ]);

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

    /// <summary>A row that is short ends in empty cells.</summary>
    private static NumberColumns Numbers(IReadOnlyList<string> names, int rows, Rounding rounding, RowSource source)
    {
        double[] values = new double[rows * names.Count];
        for (int row = 0, at = 0; row < rows; row++)
        {
            ReadOnlySpan<double> given = source(row);
            for (int column = 0; column < names.Count; column++)
                values[at++] = column < given.Length ? given[column] : double.NaN;
        }
        return new NumberColumns(names, values, rounding);
    }

    private static double[] Row(params double[] values) => values;

    private static string[] Prefixed(string prefix, IReadOnlyList<string> names) =>
        [.. names.Select(name => prefix + name)];
}
