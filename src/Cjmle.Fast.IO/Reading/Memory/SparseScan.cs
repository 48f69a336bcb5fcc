using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Reads sparse data in two passes over stripes of its lines. The first takes cells to tokens and counts each person's,
/// and the second deals them out.
/// </summary>
internal sealed class SparseScan(Reading reading, MemoryTable table, WideRows rows, SparseCells cells)
{
    private const int BlockSize = 2048, PageEntries = 1 << 22, LongestStripe = 1 << 28, ShortestStripe = 1 << 16;

    /// <summary>So many people's rows stay in the cache while the columns are dealt to them.</summary>
    private const int PeopleAtOnce = 2048;

    private readonly int people = (int)cells.People;
    private readonly int[] columnOfItem = [.. rows.ColumnOfCell.Take((int)cells.Items)];
    private readonly List<PersonPage> pages = [];

    public void Read(WorkerPool pool)
    {
        Stripe[] stripes = Cut(pool.Threads);
        var known = new CodeTokens?[pool.Threads];
        var faults = new InvalidInputException?[stripes.Length];
        pool.Run(stripes.Length, (at, worker) =>
            faults[at] = Tokenize(stripes[at], known[worker] ??= new CodeTokens(reading), pool));
        if (Array.Find(faults, fault => fault is not null) is { } first)
            throw first;
        foreach (CodeTokens own in known.OfType<CodeTokens>())
            reading.Tally.Add(own.Tally);

        CheckZeros();
        uint[][] entriesOf = LayOutPages(stripes);
        pool.Run(stripes.Length, (at, _) => Deal(stripes[at], entriesOf, pool));
        Sort(pool);
        reading.Pages.AddRange(pages);
        reading.People = people;
    }

    private long Offset(int line) => cells.Offsets.Integer(line);

    /// <summary>Stripes of columns each count all the people, so they are few enough for that to cost little.</summary>
    private Stripe[] Cut(int threads)
    {
        long stored = Offset(cells.Lines);
        long count = cells.IsByPerson ? 4 * threads : Math.Clamp(stored / Math.Max(1, people), 1, threads);
        long each = reading.Columns.Options.Scaled((int)Math.Clamp(stored / count + 1, ShortestStripe, LongestStripe));
        List<Stripe> stripes = [];
        for (int first = 0, end = 0; first < cells.Lines; first = end)
        {
            while (end < cells.Lines && Offset(end) - Offset(first) < each)
                end++;
            if (Offset(end) - Offset(first) > Array.MaxLength)
                throw new InvalidInputException($"{table.Data.Name} has a {cells.LineName} with too many entries.");
            stripes.Add(new Stripe(
                first, end, LargeMemory.Allocate<byte>((int)(Offset(end) - Offset(first))),
                cells.IsByPerson ? first : 0, new int[cells.IsByPerson ? end - first : people]));
        }
        return [.. stripes];
    }

    /// <summary>Returns the first fault, if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private InvalidInputException? Tokenize(Stripe stripe, CodeTokens known, WorkerPool pool)
    {
        (byte[] tokens, int[] counts, int[] columnOf) = (stripe.Tokens, stripe.Next, columnOfItem);
        (bool isByPerson, int firstPerson) = (cells.IsByPerson, stripe.FirstPerson);
        long origin = Offset(stripe.First), length = isByPerson ? cells.Items : cells.People;
        Span<long> positions = stackalloc long[BlockSize];
        Span<sbyte> codes = stackalloc sbyte[BlockSize];
        char[] buffer = [];
        for (int line = stripe.First; line < stripe.End; line++)
        {
            for (long start = Offset(line), end = Offset(line + 1); start < end; start += BlockSize)
            {
                pool.ThrowIfCancelled();
                int count = (int)Math.Min(BlockSize, end - start);
                cells.Positions.Integers(start, positions[..count]);
                CellCodes.Narrow(cells.Values, start, codes[..count]);
                Span<byte> own = tokens.AsSpan((int)(start - origin), count);
                for (int at = 0; at < own.Length; at++)
                {
                    if ((ulong)positions[at] >= (ulong)length)
                        return Outside(line, start + at, length);
                    int person = isByPerson ? line : (int)positions[at];
                    int column = columnOf[isByPerson ? (int)positions[at] : line];
                    int token = column < 0 ? CellToken.Missing : known.Find(column, codes[at]);
                    long place = Places.OfRow(0, person + 1);
                    if (token == CodeTokens.Unknown)
                        token = known.Learn(column, codes[at], cells.Values.Text(start + at, ref buffer), 1, place);
                    else if (token < CellToken.Count)
                        known.Tally.AddAgain(column, token);
                    own[at] = (byte)token;
                    counts[person - firstPerson] += token < CellToken.Count ? 1 : 0;
                }
            }
        }
        return null;
    }

    private InvalidInputException Outside(int line, long index, long length) => InvalidInputException.Of(
        $"In {cells.LineName} {line + 1} (counted from 1), {table.Data.Name} has the position "
        + $"{cells.Positions.Number(index)}, but positions run from 0 to {length - 1}.");

