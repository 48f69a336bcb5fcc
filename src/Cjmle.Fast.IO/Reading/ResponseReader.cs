using System.Collections.Immutable;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Reads people to be scored by a model, a batch at a time. Columns are matched to the model's items by name
/// and read with the coding that the model remembers. Memory does not grow with the file, except in long
/// form where a person's rows are not together.
/// </summary>
public sealed class ResponseReader : IDisposable
{
    private readonly FactorModel model;
    private readonly string[] itemNames;
    private readonly Reading reading;
    private readonly Table table;
    private readonly WideRows? rows;
    private readonly WidePages? pages;
    private readonly LongBatches? batches;
    private readonly CancellationToken cancellation;
    private long peopleGiven, responses;
    private bool ended;

    private ResponseReader(
        FactorModel model, Reading reading, Table table, LongColumns? at, CancellationToken cancellation)
    {
        (this.model, this.reading, this.table, this.cancellation) = (model, reading, table, cancellation);
        itemNames = [.. model.Items.Select(item => item.Name)];
        if (reading.Columns.IsInMemory)
        {
            using WorkerPool pool = WorkerPool.Rent(reading.Columns.Options.Threads, cancellation);
            this.reading = reading.ReadAll(pool);
        }
        else if (at is null)
        {
            rows = new WideRows(table.Header, reading.Columns, reading.Places);
            pages = new WidePages(reading, table, rows, 0);
        }
        else
        {
            batches = new LongBatches(reading, table, at);
            this.reading = batches.Reading;
        }
    }

    /// <summary>One line on what has been read so far.</summary>
    public string Description
    {
        get
        {
            ColumnSet columns = reading.Columns;
            string coding = ItemCoder.Describe([.. Coders().Where(coder => coder.Values != ulong.MaxValue)]);
            return reading.Describe(
                columns.Names.Count, responses, coding,
                [.. columns.SetAside, .. reading.ExtraColumns, .. columns.Unwanted]);
        }
    }

    /// <summary>Warnings about what has been read so far, such as columns that the model does not know.</summary>
    public IReadOnlyList<string> Notes => [.. Warnings.Select(warning => warning.ToString())];

    /// <summary>The same, with their codes.</summary>
    public ImmutableArray<FitWarning> Warnings
    {
        get
        {
            ColumnSet columns = reading.Columns;
            List<ReadNote> notes = [.. reading.Notes];
            void Note(string code, List<string> names, string text)
            {
                if (names.Count > 0)
                    notes.Add(new(code, $"{text}: {Phrases.List(names)}."));
            }
            bool IsMerged(int column) => model.Items[columns.ModelItem(column)] is { IsEstimated: true } item
                && reading.Tally.TokensOf(column)
                .Exists(token => !item.Categories.Contains(columns.Coder(column)!.Value(token)));

            Note(
                "unseen-categories", [.. columns.Names.Where((_, column) => IsMerged(column))],
                "A category that nobody gave these items in the fit is scored as its neighbour");

            Note(
                "unknown-items", columns.SetAside,
                $"These {(reading.IsLong ? "items" : "columns")} are not in the model and were left out");
            Note(
                "absent-items", [.. itemNames.Except(columns.Names)],
                $"These items of the model are not in the {columns.Noun} and count as unanswered");
            Note(
                "unestimated-items",
                [
                    .. columns.Names.Where((_, column) => !model.Items[columns.ModelItem(column)].IsEstimated
                    && reading.Tally.Tokens.Exists(token => reading.Tally.Count(column, token) > 0)),
            ], "Nobody answered these items in the fit, so responses to them were left out");
            return ReadNote.Warnings(notes);
        }
    }

    /// <summary>What was assumed, where that is no cause for a warning.</summary>
    internal IEnumerable<string> Remarks => reading.Notes.Where(note => note.Code == "").Select(note => $"{note}");

    /// <summary>Complete after the first batch.</summary>
    internal TableShape Shape => reading.Shape;

