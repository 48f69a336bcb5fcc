using System.Collections.Immutable;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Reads tables of responses: delimited or fixed-width text, Excel, Parquet and JSON Lines, wide or long, gzipped or
/// not.
/// </summary>
public static class ResponseFile
{
    /// <summary>Reads a whole file, telling its format, layout and coding from its content.</summary>
    /// <param name="path">The file, or <c>-</c> for standard input.</param>
    /// <param name="options">Settles what the file leaves open.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <returns>Binary items as 0 and 1 whatever their coding, and rating scales as their own numbers.</returns>
    /// <exception cref="InvalidInputException">The file is missing, malformed or ambiguous.</exception>
    public static ResponseMatrix Read(
        string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Load(path, options ?? new ReadOptions(), cancellation).Responses;
    }

    internal static LoadedResponses Load(string path, ReadOptions options, CancellationToken cancellation = default) =>
        LoadShare([path], options, RankGroup.Alone, cancellation);

    /// <summary>
    /// Reads this rank's people from files that continue one another. All else in the result is the same on
    /// every rank, and so is any exception.
    /// </summary>
    internal static LoadedResponses LoadShare(
        IReadOnlyList<string> paths, ReadOptions options, RankGroup ranks, CancellationToken cancellation = default)
    {
        options.Validate();
        using WorkerPool pool = WorkerPool.Rent(options.Threads, cancellation);
        if (ranks.Size == 1)
        {
            var reading = new Reading(paths, options, null, cancellation);
            reading.ReadFiles(0, paths.Count, pool);
            return Finish(reading, reading, null, 0, pool);
        }
        Reading own = ShareReader.Read(paths, options, ranks, pool, cancellation);
        Reading whole = own.Pool(ranks, out int[] columnOf);
        long peopleBefore = ranks.PeopleBefore(own.Pages.Sum(page => page.Ends.Length));
        LoadedResponses? loaded = null;
        ranks.Together(() => loaded = Finish(own, whole, columnOf, peopleBefore, pool));
        return loaded!;
    }

    private static LoadedResponses Finish(
        Reading own, Reading whole, int[]? columnOf, long peopleBefore, WorkerPool pool)
    {
        ColumnSet columns = whole.Columns;
        List<string> notes = whole.Notes;
        if (whole.People == 0)
            throw new InvalidInputException("The file has a header but no rows of responses.");
        columns.CheckNamesFound(whole.IdNames.Concat(whole.ExtraColumns), notes);
        if (!whole.IsLong)
            LongSigns.CheckIds(own.Pages, columns);

        ItemCoder?[] coders = CodingChoice.Choose(whole);
        int[] itemOfColumn = new int[coders.Length];
        List<string> items = [], unfit = [];
        List<ItemCoder> itemCoders = [];
        for (int column = 0; column < coders.Length; column++)
        {
            itemOfColumn[column] = coders[column] is null ? -1 : items.Count;
            (coders[column] is null ? unfit : items).Add(columns.Names[column]);
            if (coders[column] is { } coder)
                itemCoders.Add(coder);
        }
        var plan = new ItemPlan(whole, coders, itemOfColumn);
        if (items.Count == 0 || unfit.Count > 0 && plan.Responses == 0 || unfit.Count > 3 + 2 * items.Count)
            throw NoItems(whole, unfit);
        plan.Apply(own.Pages, columnOf, pool);

        if (whole.Repeats > 0)
        {
            notes.Add(
                $"Dropped {Phrases.Count(whole.Repeats, "repeated response")}, "
                + $"keeping the {(columns.Options.Duplicates == DuplicateRule.First ? "first" : "last")} of each.");
        }
        if (columns.Options.Key is not null)
            NoteKeyDoubts(whole, coders, notes);
        var coding = new ResponseCoding(
            ImmutableArray.Create(itemCoders.ConvertAll(coder => coder.Coding).ToArray()), [.. columns.MissingCodes]);
        string description = whole.Describe(
            items.Count, plan.Responses, ItemCoder.Describe(itemCoders),
            [.. columns.SetAside, .. unfit, .. whole.ExtraColumns, .. columns.Unwanted]);
        ResponseMatrix responses = own.TakeMatrix(items.AsReadOnly(), peopleBefore, coding);
        if (own == whole && !whole.IsLong)
            NoteRowDoubts(responses, hasIds: whole.IdNames.Count > 0, notes);
        return new LoadedResponses(responses, description, notes, plan.LargestValue > 1);
    }

    private static void NoteRowDoubts(ResponseMatrix responses, bool hasIds, List<string> notes)
    {
        const int IdsCompared = 20_000;
        var seen = new HashSet<string>();
        if (!hasIds && responses.Count(responses.People - 1) == 0)
        {
            notes.Add(
                "The file ends in empty rows; as it has no ids to tell them from blank rows, "
                + "they were kept as people with no response.");
        }
        if (hasIds
            && responses.PersonIds.Take(IdsCompared)
                .FirstOrDefault(id => id.Length > 0 && !seen.Add(id)) is { } repeated)
        {
            notes.Add(
                $"The id {Phrases.Quote(repeated)} is on more than one row; each row was read as a person of its own.");
        }
    }

    private static void NoteKeyDoubts(Reading reading, ItemCoder?[] coders, List<string> notes)
    {
        CellTally tally = reading.Tally;
        void Note(Func<int, ItemCoder, bool> applies, string before, string after)
        {
            string[] names =
            [
                .. reading.Columns.Names.Where((_, column) =>
                    coders[column] is { Coding.Key: not null } coder && applies(column, coder)),
            ];
            if (names.Length > 0)
                notes.Add(before + Phrases.List(names) + after);
        }

        Note(
            (column, coder) => !tally.Tokens.Exists(token => tally.Count(column, token) > 0 && coder.Value(token) == 1),
            "Nobody gave the key's answer to ", ".");
        Note(
            (column, coder) => tally.Count(column, 9) > 0 && coder.Value(9) == 0, "9 was scored as a wrong answer to ",
            $"; if it means no response, add {Setting.Missing.Named("9")}.");
    }

    private static InvalidInputException NoItems(Reading reading, List<string> unfit)
    {
        if (unfit.Count == 0)
        {
            return new InvalidInputException(
                $"The file has no column of responses; name the items with {Setting.Items.Named()}.");
        }
        int column = reading.Columns.Names.IndexOf(unfit[^1]);
        string example = reading.Tally.Others(column) is { } cells
            ? $" (r{reading.Places.Describe(cells.FirstPlace)[1..]}, "
                + $"column {Phrases.Quote(unfit[^1])} holds {Phrases.Quote(cells.FirstText)})"
            : $", among them {Phrases.Quote(unfit[^1])}";
        return new InvalidInputException(
            $"Most columns do not hold responses{example}; give {Setting.Key.Named()} for answers to be scored, "
            + $"{Setting.Categories.Named()} for the points of a scale, {Setting.Layout.Named("long")} for one "
            + $"response a row, or {Setting.Items.Named()} to pick the columns.");
    }
}