    /// <summary>Making a dense matrix sparse drops its zeros, which then look like no response.</summary>
    private void CheckZeros()
    {
        const string Advice = "If zeros were dropped, store them too, or give the responses as an array or a frame.";
        (ColumnSet columns, long stored) = (reading.Columns, Offset(cells.Lines));
        if (reading.Tally.Tokens is not [1, ..] tokens || stored >= cells.People * cells.Items)
            return;
        if (tokens.Count > 1 || columns.Where(column => reading.Tally.Others(column) is not null).Count > 0)
        {
            reading.Notes.Add(new("", "No 0 is stored, and the cells that are not stored were read as no response."));
            return;
        }
        string doubt = $"Every response stored in {table.Data.Name} is 1, and a cell not stored is no response.";
        if (!columns.IsScoring)
            throw new InvalidInputException($"{doubt} {Advice}");
        if (people > 1)
            reading.Notes.Add(new("no-zeros", doubt, Advice));
    }

    /// <summary>Turns the stripes' counts into where they write, and returns each person's page of entries.</summary>
    private uint[][] LayOutPages(Stripe[] stripes)
    {
        uint[][] entriesOf = new uint[people][];
        var factCells = new PersonCells();
        for (int first = 0, person = 0, stripe = 0; first < people; first = person)
        {
            List<int> ends = [];
            List<string?> facts = [];
            for (int used = 0; person < people && used < reading.Columns.Options.Scaled(PageEntries); person++)
            {
                while (cells.IsByPerson && person >= stripes[stripe].End)
                    stripe++;
                foreach (Stripe own in cells.IsByPerson ? stripes.AsSpan(stripe, 1) : stripes)
                {
                    ref int next = ref own.Next[person - own.FirstPerson];
                    (next, used) = (used, checked(used + next));
                }
                ends.Add(used);
                table.Position = person;
                foreach (int cell in rows.FactCells)
                    facts.Add(cell < 0 ? null : factCells.Of(table[cell]));
            }
            pages.Add(new PersonPage(LargeMemory.Allocate<uint>(ends[^1]), [.. ends], null) { Facts = [.. facts] });
            entriesOf.AsSpan(first..person).Fill(pages[^1].Entries);
        }
        return entriesOf;
    }

    /// <summary>In rounds, each of which takes every column as far as some more of the people.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deal(Stripe stripe, uint[][] entriesOf, WorkerPool pool)
    {
        (byte[] tokens, int[] next, int[] columnOf) = (stripe.Tokens, stripe.Next, columnOfItem);
        (bool isByPerson, int firstPerson) = (cells.IsByPerson, stripe.FirstPerson);
        Elements positions = cells.Positions;
        long origin = Offset(stripe.First);
        int lines = stripe.End - stripe.First;
        int rounds = isByPerson ? 1 : Math.Clamp(tokens.Length / lines / 16, 1, people / PeopleAtOnce + 1);
        int[] done = [.. Enumerable.Range(stripe.First, lines).Select(line => (int)(Offset(line) - origin))];
        for (int round = 1; round <= rounds; round++)
        {
            long limit = (long)people * round / rounds;
            for (int line = stripe.First; line < stripe.End; line++)
            {
                pool.ThrowIfCancelled();
                int at = done[line - stripe.First];
                for (int end = (int)(Offset(line + 1) - origin); at < end; at++)
                {
                    int position = (int)positions.Integer(origin + at), person = isByPerson ? line : position;
                    if (person >= limit)
                        break;
                    if (tokens[at] < CellToken.Count)
                    {
                        entriesOf[person][next[person - firstPerson]++] =
                            Entry.Pack(columnOf[isByPerson ? position : line], tokens[at]);
                    }
                }
                done[line - stripe.First] = at;
            }
        }
    }

    private void Sort(WorkerPool pool)
    {
        var sorters = new PageSorter?[pool.Threads];
        var refused = new (int Row, int Column)?[pages.Count];
        pool.Run(pages.Count, (page, worker) =>
        {
            PageSorter sorter = sorters[worker] ??= new PageSorter(reading.Columns);
            refused[page] = sorter.TrySort(pages[page], []) ? null : sorter.Refused;
        });
        for (int page = 0, first = 0; page < pages.Count; first += pages[page++].Ends.Length)
        {
            if (refused[page] is var (row, column))
            {
                throw new InvalidInputException(
                    $"{Places.InMemory(first + row + 1)}, column {Phrases.Quote(reading.Columns.Names[column])} is "
                    + $"stored twice; keep one with {Setting.Duplicates.Named("first")} or "
                    + $"{Setting.Duplicates.Named("last")}.");
            }
        }
        reading.Repeats = sorters.Sum(sorter => sorter?.Repeats ?? 0);
    }

    /// <summary>Some lines, their cells' tokens, and for each person first a count and then a position.</summary>
    private sealed record Stripe(int First, int End, byte[] Tokens, int FirstPerson, int[] Next);
}
