using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Stops a table in long form whose names do not show it from being read as wide.</summary>
internal static class LongSigns
{
    private const int MostColumns = 12, MostItems = 6, RowsForEachId = 4;

    /// <summary>Judges by the first rows. <paramref name="usable"/> are the columns other than row numbers.</summary>
    public static void CheckSample(TableHeader header, List<int> usable, string noun)
    {
        if (usable.Count is < 3 or > MostColumns)
            return;
        if (usable.Count == 3
            && LooksLong(header.Sample.ConvertAll(row => new[] { row[usable[0]], row[usable[1]], row[usable[2]] })))
        {
            throw new InvalidInputException(
                $"The three columns look like person, item and response; "
                + $"say so with {Setting.Layout.Named("long")}, or else give {Setting.Layout.Named("wide")}.");
        }
        for (int outer = 0; outer < 3; outer++)
        {
            if (!ComesInRuns(header, usable[outer]))
                continue;
            for (int inner = 0; inner < 3; inner++)
            {
                // Beside so few other columns, an inner one that has yet to start again is enough.
                if (inner != outer
                    && VariesWithin(
                        header, usable[outer], usable[inner], mustRepeat: usable.Count > 5 || inner < outer))
                {
                    throw Refuse(
                        noun,
                        $"{Phrases.Quote(header.Names[usable[outer]])} repeats while "
                        + $"{Phrases.Quote(header.Names[usable[inner]])} varies");
                }
            }
        }
    }

    /// <summary>
    /// Judges a table that was read as wide by how often its first ids come again, whatever the order of its rows.
    /// </summary>
    public static void CheckIds(List<PersonPage> pages, ColumnSet columns)
    {
        const int Followed = 20, MostRows = 2_000_000;
        if (columns.Names.Count > MostItems
            || columns.Options is not { Layout: ResponseLayout.Auto, Items.Count: 0, Key: null, Anchors: null })
        {
            return;
        }
        var first = new HashSet<string>();
        int rows = 0;
        foreach (string id in pages.SelectMany(page => page.Ids ?? []).Take(MostRows))
        {
            if (id.Length > 0 && (first.Contains(id) || first.Count < Followed && first.Add(id)))
                rows++;
        }
        if (rows >= Math.Max(Followed, first.Count * (columns.Names.Count > 3 ? RowsForEachId : 2)))
        {
            throw Refuse(
                columns.Noun,
                $"ids such as {Phrases.Quote(first.First())} are on several rows each, "
                + $"beside only {Phrases.List(columns.Names)}");
        }
    }

    private static InvalidInputException Refuse(string noun, string sign) =>
        new(
            $"The {noun} looks like one response a row, since {sign}; say so with {Setting.Layout.Named("long")} and "
            + $"name the columns with {Setting.Id.Named()}, {Setting.ItemColumn.Named()} and "
            + $"{Setting.ResponseColumn.Named()}, or else give {Setting.Layout.Named("wide")}.");

    private static bool ComesInRuns(TableHeader header, int column)
    {
        List<string[]> rows = header.Sample;
        var seen = new HashSet<string>();
        for (int at = 0; at < rows.Count; at++)
        {
            if ((at == 0 || rows[at][column] != rows[at - 1][column])
                && (rows[at][column].Length == 0 || !seen.Add(rows[at][column])))
            {
                return false;
            }
        }
        return rows.Count >= 12 && RowsForEachId * seen.Count <= rows.Count && !IsCovariate(header.Names[column]);
    }

    private static bool VariesWithin(TableHeader header, int outer, int inner, bool mustRepeat)
    {
        List<string[]> rows = header.Sample;
        string name = header.Names[inner];
        if (IsCovariate(name) || ColumnNames.IsId(name) || RepeatsPair(rows, outer, inner))
            return false;
        return 3 * rows.DistinctBy(row => row[inner]).Count() <= 2 * rows.Count || !mustRepeat && rows.Count >= 25;
    }

    private static bool RepeatsPair(List<string[]> rows, int one, int other)
    {
        var seen = new HashSet<string>();
        return !rows.TrueForAll(row => seen.Add(Phrases.Number(row[one].Length) + " " + row[one] + row[other]));
    }

    private static bool IsCovariate(string name) =>
        ColumnNames.IsCovariate(name) || ColumnNames.IsLikelyCovariate(name);

    /// <summary>
    /// The first two cells are never the same pair twice, though neither is an id with a response beside it.
    /// </summary>
    private static bool LooksLong(List<string[]> rows)
    {
        bool IsResponses(int column) =>
            rows.TrueForAll(row =>
                CellToken.Of(row[column]) is <= 10 or (> ResponseMatrix.MaxValue and not CellToken.Other));

        if (rows.Count < 4 || !IsResponses(2) || RepeatsPair(rows, 0, 1))
            return false;
        return rows.DistinctBy(row => row[0]).Count() < rows.Count
            ? rows.Count >= 25 || !IsResponses(0) || !IsResponses(1)
            : rows.TrueForAll(row => CellToken.Of(row[1]) == CellToken.Other);
    }
}
