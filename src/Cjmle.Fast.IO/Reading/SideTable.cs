using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>A small table with one row for each item, held whole.</summary>
internal sealed class SideTable
{
    private readonly string file;
    private readonly Places places;

    /// <summary>
    /// A header is optional where <paramref name="valueNames"/>, the usual names of the one column of values, are
    /// given. An array gets <paramref name="itemNames"/> as its first column.
    /// </summary>
    public SideTable(TableSource source, string[]? valueNames = null, IReadOnlyList<string>? itemNames = null)
    {
        file = source.Name;
        places = new Places([source], namesFile: true);
        using Table table = source.Open(
            new ReadOptions { HasHeader = source.IsInItemOrder ? null : true, Layout = ResponseLayout.Wide }, default);
        Names = [.. table.Header.Names];
        while (table.Read())
        {
            if (source.IsInItemOrder
                || table.Header.Holds(table, places, Places.OfRow(0, table.Row)) && !table.IsEmptyFrom(0))
            {
                Rows.Add(new TextRow(
                    table.Row,
                    [.. Enumerable.Range(0, Names.Count).Select(column => table.InColumn(column).ToString())]));
            }
        }
        if (source.IsInItemOrder && itemNames is not null)
        {
            if (Rows.Count != itemNames.Count)
            {
                throw Error(
                    $"has {Phrases.Count(Rows.Count, "row")} and no item names, but the data have "
                    + $"{Phrases.Count(itemNames.Count, "item")} ({Phrases.List(itemNames)})");
            }
            Names = source is MemoryData { IsNamed: true } ? ["item", .. Names]
                : valueNames is null ? ["item", .. new NumberedNames("F", Names.Count)]
                : Names.Count == 1 ? ["item", "value"]
                : throw Error("needs one value for each item, or else a table with their names");
            for (int item = 0; item < Rows.Count; item++)
                Rows[item] = Rows[item] with { Cells = [SpreadsheetText.Guard(itemNames[item]), .. Rows[item].Cells] };
        }

        int named = Names.FindIndex(name => ColumnNames.ItemRank(name) == 0);
        named = named >= 0
            ? named
            : Names.FindIndex(name => ColumnNames.ItemRank(name) >= 0
                && valueNames?.Contains(name, StringComparer.OrdinalIgnoreCase) != true);
        ItemColumn = Math.Max(named, 0);
        HasUsualNames = valueNames is null || named >= 0 || Names[0].Length == 0 || Find(valueNames) >= 0;
        IsNamed = HasUsualNames || source.Path is null;
        if (!IsNamed)
            Rows.Insert(0, new TextRow(table.Header.FirstRow - 1, [.. Names]));
        if (Rows.Count == 0)
            throw Error("has a header but no rows");
    }

    public List<string> Names { get; }

    public List<TextRow> Rows { get; } = [];

    public int ItemColumn { get; }

    public bool HasUsualNames { get; }

    /// <summary>False if the first row is among <see cref="Rows"/>.</summary>
    public bool IsNamed { get; }

    /// <summary>The named columns beside the items' names and any remarks.</summary>
    public List<int> ValueColumns =>
    [
        .. Enumerable.Range(0, Names.Count)
            .Where(column =>
                column != ItemColumn && !(IsNamed && ColumnNames.IsIndex(Names[column])) && !HoldsRemarks(column)),
    ];

    /// <summary>The first of these names that a column has, or −1.</summary>
    public int Find(params string[] names) =>
        names.Select(name => Names.FindIndex(own => own.Equals(name, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault(column => column >= 0, -1);

    /// <summary>The column with one of these names, or else the only one there is.</summary>
    public int ValueColumn(string[] names) =>
        Find(names) is >= 0 and int named && named != ItemColumn ? named
        : ValueColumns is [int only] ? only
        : throw Error($"needs a column of item names and a column named '{names[0]}'");

    /// <summary>The rows' item names, all different.</summary>
    public string[] ItemNames()
    {
        var seen = new HashSet<string>();
        return [.. Rows.Select(row =>
        {
            string name = SpreadsheetText.Unguard(row.Cells[ItemColumn]);
            return name.Length == 0 ? throw Error(row, ItemColumn, "is not an item's name")
                : seen.Add(name) ? name
                : throw Error(row, ItemColumn, "has a row already");
        })];
    }

    /// <summary>The row of each of these items, or null.</summary>
    public TextRow?[] RowsOf(IReadOnlyList<string> items)
    {
        var index = new NameIndex(ItemNames());
        index.ReserveExact([.. items]);
        TextRow?[] rows = [.. items.Select(index.Find).Select(at => at < 0 ? null : Rows[at])];
        return rows.Any(row => row is not null)
            ? rows
            : throw Error(
                $"names none of the items, which are {Phrases.List(items)}; its first column should hold their names");
    }

    /// <summary>NaN for a missing value.</summary>
    public double Number(TextRow row, int column) =>
        CellToken.TryNumber(row.Cells[column], out double number) ? number
        : CellToken.Of(row.Cells[column]) == CellToken.Missing ? double.NaN
        : throw Error(row, column, "is not a number");

    public double Probability(TextRow? row, int column, double usual) =>
        (row is null || column < 0 ? double.NaN : Number(row, column)) switch
        {
            double.NaN => usual,
            >= 0 and <= 1 and double value => value,
            _ => throw Error(row!, column, "is not a probability from 0 to 1"),
        };

    public InvalidInputException Error(string problem) => new($"{file} {problem}.");

    public InvalidInputException Error(TextRow row, int column, string problem) =>
        InvalidInputException.Of(
            $"{places.Describe(Places.OfRow(0, row.Number))}, "
            + $"column {(IsNamed ? Phrases.Quote(Names[column]) : column + 1)}: "
            + $"{Phrases.Quote(row.Cells[column])} {problem}.");

    /// <summary>Beside other values, a column of free text, or one so named that holds no value.</summary>
    private bool HoldsRemarks(int column)
    {
        string[] cells = [.. Rows.Select(row => row.Cells[column]).Where(cell => cell.Length > 0)];
        return Names.Count > 2 && !cells.Any(cell => CellToken.TryNumber(cell, out _))
            && (ColumnNames.IsRemark(Names[column]) && !cells.Any(cell => cell is "x" or "X")
                || cells.Length > 0 && cells.All(cell => cell.Length > 1 && CellToken.Of(cell) == CellToken.Other)
                && column > ItemColumn + 1);
    }
}
