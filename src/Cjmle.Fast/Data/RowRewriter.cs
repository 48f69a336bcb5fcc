namespace Cjmle.Fast;

/// <summary>Copies one person's entries to <paramref name="target"/>, changed or thinned out, and returns how many it wrote.</summary>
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
            uint[] entries = GC.AllocateUninitializedArray<uint>((int)(responses.Offset(firsts[page + 1]) - responses.Offset(first)));
            for (int at = 0; at < ends.Length; at++)
                ends[at] = used += rewrite(first + at, responses.Row(first + at), entries.AsSpan(used));
            pages[page] = new RowPage(entries, ends);
        });
        return new ResponseMatrix(pages, responses.ItemNames, responses.PersonIds, responses.Coding);
    }

    /// <summary>Replaces each value by its position among its item's categories, which must include it. Copies only if that changes anything.</summary>
    public static ResponseMatrix ToCategories(ResponseMatrix responses, IReadOnlyList<ItemParameters> items, WorkerPool pool)
    {
        int width = 0;
        bool changes = false;
        foreach (ItemParameters item in items)
        {
            int span = item.Categories.IsEmpty ? 0 : item.Categories[^1] + 1;
            width = Math.Max(width, span);
            changes |= span > item.Categories.Length;
        }
        if (!changes)
            return responses;

        byte[] positions = new byte[checked(items.Count * width)];
        for (int item = 0; item < items.Count; item++)
        {
            for (int category = 0; category < items[item].Categories.Length; category++)
                positions[item * width + items[item].Categories[category]] = (byte)category;
        }
        return Rewrite(responses, (_, row, target) => Recode(row, target, positions, width), pool);
    }

    private static int Recode(ReadOnlySpan<uint> row, Span<uint> target, byte[] positions, int width)
    {
        for (int at = 0; at < row.Length; at++)
            target[at] = Entry.Pack(Entry.Index(row[at]), positions[Entry.Index(row[at]) * width + Entry.Value(row[at])]);
        return row.Length;
    }
}
