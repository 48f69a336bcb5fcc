using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>A <see cref="RowPage"/> with its people's ids, or null where the file has none.</summary>
internal sealed record PersonPage(uint[] Entries, int[] Ends, string[]? Ids)
{
    /// <summary>Row after row, the cells of <see cref="PersonColumns.InData"/>.</summary>
    public string?[] Facts { get; init; } = [];
}

/// <summary>Gathers one thread's rows and tallies them, until a <see cref="PageWriter"/> takes them.</summary>
internal sealed class RowBuffer(CellTally tally)
{
    private const int MostUncounted = 128;

    // The last rows, while they fill the same run of columns, wait to be tallied together.
    private readonly long[] uncountedPlaces = new long[MostUncounted];
    private uint[] entries = [];
    private int used, uncountedRows, uncountedLength, uncountedColumn;

    /// <summary>Complete once the buffer has been cleared.</summary>
    public CellTally Tally => tally;

    public ReadOnlySpan<uint> Entries => entries.AsSpan(0, used);

    public List<int> Ends { get; } = [];

    public List<string> Ids { get; } = [];

    /// <summary>See <see cref="PersonPage.Facts"/>.</summary>
    public List<string?> Facts { get; } = [];

    public PersonCells Cells { get; } = new();

    public bool IsFull => used >= 1 << 20 || Ends.Count >= 1 << 14;

    /// <summary>Room for the next row's entries.</summary>
    public Span<uint> Reserve(int count)
    {
        if (count > entries.Length - used)
            Array.Resize(ref entries, Math.Max(used + count, 2 * entries.Length));
        return entries.AsSpan(used, count);
    }

    public void Commit(int count, string? id, long place)
    {
        int first = count > 0 && Entry.Index(entries[used + count - 1]) - Entry.Index(entries[used]) == count - 1
            ? Entry.Index(entries[used])
            : -1;
        if (first < 0 || first != uncountedColumn || count != uncountedLength || uncountedRows == MostUncounted)
            TallyRows();
        (uncountedPlaces[uncountedRows++], uncountedLength, uncountedColumn) = (place, count, first);
        Ends.Add(used += count);
        if (id is not null)
            Ids.Add(id);
    }

    public void Clear()
    {
        TallyRows();
        Ends.Clear();
        Ids.Clear();
        Facts.Clear();
        used = 0;
    }

    private void TallyRows()
    {
        int count = uncountedRows * uncountedLength;
        if (count > 0)
            tally.AddAlike(entries.AsSpan(used - count, count), uncountedPlaces.AsSpan(0, uncountedRows));
        uncountedRows = 0;
    }
}
