using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>A row of <see cref="MemoryData"/> as text, for all that is not worth reading in bulk.</summary>
internal sealed class MemoryTable : Table
{
    /// <summary>By column, the value labels that say that there was no response.</summary>
    private readonly ValueLabel[]?[] nonResponses;
    private readonly SortedSet<string> nonResponsesMet = [];

    /// <summary>One for each column, since a caller may hold several of a row's cells at once.</summary>
    private readonly char[]?[] buffers;

    public MemoryTable(MemoryData data)
    {
        Data = data;
        Own = [.. data.Columns.Where(column => data.FactLike(column) is null), .. data.Facts];
        (nonResponses, buffers) = (new ValueLabel[Own.Length][], new char[Own.Length][]);
        Header = new TableHeader([.. Own.Select(column => column.Name)], []) { IsArray = !data.IsFrame };
        foreach ((int at, MemoryColumn column) in Own.Index())
        {
            if (column.Wording.Length > 0 || !column.ValueLabels.IsEmpty)
                Header.Labels[column.Name] = new ColumnLabels(column.Wording, column.ValueLabels);
            if (!column.ValueLabels.IsEmpty)
                nonResponses[at] = [.. column.ValueLabels.Where(label => NonResponses.Says(label.Label))];
            if (column.Levels is not null)
                Header.Categorical.Add(column.Name);
        }
        NoteReplacedColumns();
        while (data.Sparse is null && data.IsNamed && Header.Sample.Count < TableHeader.SampleRows && Read())
            Header.Sample.Add(ToArray());
        Position = -1;
    }

    private MemoryTable(MemoryTable like)
    {
        (Data, Own, Header) = (like.Data, like.Own, like.Header);
        (nonResponses, nonResponsesMet, buffers) = (like.nonResponses, like.nonResponsesMet, new char[Own.Length][]);
    }

    public MemoryData Data { get; }

    /// <summary>A column for each name in the header.</summary>
    public MemoryColumn[] Own { get; }

    /// <summary>The row, from 0.</summary>
    public int Position { get; set; } = -1;

    public override string Format => Data.IsFrame ? "a data frame" : Data.Sparse is null ? "an array" : "sparse data";

    public override TableHeader Header { get; }

    public override long Row => Position + 1;

    public override IEnumerable<ReadNote> Notes =>
        nonResponsesMet.Count > 0 ? [.. Header.Notes, NonResponses.Note(nonResponsesMet)] : Header.Notes;

    public override int Count => Own.Length;

    public override ReadOnlySpan<char> this[int at]
    {
        get
        {
            char[] buffer = buffers[at] ?? [];
            ReadOnlySpan<char> cell = Own[at].Cell(Position, ref buffer);
            buffers[at] = buffer;
            foreach (ValueLabel label in nonResponses[at] ?? [])
            {
                if (!cell.SequenceEqual(label.Cell))
                    continue;
                lock (nonResponsesMet)
                    nonResponsesMet.Add(label.Label);
                return [];
            }
            return cell;
        }
    }

    /// <summary>The same table, for another thread.</summary>
    public MemoryTable Fork() => new(this);

    public override bool Read() => ++Position < Data.Rows;

    public override void Dispose()
    {
    }

    /// <summary>A fact is often a column of this same table. One that only has its name may hide an item.</summary>
    private void NoteReplacedColumns()
    {
        char[] one = [], other = [];
        string[] hidden =
        [
            .. Data.Columns.Where(column => Data.FactLike(column) is { } fact
                && Enumerable.Range(0, Math.Min(Data.Rows, TableHeader.SampleRows))
                    .Any(row => !column.Cell(row, ref one).SequenceEqual(fact.Cell(row, ref other))))
                .Select(column => column.Name),
        ];
        if (hidden.Length > 0)
        {
            Header.Notes.Add(new(
                "replaced-columns",
                $"These were left out, since other values were given for the people under their names: "
                + $"{Phrases.List(hidden)}.",
                "If one is an item, give those values another name."));
        }
    }
}
