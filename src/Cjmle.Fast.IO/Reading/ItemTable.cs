using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Reads small tables with one row for each item, in any format that responses may have.</summary>
public static class ItemTable
{
    private static readonly string[] KeyNames =
    [
        "key", "answer", "correct", "correct answer", "correct_answer", "solution",
    ];
    private static readonly string[] LabelNames = ["label", "wording", "text", "description", "question", "content"];
    private static readonly string[] LowerNames = ["lower", "guessing", "guess", "c", "g"];
    private static readonly string[] UpperNames = ["upper", "ceiling", "u"];

    /// <summary>
    /// Reads a Q matrix: a column of item names, and a column for each factor with 1 where the item may load and 0 or
    /// nothing elsewhere.
    /// </summary>
    /// <exception cref="InvalidInputException">The file is missing or malformed.</exception>
    public static LoadingPattern ReadPattern(string path) => ReadPattern(path, null);

    /// <summary>Here and below, the items' names are needed if the table is an array in their order.</summary>
    internal static LoadingPattern ReadPattern(TableSource source, IReadOnlyList<string>? itemNames)
    {
        var table = new SideTable(source, null, itemNames);
        List<int> factors = table.ValueColumns;
        if (factors.Count == 0
            || table.Rows.Count > 2 && table.Rows.TrueForAll(row => row.Cells[table.ItemColumn] is "0" or "1"))
        {
            throw table.Error("needs a column of item names and then a column for each factor");
        }
        bool[,] free = new bool[table.Rows.Count, factors.Count];
        for (int item = 0; item < table.Rows.Count; item++)
        {
            for (int factor = 0; factor < factors.Count; factor++)
            {
                string cell = table.Rows[item].Cells[factors[factor]];
                free[item, factor] = CellToken.Of(cell) switch
                {
                    int token and (0 or 1) => token == 1,
                    int token and >= CellToken.FirstWord and < CellToken.Coded =>
                        (token - CellToken.FirstWord) % 2 == 1,
                    _ when cell is "" or "x" or "X" => cell.Length > 0,
                    _ =>
                        throw table.Error(
                            table.Rows[item], factors[factor],
                            "is neither 1 (a free loading) nor 0 (a loading fixed at zero)"),
                };
            }
        }
        return new LoadingPattern(table.ItemNames(), factors.ConvertAll(column => table.Names[column]), free);
    }

    /// <summary>
    /// Reads item parameters from the columns <c>item</c>, <c>intercept</c> (or <c>intercept1</c>, <c>intercept2</c>,
    /// …) and <c>F1</c>, <c>F2</c>, …, and if present <c>lower</c>, <c>upper</c> and <c>categories</c>. The layouts of
    /// mirt (<c>a1, d, g, u</c>) and of textbooks (<c>a, b, c</c>) are read too. Other columns are ignored.
    /// </summary>
    /// <exception cref="InvalidInputException">The file is missing or malformed.</exception>
    public static IReadOnlyList<ItemParameters> ReadParameters(string path) => new ParameterTable(path).Items;

    /// <summary>
    /// Reads the correct answers: a row of item and answer for each item, a row of item names over a row of answers, or
    /// the answers alone in the order of the items.
    /// </summary>
    /// <returns>A value for <see cref="ReadOptions.Key"/>.</returns>
    /// <exception cref="InvalidInputException">The file is missing or malformed.</exception>
    public static IReadOnlyDictionary<string, string> ReadKey(string path) => ReadKey((TableSource)path);

