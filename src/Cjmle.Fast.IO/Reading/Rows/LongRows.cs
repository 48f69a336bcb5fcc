using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Gathers one response a row, in any order and from any number of tables, and sorts them by person.</summary>
internal sealed class LongRows(Reading reading)
{
    private const int BlockSize = 1 << 16;
    private const int PageEntries = 1 << 20;

    private readonly Dictionary<string, int> personOfId = [];
    private readonly LongItems items = new(reading.Columns);
    private readonly List<string> ids = [];
    private readonly List<int> counts = [];
    private readonly List<string?> facts = [];
    private readonly PersonCells factCells = new();
    private readonly List<(int Person, uint Entry)[]> blocks = [];

    // Where the place is not one more than the last response's. They are needed only to name a repeated pair.
    private readonly List<(long Response, long Place)> jumps = [];
    /// <summary>
    /// Each response's attempt or time, while repeats are allowed and a column gives it. NaN for none.
    /// </summary>
    private readonly List<double> moments = [];
    private long responses, lastPlace = -2;

    public int People { get; private set; }

    public void Add(Table table, LongColumns at, int file)
    {
        var people = personOfId.GetAlternateLookup<ReadOnlySpan<char>>();
        int order =
            reading.Columns.Options.Duplicates == DuplicateRule.Refuse ? -1 : ResponseOrder.Find(table.Header, at);
        reading.OrderColumn ??= order < 0 ? null : table.Header.Names[order];
        int[] factColumns = reading.Columns.Options.PersonColumns?.Find(table.Header) ?? [];
        long before = responses;
        while (table.Read())
        {
            long place = Places.OfRow(file, table.Row);
            if (!table.Header.Holds(table, reading.Places, place) || table.IsEmptyFrom(0))
                continue;
            ReadOnlySpan<char> id = table.InColumn(at.Person), item = table.InColumn(at.Item),
                cell = table.InColumn(at.Response);
            if (Aside(id, item, cell, isFirst: responses == before) is { } note)
            {
                if (!reading.Notes.Contains(note))
                    reading.Notes.Add(note);
                continue;
            }
            if (id.IsEmpty || item.IsEmpty)
            {
                throw new InvalidInputException(
                    $"{reading.Places.Describe(place)}, "
                    + $"column {Phrases.Quote(table.Header.Names[id.IsEmpty ? at.Person : at.Item])} is empty, "
                    + $"but each response needs a person and an item.");
            }
            if (Math.Max(id.Length, Math.Max(item.Length, cell.Length)) > ReadLimits.CellLength)
                throw ReadLimits.LongCell(reading.Places.Describe(place));

            int column = items.Find(item);
            if (!people.TryGetValue(id, out int person))
                person = AddPerson(id.ToString());
            if (factColumns.Length > 0 && person >= 0)
                AddFacts(table, factColumns, person, place);
            if (column >= 0 && person >= 0)
                Add(person, column, cell, place);
            while (order >= 0 && moments.Count < responses)
            {
                moments.Add(
                    moments.Count < before ? double.NaN : ResponseOrder.Of(table.InColumn(order)) ?? double.NaN);
            }
        }
    }

    public void Finish(CancellationToken cancellation)
    {
        // Lay the people out in pages, and then deal each response to its person, keeping the file's order.
        List<PersonPage> pages = [];
        int[] pageOf = new int[ids.Count], next = new int[ids.Count];
        for (int first = 0, person = 0; first < ids.Count; first = person)
        {
            List<int> ends = [];
            for (int used = 0; person < ids.Count && used < PageEntries; person++)
            {
                (pageOf[person], next[person]) = (pages.Count, used);
                ends.Add(used += counts[person]);
            }
            int each = facts.Count / ids.Count;
            pages.Add(new PersonPage(new uint[ends[^1]], [.. ends], [.. ids[first..person]])
            {
                Facts = [.. facts[(first * each)..(person * each)]],
            });
        }
        double[][] times = [.. pages.Select(page => new double[moments.Count > 0 ? page.Entries.Length : 0])];
        for (long response = 0; response < responses; response++)
        {
            if (response % BlockSize == 0)
                cancellation.ThrowIfCancellationRequested();
            (int person, uint entry) = At(response);
            if (moments.Count > 0)
                times[pageOf[person]][next[person]] = response < moments.Count ? moments[(int)response] : double.NaN;
            pages[pageOf[person]].Entries[next[person]++] = entry;
        }

        int firstPerson = 0;
        foreach ((PersonPage page, double[] own) in pages.Zip(times))
        {
            cancellation.ThrowIfCancellationRequested();
            SortRows(page, own, firstPerson);
            firstPerson += page.Ends.Length;
        }
        reading.Pages.AddRange(pages);
        items.Finish(reading.Notes);
    }

