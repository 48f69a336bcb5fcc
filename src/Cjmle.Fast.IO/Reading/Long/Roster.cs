using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>A run of people: their ids as first spelt, and the facts about them.</summary>
/// <param name="first">The number of the first person.</param>
/// <param name="count">How many they are.</param>
/// <param name="factColumns">See <see cref="PersonColumns.Find"/>.</param>
internal sealed class Roster(int first, int count, int[] factColumns)
{
    private const int SmallestPage = 1 << 16, LargestPage = 1 << 21;

    /// <summary>Their memory is not worth giving back early.</summary>
    private const int FewWords = 1 << 22;

    private readonly string?[] facts = new string[(long)count * factColumns.Length];

    public string[] Ids { get; } = new string[count];

    public int[] FactColumns => factColumns;

    /// <summary>Empty if no row gave it. People count from 0 here.</summary>
    public string Fact(int person, int column) => facts[(long)person * factColumns.Length + column] ?? "";

    /// <summary>False if the person has another value.</summary>
    public bool TryAddFact(int person, int column, string value) =>
        PersonCells.TryMerge(ref facts[(long)person * factColumns.Length + column], value);

    /// <summary>
    /// Deals the people their responses. Null at a repeat that is refused. Sorting each piece by page first keeps
    /// both steps within the cache, and lets each page be made by one thread.
    /// </summary>
    public List<PersonPage>? ToPages(List<Runs> pieces, ColumnSet columns, WorkerPool pool, out long repeats)
    {
        long words = 1;
        foreach (Runs piece in pieces)
            words += piece.Length;
        long wordsEach = columns.Options.Scaled((int)Math.Clamp(words / (4 * pool.Threads), SmallestPage, LargestPage));
        int each = (int)Math.Clamp(count * wordsEach / words, 1, Math.Max(1, count));
        var pages = new PersonPage?[(count + (long)each - 1) / each];
        Runs.CutAll(pieces, first, each, pages.Length, pool);

        var sorters = new PageSorter?[pool.Threads];
        pool.Run(pages.Length, (page, worker) => pages[page] = ToPage(
            pieces.ConvertAll(piece => piece.Part(page)), page * each, Math.Min(each, count - page * each),
            sorters[worker] ??= new PageSorter(columns), releases: words > columns.Options.Scaled(FewWords)));
        repeats = 0;
        foreach (PageSorter? sorter in sorters)
            repeats += sorter?.Repeats ?? 0;
        return Array.Exists(pages, page => page is null) ? null : new List<PersonPage>(pages!);
    }

    private PersonPage? ToPage(List<Runs> parts, int start, int people, PageSorter sorter, bool releases)
    {
        int[] next = new int[people];
        parts.ForEach(part => part.Count(first + start, next));
        int total = 0;
        for (int person = 0; person < people; person++)
            (next[person], total) = (total, checked(total + next[person]));
        uint[] entries = LargeMemory.Allocate<uint>(total);
        double[] times = parts.Exists(part => part.Stride > 1) ? GC.AllocateUninitializedArray<double>(total) : [];
        parts.ForEach(part => part.Deal(first + start, next, entries, times));
        if (releases)
            parts.ForEach(part => LargeMemory.Release(part.Words));

        string[] ids = new string[people];
        string?[] cells = new string[people * factColumns.Length];
        for (int person = 0, cell = 0; person < people; person++)
        {
            ids[person] = SpreadsheetText.Unguard(Ids[start + person]);
            for (int column = 0; column < factColumns.Length; column++)
                cells[cell++] = factColumns[column] < 0 ? null : Fact(start + person, column);
        }
        var page = new PersonPage(entries, next, ids) { Facts = cells };
        return sorter.TrySort(page, times) ? page : null;
    }
}
