using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>The rows that one process has read so far, as tokens, and what it has learnt about the input.</summary>
internal sealed class Reading(
    IReadOnlyList<TableSource> sources, ReadOptions options, FactorModel? scoringModel, CancellationToken cancellation)
{
    private HashSet<string> categorical = [];
    private string? itemColumn;

    /// <summary>Files that continue one another, or one table in memory.</summary>
    public IReadOnlyList<TableSource> Sources => sources;

    public CancellationToken Cancellation => cancellation;

    public ColumnSet Columns { get; } = new(options, scoringModel, sources[0] is MemoryData);

    public Places Places { get; } = new(sources, namesFile: sources.Count > 1);

    public CellTally Tally { get; } = new();

    public List<PersonPage> Pages { get; } = [];

    /// <summary>Each different layout and format among the files.</summary>
    public List<string> Formats { get; } = [];

    public List<string> IdNames { get; } = [];

    /// <summary>In long form, the columns beside those of person, item and response.</summary>
    public List<string> ExtraColumns { get; } = [];

    public List<ReadNote> Notes { get; } = [];

    /// <summary>What statistics packages' files say of their columns.</summary>
    public Dictionary<string, ColumnLabels> Labels { get; } = [];

    /// <summary>In long form, the column that ordered repeated responses, if one did.</summary>
    public string? OrderColumn { get; private set; }

    /// <summary>The people met, whether kept or not.</summary>
    public long People { get; set; }

    /// <summary>The responses dropped because their person and item came twice.</summary>
    public long Repeats { get; set; }

    public bool IsLong { get; private set; }

    public TableShape Shape => new(
        IsLong, IdNames.Count > 0 || sources[0] is not MemoryData data || People != data.Rows, IdNames.FirstOrDefault(),
        itemColumn);

    /// <summary>The positions of the people to keep.</summary>
    public (long From, long To) Kept { get; init; } = (0, long.MaxValue);

    /// <summary>Reading from bytes keeps every person.</summary>
    public bool CanScan => Kept.To == long.MaxValue && !options.UsesGeneralReader;

    public bool Keeps(long person) => person >= Kept.From && person < Kept.To;

    /// <summary>A reading of the same input that has yet to begin.</summary>
    public Reading Afresh(ReadOptions own) => new(sources, own, scoringModel, cancellation);

    /// <summary>Opens a file. <paramref name="at"/> is null unless it is in long form.</summary>
    public Table Open(int file, out LongColumns? at)
    {
        Table table = sources[file].Open(options, cancellation);
        try
        {
            at = LongColumns.Find(table.Header, Columns);
            if (Formats.Count > 0 && IsLong != at is not null)
            {
                throw new InvalidInputException(
                    $"{sources[file].Name} is {(IsLong ? "not " : "")}in long form, unlike the first file.");
            }
            (IsLong, categorical) = (at is not null, table.Header.Categorical);
            table = at is null ? DigitStrings.Find(table, Columns, Places, file) ?? table : table;
            AddNew(Formats, [(IsLong ? "long form, " : table is DigitStrings ? "" : "wide, ") + table.Format]);
            foreach ((string name, ColumnLabels labels) in table.Header.Labels)
                Labels.TryAdd(name, labels);
            if (table is MemoryTable frame)
                LevelOrders.Declare(frame, at, Columns);
            if (options.Key is OrderedKey key && Columns.Key is null)
            {
                Notes.Add(IsLong
                    ? throw new InvalidInputException("In long form, the key needs a column of item names.")
                    : key.Bind(new WideRoles(table.Header, Columns).Candidates(), Columns));
            }
            return table;
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    /// <summary>Reads all the input. Returns the reading that has it.</summary>
    public Reading ReadAll(WorkerPool pool) =>
        sources is [MemoryData data] ? MemoryReader.Read(this, data, pool) : ReadFiles(0, sources.Count, pool);

    /// <summary>Reads whole files, in byte ranges where they allow it. Returns the reading that has them.</summary>
    public Reading ReadFiles(int first, int end, WorkerPool pool)
    {
        LongRows? longRows = null;
        for (int file = first; file < end; file++)
        {
            using Table table = Open(file, out LongColumns? at);
            if (at is not null)
            {
                if (file == 0 && LongRanges.ReadAll(this, RankGroup.Alone, pool) is { } all)
                    return all;
                (longRows ??= new LongRows(this)).Add(table, BeginLong(table.Header, at), file);
                continue;
            }
            var rows = new WideRows(table.Header, Columns, Places);
            if (Scan(table, rows, file, RankGroup.Alone, pool) is { NeedsOrder: false } scan)
                Add(scan);
            else
                ReadInOrder(table, rows, file);
            Close(table, rows);
        }
        longRows?.Finish();
        return this;
    }

    public void ReadInOrder(Table table, WideRows rows, int file)
    {
        var pages = new WidePages(this, table, rows, file);
        while (pages.ReadPage())
            cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Null if the file cannot be read in byte ranges.</summary>
    public RangeScan? Scan(Table table, WideRows rows, int file, RankGroup ranks, WorkerPool pool) =>
        CanScan && table is TextTable { Input.Source: FileStream { CanSeek: true } stream } text
            && text.RowsStart() is int start
            ? new RangeScan(
                stream, start, file, ranks,
                () => new LineScanner(rows, Columns, text, new RowBuffer(new CellTally()), numbersRows: false), pool)
            : null;

    public void Add(RangeScan scan)
    {
        int before = Pages.Count;
        scan.AddTo(this);
        for (int page = before; page < Pages.Count; page++)
            People += Pages[page].Ends.Length;
    }

    /// <summary>Records what the header of a long-form table shows.</summary>
    public LongRoles BeginLong(TableHeader header, LongColumns at)
    {
        List<string> names = header.Names;
        int order = options.Duplicates == DuplicateRule.Refuse ? -1 : ResponseOrder.Find(header, at);
        itemColumn ??= names[at.Item];
        OrderColumn ??= order < 0 ? null : names[order];
        AddNew(IdNames, [header.IsNamed ? names[at.Person] : "column " + Phrases.Number(at.Person + 1)]);
        AddNew(ExtraColumns, names.Where((name, column) =>
            column != at.Person && column != at.Item && column != at.Response && name.Length > 0
            && !Columns.DescribesPeople(name)));
        return new LongRoles(header, at, order, options.PersonColumns?.Find(header) ?? []);
    }

    /// <summary>Adds those that are new.</summary>
    public void AddNotes(IEnumerable<ReadNote> notes) => AddNew(Notes, notes);

    /// <summary>Records what came to light in reading a wide table.</summary>
    public void Close(Table table, WideRows rows)
    {
        if (rows.IdCell >= 0)
            AddNew(IdNames, [table.Header.Names[rows.IdCell]]);
        AddNew(Notes, table.Notes);
        if (rows.SummaryRow is { } id)
            AddNew(Notes, [ReadNote.OfSummaryRow(id)]);
    }

    /// <summary>
    /// What a single process would have learnt from all the ranks' rows. Own column c is its <c>columnOf[c]</c>.
    /// </summary>
    public Reading Pool(RankGroup ranks, out int[] columnOf)
    {
        var whole = new Reading(sources, options with { Key = Columns.Key }, scoringModel, cancellation)
        {
            IsLong = IsLong,
            OrderColumn = OrderColumn,
            itemColumn = itemColumn,
        };
        foreach ((string name, ColumnLabels labels) in Labels)
            whole.Labels[name] = labels;
        BinaryReader[] messages = ranks.Exchange(writer =>
        {
            writer.WriteStrings(Columns.Names);
            Tally.Write(writer);
            Array.ForEach(Lists(), writer.WriteStrings);
            ReadNote.Write(writer, Notes);
            writer.Write(Pages.Sum(page => (long)page.Ends.Length));
            writer.Write(Repeats);
        });
        foreach (BinaryReader message in messages)
        {
            int[] columns = Array.ConvertAll(message.ReadStrings(), whole.Columns.Keep);
            whole.Tally.Add(CellTally.Read(message), columns);
            Array.ForEach(whole.Lists(), list => AddNew(list, message.ReadStrings()));
            whole.AddNotes(ReadNote.Read(message));
            whole.People += message.ReadInt64();
            whole.Repeats += message.ReadInt64();
        }
        whole.Columns.Expect([.. whole.Columns.Names]);
        columnOf = [.. Columns.Names.Select(whole.Columns.Keep)];
        return whole;
    }

    /// <summary>Makes a matrix of the pages read, which have become items and values, and starts afresh.</summary>
    public ResponseMatrix TakeMatrix(IReadOnlyList<string> itemNames, long peopleBefore, ResponseCoding? coding)
    {
        var rows = new RowPage[Pages.Count];
        long people = 0;
        for (int page = 0; page < rows.Length; page++)
        {
            rows[page] = new RowPage(Pages[page].Entries, Pages[page].Ends);
            people += Pages[page].Ends.Length;
        }
        if (people >= Array.MaxLength)
            throw InvalidInputException.Of($"The file has {people:N0} people, more than one process can hold.");

        IReadOnlyList<string> ids = sources is [MemoryData { PersonIds: { } own }] && own.Count == people
            ? own
            : new NumberedNames("", (int)people, peopleBefore + 1);
        if (Pages.Exists(page => page.Ids is not null))
        {
            var given = new List<string>((int)people);
            foreach (PersonPage page in Pages)
            {
                given.AddRange(page.Ids
                    ?? (IEnumerable<string>)new NumberedNames("", page.Ends.Length, peopleBefore + 1 + given.Count));
            }
            ids = given.AsReadOnly();
        }
        PersonData? data = options.PersonColumns?.ToData(ids, [.. Pages.SelectMany(page => page.Facts)], categorical);
        Pages.Clear();
        return new ResponseMatrix(rows, itemNames, ids, coding).With(data);
    }

    /// <summary>One line on what was read.</summary>
    public string Describe(int items, long responses, string coding, IReadOnlyCollection<string> setAside)
    {
        double missing = 1 - (double)(responses - Repeats) / Math.Max(1, People * items);
        string files = sources.Count > 1 ? Phrases.Count(sources.Count, "file") + ", " : "";
        string ids = IdNames.Count == 0
            ? ""
            : "; ids from " + (IdNames is [""] ? "the first column" : Phrases.List(IdNames));
        string aside = setAside.Count == 0 ? "" : "; set aside " + Phrases.List(setAside);
        return InvariantText.Of(
            $"Read {Phrases.Count(People, "person", "people")} × {Phrases.Count(items, "item")} "
            + $"({files}{string.Join("; ", Formats)}): {100 * missing:0.0}% missing, coded {coding}{ids}"
            + $"{options.PersonColumns?.Describe()}{aside}.");
    }

    private static void AddNew<T>(List<T> list, IEnumerable<T> texts)
    {
        var known = new HashSet<T>(list);
        list.AddRange(texts.Where(known.Add));
    }

    private List<string>[] Lists() => [Formats, IdNames, ExtraColumns, Columns.SetAside, Columns.Unwanted];
}
