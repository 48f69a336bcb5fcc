using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Joins batches of rows into pages that are large enough for huge pages of memory.</summary>
internal sealed class PageWriter
{
    private readonly List<PersonPage> pages = [];
    private readonly List<int> ends = [];
    private readonly List<string> ids = [];
    private uint[] entries = [];
    private int used;

    /// <summary>See <see cref="PersonPage.Facts"/>. Add a row's once there is room for it.</summary>
    public List<string?> Facts { get; } = [];

    /// <summary>
    /// Moves the rows out of <paramref name="rows"/>. About <paramref name="timesAsMany"/> as many entries are expected
    /// in all from here on.
    /// </summary>
    public void Take(RowBuffer rows, double timesAsMany)
    {
        rows.Entries.CopyTo(Reserve(rows.Entries.Length, timesAsMany));
        foreach (int end in rows.Ends)
            ends.Add(used + end);
        ids.AddRange(rows.Ids);
        Facts.AddRange(rows.Facts);
        used += rows.Entries.Length;
        rows.Clear();
    }

    /// <summary>Room for the entries of the next rows, to be written in place.</summary>
    public Span<uint> Reserve(int count, double timesAsMany)
    {
        if (count > entries.Length - used)
        {
            EndPage();
            entries = LargeMemory.Allocate<uint>(count + (int)(1.02 * count * (timesAsMany - 1)));
        }
        return entries.AsSpan(used, count);
    }

    /// <summary>Ends a row whose entries were written in place.</summary>
    public void Commit(int count, string? id)
    {
        ends.Add(used += count);
        if (id is not null)
            ids.Add(id);
    }

    public List<PersonPage> Finish()
    {
        EndPage();
        return pages;
    }

    private void EndPage()
    {
        if (ends.Count > 0)
        {
            pages.Add(new PersonPage(
                used < 0.8 * entries.Length ? entries[..used] : entries, ends.ToArray(),
                ids.Count > 0 ? ids.ToArray() : null)
            {
                Facts = Facts.ToArray(),
            });
        }
        ends.Clear();
        ids.Clear();
        Facts.Clear();
        used = 0;
    }
}
