using System.Collections.Immutable;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Reads tables of responses: delimited or fixed-width text, Excel, Parquet, JSON Lines, SPSS, Stata and SAS, wide or
/// long, gzipped or not.
/// </summary>
public static class ResponseFile
{
    /// <summary>Reads a whole file, telling its format, layout and coding from its content.</summary>
    /// <param name="path">The file, a folder of Parquet parts, or <c>-</c> for standard input.</param>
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

    /// <summary>Reads the rest of a stream, which is left open, as the other overload reads a file.</summary>
    /// <exception cref="InvalidInputException">The content is malformed or ambiguous.</exception>
    public static ResponseMatrix Read(
        Stream stream, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Load("", (options ?? new ReadOptions()) with { Stream = stream }, cancellation).Responses;
    }

    internal static LoadedResponses Load(
        TableSource source, ReadOptions options, CancellationToken cancellation = default) =>
        LoadShare([source], options, RankGroup.Alone, cancellation);

    /// <summary>
    /// Reads this rank's people from files that continue one another, or all those of one table in memory. All else
    /// in the result is the same on every rank, and so is any exception.
    /// </summary>
    internal static LoadedResponses LoadShare(
        IReadOnlyList<TableSource> sources, ReadOptions options, RankGroup ranks,
        CancellationToken cancellation = default)
    {
        options.Validate();
        ranks.Together(() => options = PersonColumns.Resolve(options, null, cancellation));
        using WorkerPool pool = WorkerPool.Rent(options.Threads, cancellation);
        if (ranks.Size == 1)
        {
            Reading reading = new Reading(sources, options, null, cancellation).ReadAll(pool);
            return Finish(reading, reading, null, 0, ranks, pool);
        }
        Reading own = ShareReader.Read(sources, options, ranks, pool, cancellation);
        Reading whole = own.Pool(ranks, out int[] columnOf);
        long peopleBefore = ranks.PeopleBefore(own.Pages.Sum(page => page.Ends.Length));
        LoadedResponses? loaded = null;
        ranks.Together(() => loaded = Finish(own, whole, columnOf, peopleBefore, ranks, pool));
        return loaded!;
    }

    private static LoadedResponses Finish(
        Reading own, Reading whole, int[]? columnOf, long peopleBefore, RankGroup ranks, WorkerPool pool)
    {
        ColumnSet columns = whole.Columns;
        List<ReadNote> notes = whole.Notes;
        if (whole.People == 0)
        {
            throw new InvalidInputException(
                $"The {columns.Noun} has {(columns.IsInMemory ? "" : "a header but ")}no rows of responses.");
        }
        columns.CheckNamesFound(whole.IdNames.Concat(whole.ExtraColumns), notes);
        var association = new Association(own.Pages, columnOf, peopleBefore, whole, ranks);
        HashSet<int> blocked = ColumnBlocks.BesideScores(whole);
        var odd = new OddColumns(whole, blocked, association);
        if (!whole.IsLong)
            ranks.Together(() => LongSigns.CheckIds(own.Pages, columns));
        List<int> open = columns.Where(column => !blocked.Contains(column) && !odd.Dropped.Contains(column));
        Unreadable.CheckNumbers(whole, open);
        ItemCoder?[] coders = CodingChoice.Choose(whole, open, odd.Outsiders);
        List<int> lost = columns.Where(column => !blocked.Contains(column) && coders[column] is null);
        Unreadable.CheckLosses(whole, lost, coders.Count(coder => coder is not null));
        HiddenMissing.Note(whole, coders, association);
        if (columns.IsInMemory)
            LevelOrders.NoteDoubts(whole, coders);

        int[] itemOfColumn = new int[coders.Length];
        List<string> items = [], unfit = [];
        List<ItemCoder> itemCoders = [];
        for (int column = 0; column < coders.Length; column++)
        {
            itemOfColumn[column] = coders[column] is null ? -1 : items.Count;
            (coders[column] is null ? unfit : items).Add(columns.Names[column]);
            if (coders[column] is { } coder)
                itemCoders.Add(Labelled(coder, whole.Labels.GetValueOrDefault(items[^1])));
        }
        var plan = new ItemPlan(whole, coders, itemOfColumn);
        List<string> failed =
            open.FindAll(column => coders[column] is null).ConvertAll(column => columns.Names[column]);
        if (items.Count == 0 || failed.Count > 0 && plan.Responses == 0 || failed.Count > 3 + 2 * items.Count)
            throw Unreadable.NoItems(whole, failed);
        plan.Apply(own.Pages, columnOf, pool);

        ReadDoubts.NoteColumns(whole, lost.ConvertAll(column => columns.Names[column]), items);
        if (columns.Key is not null)
            ReadDoubts.NoteKey(whole, coders, notes);
        var coding = new ResponseCoding(
            ImmutableArray.Create(itemCoders.ConvertAll(coder => coder.Coding).ToArray()), [.. columns.MissingCodes]);
        string description = whole.Describe(
            items.Count, plan.Responses, ItemCoder.Describe(itemCoders),
            [.. columns.SetAside, .. unfit, .. whole.ExtraColumns, .. columns.Unwanted]);
        ResponseMatrix responses = null!;
        ranks.Together(() => responses = own.TakeMatrix(items.AsReadOnly(), peopleBefore, coding));
        PersonColumns.NoteCodes(responses.PersonData, columns.MissingCodes, notes, ranks);
        if (own == whole && !whole.IsLong)
            ReadDoubts.NoteRows(whole, responses);
        responses.Warnings = ReadNote.Warnings(notes);
        Dictionary<string, string> wording = [];
        foreach ((string name, ColumnLabels labels) in whole.Labels)
        {
            if (labels.Wording.Length > 0)
                wording[name] = labels.Wording;
        }
        return new LoadedResponses(
            responses, description, notes.ConvertAll(note => $"{note}"), plan.LargestValue > 1, whole.Shape)
        {
            Wording = wording,
        };
    }

    /// <summary>
    /// With the value labels of the item's own categories, so that a later file may hold those words.
    /// </summary>
    private static ItemCoder Labelled(ItemCoder coder, ColumnLabels? labels)
    {
        bool IsCategory(ValueLabel label) =>
            CellToken.Of(label.Cell) is <= CellToken.MinusOne and int token && coder.Value(token) >= 0;
        return labels is { Values.IsEmpty: false } && !coder.IsFitted
            ? coder with { Coding = coder.Coding with { ValueLabels = [.. labels.Values.Where(IsCategory)] } }
            : coder;
    }
}
