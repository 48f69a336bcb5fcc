namespace Cjmle.Fast.IO;

/// <summary>Named columns, from which both a CSV file and the C library's table are made.</summary>
internal sealed record ResultTable : CsvTable
{
    public ResultTable(int rows, params ResultColumns[] columns)
        : base(NamesOf(columns), rows, (cells, row) =>
        {
            foreach (ResultColumns part in columns)
                part.Write(cells, row);
        }) => Columns = columns;

    public ResultColumns[] Columns { get; }

    private static List<string> NamesOf(ResultColumns[] columns)
    {
        List<string> names = [];
        foreach (ResultColumns part in columns)
            names.AddRange(part.Names);
        return names;
    }
}
