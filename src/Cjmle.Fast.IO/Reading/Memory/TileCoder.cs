using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// One thread's reader of a wide table in memory, a tile of rows at a time. Cells become <see cref="CellCodes"/> in
/// whichever direction they lie, tokens a column at a time, and entries a row at a time, all within the cache.
/// </summary>
internal sealed unsafe class TileCoder
{
    private const int Side = ByteTiles.Side;

    private readonly MemoryTable table;
    private readonly WideRows rows;
    private readonly DenseLayout layout;
    private readonly CodeTokens known;
    private readonly CellNumbers?[] unusual;
    private readonly PersonCells factCells = new();
    private readonly List<int> skipped = [];
    private readonly int pitch, stripPitch;

    /// <summary>Row by row: the codes of columns that lie side by side, and in the end all the tokens.</summary>
    private readonly byte[] tile;

    /// <summary>Column by column: the codes of a few columns, and then their tokens.</summary>
    private readonly byte[] strips;

    public TileCoder(Reading reading, MemoryTable table, WideRows rows, DenseLayout layout)
    {
        (this.table, this.rows, this.layout, known) = (table.Fork(), rows, layout, new CodeTokens(reading));
        unusual = new CellNumbers[layout.Cells.Length];

        // Lines a power of two apart would compete for a few places in the cache.
        (pitch, stripPitch) = (RoundUp(layout.Cells.Length) | Side, layout.TileRows + 2 * Side);
        (tile, strips) = (new byte[pitch * layout.TileRows], new byte[2 * Side * stripPitch]);
    }

    public CellTally Tally => known.Tally;

    public CodesMet Met { get; } = new();

    /// <summary>The people among these rows.</summary>
    public List<PersonPage> Read(int from, int to, WorkerPool pool)
    {
        var writer = new PageWriter();
        List<string> ids = [];
        for (int first = from; first < to; first += layout.TileRows)
        {
            pool.ThrowIfCancelled();
            int count = Math.Min(layout.TileRows, to - first);
            ReadIds(first, count, ids);
            fixed (byte* cells = tile, columns = strips)
            {
                int responses = Code(first, count, cells, columns);
                fixed (uint* start = writer.Reserve(responses + ByteTiles.Slack, (double)(to - first) / count))
                    Write(first, count, cells, start, ids, writer);
            }
        }
        return writer.Finish();
    }

    private static int RoundUp(int count) => (count + Side - 1) / Side * Side;

    /// <summary>Takes each row's id, and finds the rows that are no people.</summary>
    private void ReadIds(int first, int count, List<string> ids)
    {
        skipped.Clear();
        ids.Clear();
        for (int row = 0; row < count && rows.IdCell >= 0; row++)
        {
            table.Position = first + row;
            if (!rows.IsPerson(table, Places.OfRow(0, table.Row)))
                skipped.Add(row);
            ids.Add(table[rows.IdCell].ToString());
        }
    }

    /// <summary>Fills the tile with tokens, and returns how many they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Code(int first, int count, byte* cells, byte* columns)
    {
        foreach ((int start, int length) in layout.Runs)
        {
            Elements column = table.Own[layout.Cells[start]].Values;
            for (int row = 0; row < count; row++)
            {
                CellCodes.Narrow(
                    new Elements(column.Type, (nint)column.At(first + row), length, column.Size), 0,
                    new Span<sbyte>(cells + row * pitch + start, length));
            }
        }
        int padded = RoundUp(count), responses = 0;
        byte* tokens = columns + Side * stripPitch;
        for (int group = 0; group < layout.Cells.Length; group += Side)
        {
            int width = Math.Min(Side, layout.Cells.Length - group);
            if (layout.IsInRun.AsSpan(group, width).Contains(true))
                ByteTiles.Transpose(cells + group, pitch, padded, Side, columns, stripPitch);
            new Span<byte>(tokens, Side * stripPitch).Fill(ByteTiles.NoToken);
            for (int at = 0, line = 0; at < width; at++, line += stripPitch)
                responses += Code(group + at, first, count, (sbyte*)columns + line, tokens + line);
            ByteTiles.Transpose(tokens, stripPitch, Side, padded, cells + group, pitch);
        }
        return responses;
    }

    /// <summary>Takes one column's codes to tokens, each code in one pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Code(int column, int first, int count, sbyte* codes, byte* tokens)
    {
        int cell = layout.Cells[column], padded = RoundUp(count), responses = 0, filled = skipped.Count;
        var own = new Span<sbyte>(codes, count);
        if (!layout.IsInRun[column])
            CellCodes.Narrow(table.Own[cell].Values, first, own);
        table.Own[cell].Mask(first, own);
        new Span<sbyte>(codes + count, padded - count).Fill(CellCodes.Empty);
        foreach (int row in skipped)
            own[row] = CellCodes.Empty;
        if (own.ContainsAny(CellCodes.Low, CellCodes.Unusual))
            (unusual[column] ??= new CellNumbers(table.Own[cell], CellCodes.Spare)).Distinguish(first, own);

        for (int row = 0; row < count; row++)
        {
            int ahead = own[row] != CellCodes.Empty ? 0 : own[row..].IndexOfAnyExcept(CellCodes.Empty);
            if (ahead < 0)
                break;
            table.Position = first + (row += ahead);
            sbyte code = own[row];
            long place = Places.OfRow(0, table.Row);
            int token = known.Find(column, code), times = 1, start = row / Side * Side;
            bool isNew = token == CodeTokens.Unknown;
            if (isNew)
            {
                times = CellCodes.IsShared(code) ? 1 : own[row..].Count(code);
                token = known.Learn(column, code, table[cell], times, place);
                Met.Add(CellCodes.Of(table.Own[cell].Values, first + row), token);
            }
            byte stored = token < CellToken.Count ? (byte)token : ByteTiles.NoToken;
            if (CellCodes.IsShared(code))
                (own[row], tokens[row]) = (CellCodes.Empty, stored);
            else
                times = ByteTiles.Replace(codes + start, tokens + start, padded - start, code, stored);
            if (!isNew && token < CellToken.Count)
                known.Tally.Add(column, token, times, place);
            filled += times;
            responses += token < CellToken.Count ? times : 0;
        }
        Met.HasEmpty |= filled < count;
        return responses;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(int first, int count, byte* cells, uint* entries, List<string> ids, PageWriter writer)
    {
        for (int row = 0, skips = 0; row < count; row++)
        {
            if (skips < skipped.Count && skipped[skips] == row)
            {
                skips++;
                continue;
            }
            uint* end = ByteTiles.ToEntries(cells + row * pitch, RoundUp(layout.Cells.Length), entries);
            writer.Commit((int)(end - entries), ids.Count > 0 ? ids[row] : null);
            entries = end;
            table.Position = first + row;
            foreach (int cell in rows.FactCells)
                writer.Facts.Add(cell < 0 ? null : factCells.Of(table[cell]));
        }
    }
}
