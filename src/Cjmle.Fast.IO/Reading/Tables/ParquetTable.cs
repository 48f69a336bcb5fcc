namespace Cjmle.Fast.IO;

/// <summary>The flat columns of a Parquet file, or of a folder of part files.</summary>
internal sealed class ParquetTable : Table
{
    private const string Kind = "a Parquet file";
    private readonly List<ParquetPart> parts;
    private readonly CancellationToken cancellation;
    private InputStream input;
    private ParquetRows? rows;
    private TableHeader header = null!;

    /// <summary>
    /// For each column, its place in the part's file, or the complement of that among its partitions.
    /// </summary>
    private int[] places = [];
    private int part;
    private long number;

    private ParquetTable(List<ParquetPart> parts, CancellationToken cancellation) =>
        (this.parts, this.cancellation, input) = (parts, cancellation, parts[0].Open());

    public override string Format => parts.Count == 1 ? "Parquet" : $"Parquet in {Phrases.Count(parts.Count, "part")}";

    public override TableHeader Header => header;

    public override long Row => number;

    public override int Count => header.Names.Count;

    public override ReadOnlySpan<char> this[int at]
    {
        get
        {
            try
            {
                return places[at] < 0 ? parts[part].Partitions[~places[at]].Value : rows!.Cell(places[at]);
            }
            catch (Exception failure)
            {
                throw TableFile.Damaged(input.Name, $"{Kind} in column {Phrases.Quote(header.Names[at])}", failure);
            }
        }
    }

    public static Table Open(List<ParquetPart> parts, CancellationToken cancellation)
    {
        var table = new ParquetTable(parts, cancellation);
        try
        {
            return TableFile.Guarded(table.input, Kind, table.Begin);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    public override bool Read()
    {
        cancellation.ThrowIfCancellationRequested();
        number++;
        while (!TableFile.Guarded(input, Kind, rows!.Read))
        {
            if (part + 1 == parts.Count)
                return false;
            Enter(part + 1);
        }
        return true;
    }

    public override void Dispose()
    {
        rows?.Dispose();
        input.Dispose();
    }

    /// <summary>Reads the first rows for the header, and starts again.</summary>
    private ParquetTable Begin()
    {
        header = new TableHeader(Enter(0), []) { IndexColumn = rows!.IndexColumn() };
        if (header.Names.Count == 0)
        {
            throw new InvalidInputException(
                $"{input.Name} has no flat columns; give each item a column, or use the long form.");
        }
        if (rows.Nested.Distinct().ToArray() is [_, ..] nested)
            header.Notes.Add(new("nested-columns", $"Passed over the nested columns {Phrases.List(nested)}."));
        while (header.Sample.Count < TableHeader.SampleRows && Read())
            header.Sample.Add(ToArray());
        Enter(0);
        number = 0;
        return this;
    }

    /// <summary>Moves to the start of a part, and returns its columns.</summary>
    private List<string> Enter(int next)
    {
        rows?.Dispose();
        if (next != part)
        {
            input.Dispose();
            (input, part) = (parts[next].Open(), next);
        }
        rows = TableFile.Guarded(input, Kind, () => new ParquetRows(input.ToSeekable(), input.Name));
        List<string> partitions = [.. parts[part].Partitions.Select(partition => partition.Name)];
        List<string> names = [.. rows.Names, .. partitions.Except(rows.Names)];
        List<string> wanted = part == 0 ? names : header.Names;
        if (names.Except(wanted).Concat(wanted.Except(names)).FirstOrDefault() is { } odd)
        {
            throw new InvalidInputException(
                $"{input.Name} and the first part differ in the column {Phrases.Quote(odd)}; "
                + $"list such files one by one, to join their items by name.");
        }
        bool isInOrder = names.SequenceEqual(wanted);
        places =
        [
            .. wanted.Select((name, at) => isInOrder ? at : names.IndexOf(name))
                .Select(own => own < rows.Names.Count ? own : ~partitions.IndexOf(names[own])),
        ];
        return names;
    }
}
