using System.Text.Json;
using ParquetSharp;

namespace Cjmle.Fast.IO;

/// <summary>The rows of one Parquet file. A column is decoded only if its cells are asked for.</summary>
internal sealed class ParquetRows : IDisposable
{
    private readonly ParquetFileReader file;
    private readonly List<int> leaves = [];
    private readonly ParquetColumn?[] columns;
    private RowGroupReader? group;
    private int nextGroup;
    private long row, rows;

    /// <summary>Leaves the stream open.</summary>
    public ParquetRows(Stream stream, string name)
    {
        file = new ParquetFileReader(stream, leaveOpen: true);
        FileMetaData metadata = file.FileMetaData;
        ReadLimits.CheckColumns(metadata.NumColumns);
        for (int leaf = 0; leaf < metadata.NumColumns; leaf++)
        {
            ColumnDescriptor column = metadata.Schema.Column(leaf);
            using ParquetSharp.Schema.ColumnPath path = column.Path;
            string[] steps = path.ToDotVector();
            bool isFlat = steps.Length == 1 && column.MaxRepetitionLevel == 0;
            (isFlat ? Names : Nested).Add(steps[0]);
            if (isFlat)
                leaves.Add(leaf);
        }
        columns = new ParquetColumn[leaves.Count];

        // Runs of nulls take no room at all, so the rows count as well as the bytes.
        double unpacked = 0;
        for (int at = 0; at < metadata.NumRowGroups; at++)
        {
            using RowGroupReader one = file.RowGroup(at);
            unpacked += Math.Max(one.MetaData.NumRows * (1 + leaves.Count / 8.0), one.MetaData.TotalByteSize);
        }
        ReadLimits.CheckUnpacked(name, stream.Length, unpacked);
    }

    public List<string> Names { get; } = [];

    public List<string> Nested { get; } = [];

    /// <summary>The column in which pandas stored its index, which it puts last.</summary>
    public string? IndexColumn() => file.FileMetaData.KeyValueMetadata.TryGetValue("pandas", out string? json)
        && JsonElement.Parse(json).TryGetProperty("index_columns", out JsonElement index)
        && index.GetArrayLength() == 1 && index[0].ValueKind == JsonValueKind.String
            ? index[0].GetString()
            : null;

    public string Cell(int column) => (columns[column] ??= ParquetColumn.Of(group!.Column(leaves[column]))).Cell(row);

    public bool Read()
    {
        for (row++; row >= rows; row = 0)
        {
            CloseGroup();
            if (nextGroup == file.FileMetaData.NumRowGroups)
                return false;
            group = file.RowGroup(nextGroup++);
            rows = group.MetaData.NumRows;
        }
        return true;
    }

    public void Dispose()
    {
        CloseGroup();
        file.Dispose();
    }

    private void CloseGroup()
    {
        Array.ForEach(columns, column => column?.Dispose());
        Array.Clear(columns);
        group?.Dispose();
        group = null;
    }
}
