namespace Cjmle.Fast.IO;

/// <summary>A table whose format hands over its rows as strings.</summary>
internal sealed class RowTable : Table
{
    private readonly IEnumerator<TextRow> rows;
    private readonly IDisposable file;
    private readonly Queue<TextRow> first;
    private readonly IEnumerable<ReadNote> formatNotes;
    private TextRow current = new(0, []);

    /// <summary>Owns <paramref name="file"/>. <paramref name="findHeader"/> is given the first rows.</summary>
    public RowTable(
        string format, IEnumerable<TextRow> rows, Func<List<TextRow>, TableHeader> findHeader, IDisposable file,
        IEnumerable<ReadNote> notes)
    {
        Format = format;
        this.rows = rows.GetEnumerator();
        this.file = file;
        formatNotes = notes;
        List<TextRow> sample = [];
        while (sample.Count < TableHeader.SampleRows && this.rows.MoveNext())
            sample.Add(this.rows.Current);
        Header = findHeader(sample);
        first = new Queue<TextRow>(sample.Where(row => row.Number >= Header.FirstRow));
    }

    public override string Format { get; }

    public override TableHeader Header { get; }

    public override long Row => current.Number;

    public override IEnumerable<ReadNote> Notes => Header.Notes.Concat(formatNotes);

    public override int Count => current.Cells.Length;

    public override int[]? Columns => current.Columns;

    public override ReadOnlySpan<char> this[int at] => current.Cells[at];

    public override bool Read()
    {
        if (first.Count == 0 && !rows.MoveNext())
            return false;
        current = first.Count > 0 ? first.Dequeue() : rows.Current;
        return true;
    }

    public override void Dispose()
    {
        rows.Dispose();
        file.Dispose();
    }
}
