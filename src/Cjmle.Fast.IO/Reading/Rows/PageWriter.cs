using System.Runtime.InteropServices;

namespace Cjmle.Fast.IO;

/// <summary>
/// Joins batches of rows into pages of many megabytes. Most of a large read is the kernel supplying fresh
/// memory, which is several times faster in huge pages, and only a large array can have those.
/// </summary>
internal sealed unsafe class PageWriter
{
    private const int HugePageBytes = 2 << 20;
    private const int AdviseHugePages = 14;

    private static readonly delegate* unmanaged<nint, nint, int, int> Advise = OperatingSystem.IsLinux()
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
        ? (delegate* unmanaged<nint, nint, int, int>)address
        : null;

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
            entries = Allocate(count + (int)(1.02 * count * (timesAsMany - 1)));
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

    private static uint[] Allocate(int length)
    {
        uint[] array = GC.AllocateUninitializedArray<uint>(length);
        fixed (uint* first = array)
        {
            nint start = (nint)first + HugePageBytes - 1 & -HugePageBytes,
                end = (nint)(first + length) & -HugePageBytes;
            // Only advice: a kernel without huge pages refuses it, and nothing is lost.
            if (end > start && Advise is not null)
                _ = Advise(start, end - start, AdviseHugePages);
        }
        return array;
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