    /// <summary>Opens a file in any form that <see cref="ResponseFile"/> takes.</summary>
    /// <param name="path">The file, or <c>-</c> for standard input.</param>
    /// <param name="model">Gives the items and their coding.</param>
    /// <param name="options">
    /// Settles what the file leaves open. A key or categories given here replace the model's.
    /// </param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="InvalidInputException">
    /// The file is missing or malformed, or has none of the model's items.
    /// </exception>
    public static ResponseReader Open(
        string path, FactorModel model, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(model);
        return Open((TableSource)path, model, options ?? new ReadOptions(), cancellation);
    }

    /// <summary>A table in memory comes as one batch.</summary>
    internal static ResponseReader Open(
        TableSource source, FactorModel model, ReadOptions options, CancellationToken cancellation = default)
    {
        options = PersonColumns.Resolve(options, model, cancellation);
        source = source is MemoryData data ? data.ToBeScoredBy(model, options) : source;
        var reading = new Reading([source], options, model, cancellation);
        Table table = reading.Open(0, out LongColumns? at);
        ResponseReader? reader = null;
        try
        {
            reader = new ResponseReader(model, reading, table, at, cancellation);
            // In JSON Lines, items may turn up at any row.
            if (table.Format != JsonLinesTable.Format || at is not null)
                reader.CheckNames();
            return reader;
        }
        catch
        {
            reader?.Dispose();
            table.Dispose();
            throw;
        }
    }

    /// <summary>Reads the rest of a stream, which is left open, as the other overload reads a file.</summary>
    /// <exception cref="InvalidInputException">The content is malformed, or has none of the model's items.</exception>
    public static ResponseReader Open(
        Stream stream, FactorModel model, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Open("", model, (options ?? new ReadOptions()) with { Stream = stream }, cancellation);
    }

    /// <summary>
    /// The next people in the file's order, with the model's items in the model's order; null at the end.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// A row is malformed, or a cell is not one of its item's categories.
    /// </exception>
    public ResponseMatrix? ReadBatch()
    {
        if (ended)
            return null;
        cancellation.ThrowIfCancellationRequested();
        ended = !(pages?.ReadPage() ?? batches?.ReadPages() ?? false);
        if (rows is not null)
            reading.Close(table, rows);
        if (ended)
            CheckNames();

        ColumnSet columns = reading.Columns;
        int[] itemOfColumn =
        [
            .. Enumerable.Range(0, columns.Names.Count).Select(columns.ModelItem)
                .Select(item => model.Items[item].IsEstimated ? item : -1),
        ];
        var plan = new ItemPlan(reading, [.. Coders()], itemOfColumn);
        using (WorkerPool pool = WorkerPool.Rent(reading.Pages.Count > 1 ? columns.Options.Threads : 1))
            plan.Apply(reading.Pages, null, pool);
        responses = plan.Responses;
        ResponseMatrix batch = reading.TakeMatrix(itemNames, peopleGiven, model.Coding);
        peopleGiven += batch.People;
        return batch.People > 0 ? batch : null;
    }

    /// <summary>Closes the file.</summary>
    public void Dispose()
    {
        batches?.Dispose();
        table.Dispose();
    }

    private IEnumerable<ItemCoder> Coders() =>
        Enumerable.Range(0, reading.Columns.Names.Count).Select(column => reading.Columns.Coder(column)!);

    private void CheckNames()
    {
        ColumnSet columns = reading.Columns;
        // People who answered nothing name no item in JSON Lines.
        if (columns.Names.Count == 0
            && (columns.SetAside.Count + columns.Unwanted.Count > 0
                || table.Format != JsonLinesTable.Format && !reading.IsLong))
        {
            string has = table.Header.IsNamed
                ? Phrases.List([.. columns.SetAside, .. columns.Unwanted])
                : $"no header; if its first row names the items, add {Setting.Header.Named("yes")}";
            throw new InvalidInputException(
                $"None of the model's items is in the {columns.Noun}: the model has {Phrases.List(itemNames)}, "
                + $"and the {columns.Noun} has {(has.Length > 0 ? has : "only ids")}.");
        }
        columns.CheckNamesFound([.. table.Header.Names], []);
    }
}
