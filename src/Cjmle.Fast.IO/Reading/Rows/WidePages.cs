namespace Cjmle.Fast.IO;

/// <summary>
/// Reads a wide table in order, a page at a time. Plain text goes through a <see cref="LineScanner"/> for as
/// long as its lines are rows, and the table's own reader takes over from the first that is not.
/// </summary>
internal sealed class WidePages
{
    private readonly Reading reading;
    private readonly Table table;
    private readonly WideRows rows;
    private readonly int file;
    private readonly RowBuffer buffer;
    private LineScanner? scanner;
    private byte[] block = [];
    private int filled;
    private long nextRow;

    public WidePages(Reading reading, Table table, WideRows rows, int file)
    {
        (this.reading, this.table, this.rows, this.file) = (reading, table, rows, file);
        buffer = new RowBuffer(reading.Tally);
        if (reading.CanScan && table is TextTable text && text.RowsStart() is int start)
        {
            scanner = new LineScanner(rows, reading.Columns, text, buffer, numbersRows: true);
            block = new byte[Math.Max(start, 1 << 17) + LineChunks.Slack];
            text.Input.ReadExactly(block, 0, start);
            nextRow = text.Header.FirstRow;
        }
    }

    /// <summary>Adds the next page to the reading. False once the table has ended.</summary>
    public bool ReadPage()
    {
        bool more = true;
        while (more && !buffer.IsFull)
            more = scanner is null ? ReadRow() : ScanBlock((TextTable)table, scanner);
        var writer = new PageWriter();
        writer.Take(buffer, timesAsMany: 1);
        reading.Pages.AddRange(writer.Finish());
        return more;
    }

    private bool ReadRow()
    {
        if (!table.Read())
            return false;
        long place = Places.OfRow(file, table.Row);
        if (rows.IsPerson(table, place) && reading.Keeps(reading.People++))
            rows.Add(table, place, buffer);
        return true;
    }

    private bool ScanBlock(TextTable text, LineScanner lines)
    {
        if (filled == block.Length - LineChunks.Slack)
            Array.Resize(ref block, 2 * block.Length);
        int read = text.Input.Read(block, filled, block.Length - LineChunks.Slack - filled);
        filled += read;
        if (read == 0 && filled > 0)
            block[filled++] = (byte)'\n';
        int end = block.AsSpan(0, filled).LastIndexOf((byte)'\n') + 1, before = buffer.Ends.Count;
        int done = lines.Scan(block, 0, end, Places.OfRow(file, nextRow));
        reading.People += buffer.Ends.Count - before;
        nextRow += block.AsSpan(0, done).Count((byte)'\n');
        if (done < end || end == 0 && block.AsSpan(0, Math.Max(0, filled - 1)).Contains((byte)'\r'))
        {
            text.Resume(block.AsSpan(done..(read == 0 ? filled - 1 : filled)), nextRow);
            scanner = null;
            return true;
        }
        block.AsSpan(end..filled).CopyTo(block);
        filled -= end;
        return read > 0;
    }
}
