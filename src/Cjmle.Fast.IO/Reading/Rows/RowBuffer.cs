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
    private uint[] entries = [];
    private int used;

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
        tally.Add(entries.AsSpan(used, count), place);
        Ends.Add(used += count);
        if (id is not null)
            Ids.Add(id);
    }

    public void Clear()
    {
        Ends.Clear();
        Ids.Clear();
        Facts.Clear();
        used = 0;
    }
}
