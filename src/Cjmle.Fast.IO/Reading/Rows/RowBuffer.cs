namespace Cjmle.Fast.IO;

/// <summary>A <see cref="RowPage"/> with its people's ids, or null where the file has none.</summary>
internal sealed record PersonPage(uint[] Entries, int[] Ends, string[]? Ids);

/// <summary>Gathers one thread's rows and tallies them, and hands them over in pages of exactly their size.</summary>
internal sealed class RowBuffer(CellTally tally)
{
    private readonly List<int> ends = [];
    private readonly List<string> ids = [];
    private uint[] entries = [];
    private int used;

    public CellTally Tally => tally;

    public bool IsFull => used >= 1 << 20 || ends.Count >= 1 << 14;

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
        ends.Add(used += count);
        if (id is not null)
            ids.Add(id);
    }

    public PersonPage TakePage()
    {
        var page = new PersonPage(GC.AllocateUninitializedArray<uint>(used), ends.ToArray(), ids.Count > 0 ? ids.ToArray() : null);
        Array.Copy(entries, page.Entries, used);
        ends.Clear();
        ids.Clear();
        used = 0;
        return page;
    }
}
