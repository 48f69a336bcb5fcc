using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Gives a <see cref="Reading"/> all the rows of a table in memory, as it would have them of a file.</summary>
internal static class MemoryReader
{
    private const int FewestCells = 1 << 18, MostCells = 1 << 23;

    /// <summary>Returns the reading that has them, which is not the one given.</summary>
    public static Reading Read(Reading like, MemoryData data, WorkerPool pool)
    {
        var minusOne = new MinusOneRule(data, like.Columns);
        bool isMissing = minusOne.SeemsMissing();
        (Reading reading, CodesMet met) = ReadOnce(like, isMissing, pool);
        if (minusOne.IsMissing(met) != isMissing)
        {
            reading.Pages.Clear();
            (reading, met) = ReadOnce(like, isMissing = !isMissing, pool);
        }
        if (isMissing)
            reading.Notes.Add(minusOne.Note(reading, met));
        return reading;
    }

    private static (Reading Reading, CodesMet Met) ReadOnce(Reading like, bool dropsMinusOne, WorkerPool pool)
    {
        ReadOptions options = like.Columns.Options;
        Reading reading =
            like.Afresh(dropsMinusOne ? options with { MissingCodes = [.. options.MissingCodes, "-1"] } : options);
        var met = new CodesMet();
        using Table table = reading.Open(0, out LongColumns? at);
        if (at is not null)
        {
            if (!new LongFrame(reading, (MemoryTable)table, reading.BeginLong(table.Header, at)).TryRead(pool))
                reading = reading.Afresh(reading.Columns.Options).ReadFiles(0, 1, pool);
        }
        else
        {
            var rows = new WideRows(table.Header, reading.Columns, reading.Places);
            if (table is not MemoryTable memory)
                reading.ReadInOrder(table, rows, 0);
            else if (memory.Data.Sparse is { } sparse)
                new SparseScan(reading, memory, rows, sparse).Read(pool);
            else
                ReadDense(reading, memory, rows, met, pool);
            reading.Close(table, rows);
        }
        return (reading, met);
    }

    private static void ReadDense(Reading reading, MemoryTable table, WideRows rows, CodesMet met, WorkerPool pool)
    {
        var layout = new DenseLayout(table, rows, reading.Columns.Options);
        (long people, int width) = (table.Data.Rows, layout.Cells.Length + 1);

        // Several stretches to a thread balance the load, but short ones make arrays too small for huge pages.
        long cells = reading.Columns.Options.Scaled(
            (int)Math.Clamp(people * width / (4 * pool.Threads), FewestCells, MostCells));
        long each = (cells / width / layout.TileRows + 1) * layout.TileRows;
        var pages = new List<PersonPage>[(people + each - 1) / each];
        var coders = new TileCoder?[pool.Threads];
        pool.Run(pages.Length, (stretch, worker) =>
            pages[stretch] = (coders[worker] ??= new TileCoder(reading, table, rows, layout))
                .Read((int)(stretch * each), (int)Math.Min(people, (stretch + 1) * each), pool));
        foreach (PersonPage page in pages.SelectMany(own => own))
        {
            reading.Pages.Add(page);
            reading.People += page.Ends.Length;
        }
        foreach (TileCoder coder in coders.OfType<TileCoder>())
        {
            reading.Tally.Add(coder.Tally);
            met.Add(coder.Met);
        }
    }
}