    /// <summary>The note for a row of units under the header, or of totals. Null for a response.</summary>
    private static ReadNote? Aside(
        ReadOnlySpan<char> id, ReadOnlySpan<char> item, ReadOnlySpan<char> cell, bool isFirst)
    {
        bool lacksName = id.IsEmpty || item.IsEmpty;
        if (!lacksName && cell.Length == 1)
            return null;
        bool isNumber = CellToken.TryNumber(cell, out double number);
        if ((lacksName || isNumber && (number > 10 || number % 1 != 0))
            && (ColumnNames.IsSummary(id) || ColumnNames.IsSummary(item)))
        {
            return ReadNote.OfSummaryRow((ColumnNames.IsSummary(id) ? id : item).ToString());
        }
        bool isUnits = cell is ['(', .., ')'] or ['[', .., ']']
            || id.IsEmpty && (item.IsEmpty || !isNumber) && CellToken.Of(cell) is CellToken.Other or CellToken.Missing;
        return isFirst && isUnits ? new("skipped-rows", "Passed over 1 row of wording or units below the header.")
            : null;
    }

    /// <summary>The person's position among those kept, or −1.</summary>
    private int AddPerson(string id)
    {
        string plain = Spelling.Plain(id);
        if (personOfId.TryGetValue(plain, out int person))
            return personOfId[id] = person;
        if (!reading.Keeps(People++))
            return personOfId[id] = personOfId[plain] = -1;
        ids.Add(SpreadsheetText.Unguard(id));
        counts.Add(0);
        return personOfId[id] = personOfId[plain] = ids.Count - 1;
    }

    /// <summary>A fact may stand on any of a person's rows, but all that have it must agree.</summary>
    private void AddFacts(Table table, int[] columns, int person, long place)
    {
        for (int at = 0, slot = person * columns.Length; at < columns.Length; at++, slot++)
        {
            string? value = columns[at] < 0 ? null : factCells.Of(table.InColumn(columns[at]));
            if (slot == facts.Count)
            {
                facts.Add(value);
            }
            else if (string.IsNullOrEmpty(facts[slot]))
            {
                facts[slot] = value;
            }
            else if (value is { Length: > 0 } && value != facts[slot])
            {
                throw PersonCells.Conflict(
                    reading.Places.Describe(place), ids[person], table.Header.Names[columns[at]], value, facts[slot]!);
            }
        }
    }

    private void Add(int person, int column, ReadOnlySpan<char> cell, long place)
    {
        int token = reading.Columns.Token(column, cell);
        if (token == CellToken.Other)
            reading.Tally.AddOther(column, cell, place);
        if (token >= CellToken.Count)
            return;
        uint entry = Entry.Pack(column, token);
        reading.Tally.Add([entry], place);
        if (responses % BlockSize == 0)
            blocks.Add(new (int, uint)[BlockSize]);
        if (place != lastPlace + 1)
            jumps.Add((responses, place));
        lastPlace = place;
        blocks[^1][responses++ % BlockSize] = (person, entry);
        counts[person]++;
    }

    private (int Person, uint Entry) At(long response) => blocks[(int)(response / BlockSize)][response % BlockSize];

    private void SortRows(PersonPage page, double[] times, int firstPerson)
    {
        DuplicateRule rule = reading.Columns.Options.Duplicates;
        int[] positionOfColumn = new int[reading.Columns.Names.Count];
        uint[] entries = page.Entries;
        for (int row = 0, read = 0, written = 0; row < page.Ends.Length; row++)
        {
            int start = written;
            for (; read < page.Ends[row]; read++)
            {
                // Positions count from 1, so that those left by earlier rows are all at most this row's start.
                ref int position = ref positionOfColumn[Entry.Index(entries[read])];
                if (position <= start)
                {
                    if (times.Length > 0)
                        times[written] = times[read];
                    entries[written++] = entries[read];
                    position = written;
                    continue;
                }
                if (rule == DuplicateRule.Refuse)
                    throw Repeated(firstPerson + row, Entry.Index(entries[read]));
                bool isEarlier = times.Length > 0 && times[read] < times[position - 1];
                if (isEarlier == (rule == DuplicateRule.First))
                {
                    entries[position - 1] = entries[read];
                    if (times.Length > 0)
                        times[position - 1] = times[read];
                }
                reading.Repeats++;
            }
            entries.AsSpan(start..written).Sort();
            page.Ends[row] = written;
        }
    }

    private InvalidInputException Repeated(int person, int column)
    {
        List<string> rows = [];
        for (long response = 0; rows.Count < 2; response++)
        {
            if (At(response).Person != person || Entry.Index(At(response).Entry) != column)
                continue;
            (long from, long place) = jumps.FindLast(jump => jump.Response <= response);
            rows.Add(reading.Places.Describe(place + response - from));
        }
        return new InvalidInputException(
            $"{rows[1]} repeats person {Phrases.Quote(ids[person])} and item "
            + $"{Phrases.Quote(reading.Columns.Names[column])} from r{rows[0][1..]}; "
            + $"keep one with {Setting.Duplicates.Named("first")} or {Setting.Duplicates.Named("last")}.");
    }
}
