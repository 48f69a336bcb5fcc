using System.Collections.Immutable;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>A table's columns, and the first of its rows, by which their roles are judged.</summary>
/// <param name="Names">Empty for a column without a name. In JSON Lines the list grows as rows are read.</param>
/// <param name="Sample">The first rows, each with a cell for every name.</param>
internal sealed record TableHeader(List<string> Names, List<string[]> Sample)
{
    public const int SampleRows = 60;

    /// <summary>False where the file has no header and the names are made up.</summary>
    public bool IsNamed { get; init; } = true;

    /// <summary>Whether it is wide and has no column of ids, unless the user says otherwise.</summary>
    public bool IsArray { get; init; }

    public long FirstRow { get; init; } = 1;

    /// <summary>The empty cells that may follow the last column.</summary>
    public int Padding { get; init; }

    /// <summary>Columns that the format itself shows not to be items.</summary>
    public HashSet<string> NotItems { get; init; } = [];

    /// <summary>Columns that the format shows to be categories, even if they look like numbers.</summary>
    public HashSet<string> Categorical { get; init; } = new(StringComparer.OrdinalIgnoreCase);

    public List<ReadNote> Notes { get; init; } = [];

    /// <summary>The column that the format marks as the rows' index.</summary>
    public string? IndexColumn { get; init; }

    /// <summary>What a statistics package's file says of its columns, by name.</summary>
    public Dictionary<string, ColumnLabels> Labels { get; init; } = [];

    /// <summary>The position of the column that an option names.</summary>
    public int Find(string name, Setting setting)
    {
        int column = Names.IndexOf(name);
        if (column < 0)
            column = Names.FindIndex(other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
        return column >= 0
            ? column
            : throw new InvalidInputException(
                $"{setting.AsSubject()} names {Phrases.Quote(name)}, but the columns are {Phrases.List(Names)}.");
    }

    /// <summary>False for a blank line or a code fence.</summary>
    /// <exception cref="InvalidInputException">The row has too few cells or too many.</exception>
    public bool Holds(Cells row, Places places, long place)
    {
        int width = Names.Count;
        if (row.Count == width || row.Columns is not null || row.Count == width + Padding && row.IsEmptyFrom(width))
            return true;
        if (row.IsEmptyFrom(0) || row.Count == 1 && row[0].StartsWith("```"))
            return false;
        string where = row.Count < width
            ? $"it ends before column {Phrases.Quote(Names[row.Count])}"
            : $"it goes on after column {Phrases.Quote(Names[^1])}";
        throw InvalidInputException.Of(
            $"{places.Describe(place)} has {Phrases.Count(row.Count, "cell")}, "
            + $"but the table has {Phrases.Count(width, "column")}: {where}.");
    }

    /// <summary>Whether a column's first cells are all different, and not just a few different responses.</summary>
    public static bool LooksLikeIds(List<string[]> rows, int column)
    {
        var seen = new HashSet<string>();
        bool anyResponse = false, counts = true;
        double previous = double.NaN;
        foreach (string[] row in rows)
        {
            string cell = row[column];
            bool isNumber = CellToken.TryNumber(cell, out double number);
            if (cell.Length == 0 || !seen.Add(cell) || isNumber && !double.IsInteger(number))
                return false;
            anyResponse |= cell.Length == 1 || CellToken.Of(cell) != CellToken.Other && cell[0] != '0';
            counts &= seen.Count == 1 ? isNumber : number == previous + 1;
            previous = number;
        }
        return rows.Count > 0
            && (!anyResponse || rows.Count >= 12
                || counts && rows.Count >= 3 && previous > LargestResponse(rows, column));
    }

    /// <summary>The largest small whole number outside one column.</summary>
    public static int LargestResponse(List<string[]> rows, int except)
    {
        int largest = 1;
        foreach (string[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
            {
                if (column != except && CellToken.Of(row[column]) is <= 10 and int value)
                    largest = Math.Max(largest, value);
            }
        }
        return largest;
    }
}

/// <summary>A column's wording, and what its codes stand for.</summary>
internal sealed record ColumnLabels(string Wording, ImmutableArray<ValueLabel> Values);
