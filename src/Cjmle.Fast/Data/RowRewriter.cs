using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>
/// Copies one person's entries to <paramref name="target"/>, changed or thinned out, and returns how many it wrote.
/// </summary>
internal delegate int RowRewrite(int person, ReadOnlySpan<uint> row, Span<uint> target);

/// <summary>Derives one response matrix from another, in parallel.</summary>
internal static class RowRewriter
{
    private const int EntriesPerPage = 1 << 18;

    public static ResponseMatrix Rewrite(ResponseMatrix responses, RowRewrite rewrite, WorkerPool pool)
    {
        List<int> firsts = [0];
        for (int person = 1; person <= responses.People; person++)
        {
            if (person == responses.People || responses.Offset(person) - responses.Offset(firsts[^1]) >= EntriesPerPage)
                firsts.Add(person);
        }
        var pages = new RowPage[firsts.Count - 1];
        pool.Run(pages.Length, (page, _) =>
        {
            int first = firsts[page], used = 0;
            int[] ends = new int[firsts[page + 1] - first];
            uint[] entries = GC.AllocateUninitializedArray<uint>(
                (int)(responses.Offset(firsts[page + 1]) - responses.Offset(first)));
            for (int at = 0; at < ends.Length; at++)
                ends[at] = used += rewrite(first + at, responses.Row(first + at), entries.AsSpan(used));
            pages[page] = new RowPage(entries, ends);
        });
        return new ResponseMatrix(pages, responses.ItemNames, responses.PersonIds, responses.Coding)
            .WithPeople(responses.PersonData, responses.Background);
    }

    /// <summary>These rows, in this order. One may come more than once.</summary>
    public static ResponseMatrix Pick(ResponseMatrix responses, int[] rows, WorkerPool? pool = null)
    {
        List<(int First, int End, int Entries)> parts = [];
        for (int first = 0, end = 0; first < rows.Length; first = end)
        {
            int entries = 0;
            while (end < rows.Length && entries < EntriesPerPage)
                entries += responses.Count(rows[end++]);
            parts.Add((first, end, entries));
        }
        var pages = new RowPage[parts.Count];
        (pool ?? WorkerPool.Inline).Run(pages.Length, (page, _) =>
        {
            (int first, int end, int size) = parts[page];
            (uint[] entries, int[] ends) = (GC.AllocateUninitializedArray<uint>(size), new int[end - first]);
            for (int at = 0, used = 0; at < ends.Length; at++)
            {
                responses.Row(rows[first + at]).CopyTo(entries.AsSpan(used));
                ends[at] = used += responses.Count(rows[first + at]);
            }
            pages[page] = new RowPage(entries, ends);
        });
        IReadOnlyList<string> ids = PickedList.Of(responses.PersonIds, rows);
        return new ResponseMatrix(pages, responses.ItemNames, ids, responses.Coding) { Warnings = responses.Warnings }
            .WithPeople(responses.PersonData?.Pick(rows), responses.Background?.Pick(rows));
    }
}
