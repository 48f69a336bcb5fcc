using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>An SPSS, Stata or SAS file, which is held whole.</summary>
internal sealed class PackageTable : Table
{
    private readonly List<PackageColumn> columns;
    private readonly int rows;
    private int row = -1;

    private PackageTable(string format, ReadStat file)
    {
        (Format, columns, rows) = (format, file.Columns, file.Columns.Min(column => column.Rows));
        Header = new TableHeader(columns.ConvertAll(column => column.Name), []);
        SortedSet<string> undeclared = [];
        foreach (PackageColumn column in columns)
        {
            List<ValueLabel> labels = file.LabelSets.GetValueOrDefault(column.LabelSet) ?? [];
            Header.Labels[column.Name] = new ColumnLabels(column.Wording, [.. labels]);
            column.DropNonResponses(labels, undeclared);
        }
        if (undeclared.Count > 0)
            Header.Notes.Add(NonResponses.Note(undeclared));
        while (Header.Sample.Count < TableHeader.SampleRows && Read())
            Header.Sample.Add(ToArray());
        row = -1;
    }

    public override string Format { get; }

    public override TableHeader Header { get; }

    public override long Row => row + 1;

    public override int Count => columns.Count;

    public override ReadOnlySpan<char> this[int at] => columns[at][row];

    public static Table Open(
        InputStream input, PackageFormat format, ReadOptions options, CancellationToken cancellation)
    {
        using (input)
        {
            ReadStat file = TableFile.Guarded(
                input, $"a file of {format.Name}", () => new ReadStat(input, format, options.Encoding, cancellation));
            return file.Columns.Count > 0 ? new PackageTable(format.Name, file) : throw TableFile.Empty(input);
        }
    }

    public override bool Read() => ++row < rows;

    public override void Dispose()
    {
    }
}
