namespace Cjmle.Fast.IO;

/// <summary>One row's cells, without quotes or the blanks around them.</summary>
internal abstract class Cells
{
    public abstract int Count { get; }

    public abstract ReadOnlySpan<char> this[int at] { get; }

    /// <summary>The column of each cell, where a row holds only some of the columns.</summary>
    public virtual int[]? Columns => null;

    public ReadOnlySpan<char> InColumn(int column)
    {
        int at = Columns is { } columns ? Array.IndexOf(columns, column) : column;
        return at < 0 ? [] : this[at];
    }

    public bool IsEmptyFrom(int first)
    {
        while (first < Count && this[first].IsEmpty)
            first++;
        return first >= Count;
    }

    public string[] ToArray()
    {
        string[] cells = new string[Count];
        for (int at = 0; at < cells.Length; at++)
            cells[at] = this[at].ToString();
        return cells;
    }
}

/// <summary>A file of any format as a header and a run of rows. Its cells are those of the row read last.</summary>
internal abstract class Table : Cells, IDisposable
{
    /// <summary>Such as "comma-separated text".</summary>
    public abstract string Format { get; }

    public abstract TableHeader Header { get; }

    /// <summary>The row's number as an editor or a spreadsheet shows it.</summary>
    public abstract long Row { get; }

    /// <summary>What was passed over or assumed, complete once the rows are read.</summary>
    public virtual IEnumerable<ReadNote> Notes => Header.Notes;

    public abstract bool Read();

    public abstract void Dispose();
}

/// <summary>A row kept as strings.</summary>
/// <param name="Number">Its number in the file.</param>
/// <param name="Cells">Its cells.</param>
/// <param name="Columns">See <see cref="Cells.Columns"/>.</param>
internal sealed record TextRow(long Number, string[] Cells, int[]? Columns = null)
{
    /// <summary>More than one where a quoted cell holds line ends.</summary>
    public int Lines { get; init; } = 1;

    public bool StartsQuoted { get; init; }
}
