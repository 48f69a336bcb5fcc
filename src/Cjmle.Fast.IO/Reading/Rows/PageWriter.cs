using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Joins batches of rows into pages that are large enough for huge pages of memory.</summary>
internal sealed class PageWriter
{
    private readonly List<PersonPage> pages = [];
    private readonly List<int> ends = [];
    private readonly List<string> ids = [];
    private readonly List<string?> facts = [];
    private uint[] entries = [];
    private int used;

    /// <summary>
    /// Moves the rows out of <paramref name="rows"/>. About <paramref name="timesAsMany"/> as many entries are expected
    /// in all from here on.
    /// </summary>
    public void Take(RowBuffer rows, double timesAsMany)
    {
        int count = rows.Entries.Length;
        if (count > entries.Length - used)
        {
            EndPage();
            entries = LargeMemory.Allocate<uint>(count + (int)(1.02 * count * (timesAsMany - 1)));
        }
        rows.Entries.CopyTo(entries.AsSpan(used));
        foreach (int end in rows.Ends)
            ends.Add(used + end);
        ids.AddRange(rows.Ids);
        facts.AddRange(rows.Facts);
        used += count;
        rows.Clear();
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
                Facts = facts.ToArray(),
            });
        }
        ends.Clear();
        ids.Clear();
        facts.Clear();
        used = 0;
    }
}
