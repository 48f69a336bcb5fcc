using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Reads a table with one person a row. Unless the header grows, threads may share it.</summary>
internal sealed class WideRows
{
    private readonly TableHeader header;
    private readonly ColumnSet columns;
    private readonly Places places;
    private readonly List<int> columnOfCell = [];
    private readonly Dictionary<int, int> cellOfColumn = [];
    private readonly WideRoles roles;

    public WideRows(TableHeader header, ColumnSet columns, Places places)
    {
        (this.header, this.columns, this.places) = (header, columns, places);
        roles = new WideRoles(header, columns);
        FactCells = columns.Options.PersonColumns?.Find(header) ?? [];
        roles.CheckCounts();
        PlaceNewColumns();
    }

    /// <summary>The position of the ids, or −1.</summary>
    public int IdCell => roles.IdCell;

    /// <summary>See <see cref="PersonColumns.Find"/>.</summary>
    public int[] FactCells { get; }

    public TableHeader Header => header;

    /// <summary>The column number of each cell, or <see cref="ColumnSet.LeftOut"/>.</summary>
    public List<int> ColumnOfCell => columnOfCell;

    /// <summary>Whether rows come out sorted by column.</summary>
    public bool IsInOrder { get; private set; } = true;

    /// <summary>The id of a row of totals that was passed over.</summary>
    public string? SummaryRow { get; private set; }

    /// <summary>False for a row that is blank or sums up the others.</summary>
    public bool IsPerson(Cells row, long place)
    {
        PlaceNewColumns();
        if (!header.Holds(row, places, place))
            return false;
        if (IdCell < 0)
            return true;
        ReadOnlySpan<char> id = row.InColumn(IdCell);
        if (!ColumnNames.IsSummary(id))
            return !id.IsEmpty || !row.IsEmptyFrom(0);
        // Only its cells tell a row of totals from a person who has such a name.
        for (int at = 0; at < row.Count; at++)
        {
            if (columnOfCell[row.Columns?[at] ?? at] >= 0 && CellToken.TryNumber(row[at], out double number)
                && (number > 10 || !double.IsInteger(number)
                    || number > 1 && TableHeader.LargestResponse(header.Sample[..^1], IdCell) == 1))
            {
                SummaryRow = id.ToString();
                return false;
            }
        }
        return true;
    }

    public void Add(Cells row, long place, RowBuffer buffer)
    {
        if (IdCell >= 0 && row.InColumn(IdCell).Length > ReadLimits.CellLength)
            throw ReadLimits.LongCell(places.Describe(place));
        int[]? cellColumns = row.Columns;
        int cells = cellColumns?.Length ?? columnOfCell.Count, count = 0;
        Span<uint> entries = buffer.Reserve(cells);
        for (int at = 0; at < cells; at++)
        {
            int column = columnOfCell[cellColumns?[at] ?? at];
            if (column < 0)
                continue;
            ReadOnlySpan<char> cell = row[at];
            if (cell.Length > ReadLimits.CellLength)
                throw ReadLimits.LongCell(places.Describe(place));
            if (cell.IsEmpty)
                continue;
            int token = columns.Token(column, cell);
            if (token < CellToken.Count)
                entries[count++] = Entry.Pack(column, token);
            else if (token == CellToken.Other)
                buffer.Tally.AddOther(column, cell, place);
        }
        if (!IsInOrder || cellColumns is not null)
            Sort(entries[..count], place);
        foreach (int cell in FactCells)
            buffer.Facts.Add(cell < 0 ? null : buffer.Cells.Of(row.InColumn(cell)));
        buffer.Commit(count, IdCell < 0 ? null : SpreadsheetText.Unguard(row.InColumn(IdCell).ToString()), place);
    }

    private void Sort(Span<uint> entries, long place)
    {
        entries.Sort();
        for (int at = 1; at < entries.Length; at++)
        {
            if (Entry.Index(entries[at]) == Entry.Index(entries[at - 1]))
            {
                throw new InvalidInputException(
                    $"{places.Describe(place)} answers item "
                    + $"{Phrases.Quote(columns.Names[Entry.Index(entries[at])])} twice.");
            }
        }
    }

    private void PlaceNewColumns()
    {
        for (int cell = columnOfCell.Count, last = -1; cell < header.Names.Count; cell++)
        {
            string name = header.Names[cell];
            int column = cell == IdCell
                ? ColumnSet.LeftOut
                : columns.Place(
                    name.Length > 0 ? name : $"column {Phrases.Number(cell + 1)} (no name)", roles.SeemsNoItem(cell));
            if (column >= 0 && !cellOfColumn.TryAdd(column, cell))
            {
                string advice =
                    columns.IsInMemory ? "" : $", and a file without names needs {Setting.Header.Named("no")}";
                throw InvalidInputException.Of(
                    $"Columns {cellOfColumn[column] + 1} and {cell + 1} are both named {Phrases.Quote(name)}; each "
                    + $"item needs a name of its own{advice}.");
            }
            IsInOrder &= column < 0 || column > last;
            last = Math.Max(last, column);
            columnOfCell.Add(column);
        }
    }
}
