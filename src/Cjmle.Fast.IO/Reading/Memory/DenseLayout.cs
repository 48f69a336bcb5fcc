namespace Cjmle.Fast.IO;

/// <summary>Where the columns to be read lie, and so in which direction it is fast to read them.</summary>
internal sealed class DenseLayout
{
    private const int TileBytes = 1 << 18, MostTileRows = 4096, ShortestRun = 8;

    public DenseLayout(MemoryTable table, WideRows rows, ReadOptions options)
    {
        Cells = [.. Enumerable.Range(0, table.Count).Where(cell => rows.ColumnOfCell[cell] >= 0)];
        IsInRun = new bool[Cells.Length];
        for (int start = 0, end = 1; start < Cells.Length; start = end++)
        {
            Elements first = table.Own[Cells[start]].Values;
            while (end < Cells.Length
                && table.Own[Cells[end]].Values == first with { Address = first.Address + (end - start) * first.Size })
            {
                end++;
            }
            if (end - start < ShortestRun)
                continue;
            Runs.Add((start, end - start));
            IsInRun.AsSpan(start..end).Fill(true);
        }
        int wanted = Math.Min(
            Math.Min(options.Scaled(MostTileRows), table.Data.Rows), TileBytes / Math.Max(1, Cells.Length));
        TileRows = (wanted / ByteTiles.Side + 1) * ByteTiles.Side;
    }

    /// <summary>Each column's position in the header.</summary>
    public int[] Cells { get; }

    /// <summary>Columns whose cells lie side by side in each row, as a frame's do if it was made of an array.</summary>
    public List<(int Start, int Length)> Runs { get; } = [];

    public bool[] IsInRun { get; }

    public int TileRows { get; }
}
