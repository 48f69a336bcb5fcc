using System.Collections.Immutable;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Item parameters in our layout, in mirt's (a1, d, g, u) or in the textbooks' (a, b, c).</summary>
internal sealed class ParameterTable
{
    /// <summary>What our own items.csv has beyond the parameters.</summary>
    private static readonly string[] Statistics = ["communality", "infit", "outfit", .. ResultTables.ItemFitColumns];

    private readonly SideTable table;
    private readonly List<int> loadings, steps;
    private readonly int lower, upper, categories;
    private readonly bool areDifficulties;

    public ParameterTable(TableSource source)
    {
        table = new SideTable(source);
        loadings = Loadings(table) is [_, ..] own ? own : Columns(table, "a", "slope", "discrimination");
        steps = Columns(table, "intercept");
        areDifficulties = steps.Count == 0 && loadings.Count == 1
            && (steps = Columns(table, "b", "difficulty", "threshold")).Count > 0;
        steps = steps.Count > 0 ? steps : Columns(table, "d");
        if (steps.Count == 0 || loadings.Count == 0)
        {
            throw table.Error(
                $"needs the columns item, intercept (or intercept1, intercept2 and so on) and F1, F2 and so on; "
                + $"or a1, d; or a, b; but has {Phrases.List(table.Names)}");
        }
        (lower, categories) = (table.Find("lower", "g", "c", "guessing", "guess"), table.Find("categories"));

        // Beside a, b and c, the fourth parameter is called d.
        upper = table.Find(areDifficulties && lower >= 0 ? ["upper", "u", "d"] : ["upper", "u"]);
        IsPartialCredit = !areDifficulties && table.Find("d0") >= 0;
        string[] names = table.ItemNames();
        Items = [.. table.Rows.Select((row, at) => ReadItem(row, names[at]))];
        FactorNames = Loadings(table).Count > 0 ? loadings.ConvertAll(column => table.Names[column]) : null;


        // Our own table of one factor says the same again as a and b.
        List<int> repeated = table.Find("communality") < 0 ? [] : [.. Columns(table, "a"), .. Columns(table, "b")];
        string[] unused =
        [
            .. table.ValueColumns.Except(
            [.. loadings, .. steps, lower, upper, categories, table.Find("d0"), table.Find("d"), .. repeated])
                .Select(column => table.Names[column])
                .Where(name =>
                    !Statistics.Contains(name) && name is not (['s', 'e', '_', ..] or ['s', 't', 'd', '_', ..])
                    && !(IsPartialCredit && name is ['a', 'k', ..])),
        ];
        Warnings = ReadNote.Warnings(unused.Length == 0
            ? []
            : [new("unused-columns", $"These columns of {source.Name} were not used: {Phrases.List(unused)}.",
                "If one holds a parameter, rename it as the docs on input files show.")]);
    }

    public IReadOnlyList<ItemParameters> Items { get; }

    /// <summary>Null where the layout names no factors.</summary>
    public List<string>? FactorNames { get; }

    /// <summary>
    /// Whether this is mirt's layout for partial credit, whose d0, d1, … are running sums of the steps.
    /// </summary>
    public bool IsPartialCredit { get; }

    public ImmutableArray<FitWarning> Warnings { get; }

    /// <summary>A confirmatory fit names its factors, and then each has a standardised column as well.</summary>
    public static List<int> Loadings(SideTable table)
    {
        List<int> numbered = Numbered(table, "F"),
            named = table.ValueColumns.FindAll(column => table.Names.Contains("std_" + table.Names[column]));
        return named.Count > 0 && numbered.TrueForAll(named.Contains) ? named : numbered;
    }

    /// <summary>The numbered columns of the first stem that has any, or its one bare column.</summary>
    private static List<int> Columns(SideTable table, params string[] stems) =>
        stems.Select(stem =>
            Numbered(table, stem) is [_, ..] numbered ? numbered : table.Find(stem) is >= 0 and int only ? [only] : [])
            .FirstOrDefault(columns => columns.Count > 0, []);

    private static List<int> Numbered(SideTable table, string stem)
    {
        List<int> columns = [];
        while (table.Find(stem + Phrases.Number(columns.Count + 1)) is >= 0 and int column)
            columns.Add(column);
        return columns;
    }

    private ItemParameters ReadItem(TextRow row, string name)
    {
        // In a mixed test, mirt keeps a binary item's one step in the column without a number.
        int bare = table.Find(table.Names[steps[0]].TrimEnd('1'));
        List<int> own = bare >= 0 && !double.IsNaN(table.Number(row, bare)) ? [bare] : steps;
        double[] intercepts = [.. own.Select(column => table.Number(row, column))],
            slopes = [.. loadings.Select(column => table.Number(row, column))];
        int count = Array.FindLastIndex(intercepts, double.IsFinite) + 1;
        if (count == 0 && !slopes.Any(double.IsFinite))
            return new ItemParameters(name, [], []);
        foreach (int column in own.Take(Math.Max(count, 1)).Concat(loadings)
            .Where(column => double.IsNaN(table.Number(row, column))))
        {
            throw table.Error(row, column, "is missing, though the item has other parameters");
        }

        for (int step = count - 1; step >= 0; step--)
        {
            intercepts[step] = areDifficulties ? -slopes[0] * intercepts[step]
                : intercepts[step] - (IsPartialCredit && step > 0 ? intercepts[step - 1] : 0);
        }

        bool isListed = categories >= 0 && row.Cells[categories].Length > 0;
        int[] values = isListed
            ? [.. row.Cells[categories].Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(cell => CellToken.Of(cell))]
            : [.. Enumerable.Range(0, count + 1)];
        if (isListed && (values.Length != count + 1 || values.Max() > ResponseMatrix.MaxValue))
        {
            throw table.Error(
                row, categories, $"is not {Phrases.Count(count + 1, "response value")} with spaces between them");
        }

        return new ItemParameters(name, intercepts.AsSpan(0, count), slopes)
        {
            Categories = [.. values],
            AreCategoriesAssumed = !isListed && count > 1,
            LowerAsymptote = table.Probability(row, lower, 0),
            UpperAsymptote = table.Probability(row, upper, 1),
        };
    }
}