    internal static IReadOnlyDictionary<string, string> ReadKey(TableSource source)
    {
        static Dictionary<string, string> Pairs(IEnumerable<string> names, string[] answers) =>
            names.Zip(answers).Where(pair => pair.Second.Length > 0 && !ColumnNames.IsId(pair.First))
                .DistinctBy(pair => pair.First).ToDictionary();

        var table = new SideTable(source, KeyNames);
        if (source.IsInItemOrder)
        {
            return table.Rows.Find(row => row.Cells.Contains("")) is { } gap
                ? throw table.Error(gap, Array.IndexOf(gap.Cells, ""), "is not an answer")
                : new OrderedKey([.. table.Rows.SelectMany(row => row.Cells)]);
        }
        if (table is { IsNamed: true, HasUsualNames: false, Rows: [var beneath] })
            return Pairs(table.Names, beneath.Cells);
        if (table.Names.Count == 1 || !table.IsNamed && table.Rows is [{ Cells: var only }]
            && only.All(cell => cell.Length == 1))
        {
            string[] listed = [.. table.Rows.SelectMany(row => row.Cells)];
            return new OrderedKey(listed is [string run] ? [.. run.Select(answer => $"{answer}")] : listed);
        }
        if (!table.IsNamed && table.Rows is [var names, var answers]
            && (table.Names.Count > 2 || names.Cells is [_, { Length: > 1 }] && answers.Cells[0].Length == 1))
        {
            return Pairs(names.Cells, answers.Cells);
        }
        int column = table.ValueColumn(KeyNames);
        return table.ItemNames().Zip(table.Rows.Select(row => row.Cells[column].Length > 0
            ? row.Cells[column]
            : throw table.Error(row, column, "is not an answer"))).ToDictionary();
    }

    /// <summary>The items' wording, by name.</summary>
    internal static IReadOnlyDictionary<string, string> ReadLabels(
        TableSource source, IReadOnlyList<string>? itemNames = null)
    {
        var table = new SideTable(source, LabelNames, itemNames);
        int column = table.Find(LabelNames) < 0 && table.ValueColumns.Count > 1
            ? table.ValueColumns[0]
            : table.ValueColumn(LabelNames);
        return table.ItemNames().Zip(table.Rows.Select(row => SpreadsheetText.Unguard(row.Cells[column])))
            .Where(pair => pair.Second.Length > 0).ToDictionary();
    }

    /// <summary>
    /// Loadings to rotate towards, in the items' order. Empty cells, and items without a row, are free: NaN.
    /// </summary>
    internal static Matrix ReadTarget(TableSource source, IReadOnlyList<string> itemNames)
    {
        var table = new SideTable(source, null, itemNames);
        TextRow?[] rows = table.RowsOf(itemNames);
        // A fit's own items.csv will do as a target.
        List<int> factors =
            table.Find("intercept", "intercept1") >= 0 ? ParameterTable.Loadings(table) : table.ValueColumns;
        RefuseUnknown(table, rows);
        var target = new Matrix(itemNames.Count, factors.Count);
        for (int item = 0; item < rows.Length; item++)
        {
            for (int factor = 0; factor < factors.Count; factor++)
                target[item, factor] = rows[item] is { } row ? table.Number(row, factors[factor]) : double.NaN;
        }
        return target;
    }

    /// <summary>An asymptote for each item, in the items' order; 0 or 1 where the file gives none.</summary>
    internal static double[] ReadAsymptotes(TableSource source, IReadOnlyList<string> itemNames, bool upper)
    {
        var table = new SideTable(source, [.. LowerNames, .. UpperNames, "value", "asymptote"], itemNames);
        int column = table.ValueColumn(upper ? UpperNames : LowerNames);
        if (table.Find(upper ? LowerNames : UpperNames) == column)
            throw table.Error($"has no column named '{(upper ? "upper" : "lower")}'");
        TextRow?[] rows = table.RowsOf(itemNames);
        RefuseUnknown(table, rows);
        return [.. rows.Select(row => table.Probability(row, column, upper ? 1 : 0))];
    }

    /// <summary>A misspelt name would silently leave its item at the default.</summary>
    private static void RefuseUnknown(SideTable table, TextRow?[] rows)
    {
        if (rows.Contains(null) && table.Rows.Except(rows).FirstOrDefault() is { } unknown)
            throw table.Error(unknown, table.ItemColumn, "is not an item in the data");
    }
}
