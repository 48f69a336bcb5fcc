using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>A table to write: its header, and a function that gives any row's cells from any thread.</summary>
internal record CsvTable(IReadOnlyList<string> Header, int Rows, Action<CsvBuffer, int> WriteCells)
{
    private const int CellsPerChunk = 10_000;
    private const int ChunksPerThread = 4;

    /// <summary>The other work is done after the rows, while a large file reaches the disk.</summary>
    public void Write(Stream stream, WorkerPool pool, Action? meanwhile = null)
    {
        using var early = new EarlyFlush(stream);
        WriteHeader(stream);
        WriteRows(stream, pool, early);
        early.End();
        meanwhile?.Invoke();
        early.Finish();
    }

    public void WriteHeader(Stream stream)
    {
        var buffer = new CsvBuffer();
        foreach (string name in Header)
            buffer.Text(name);
        buffer.EndRow();
        buffer.MoveTo(stream);
    }

    /// <summary>
    /// Formats waves of chunks in parallel, while one worker writes the wave before. Memory does not grow with the
    /// rows.
    /// </summary>
    public void WriteRows(Stream stream, WorkerPool pool, EarlyFlush? early = null)
    {
        int rowsPerChunk = Math.Max(1, CellsPerChunk / Header.Count);
        int chunksPerWave = ChunksPerThread * pool.Threads;
        var filling = new CsvBuffer?[chunksPerWave];
        var filled = new CsvBuffer?[chunksPerWave];
        for (long first = 0; first < Rows; first += (long)chunksPerWave * rowsPerChunk)
        {
            pool.Run(chunksPerWave + 1, (chunk, _) =>
            {
                if (chunk == 0)
                {
                    Flush(filled, stream);
                    early?.Continue();
                    return;
                }
                long start = first + (long)(chunk - 1) * rowsPerChunk;
                for (long row = start; row < Math.Min(Rows, start + rowsPerChunk); row++)
                {
                    CsvBuffer buffer = filling[chunk - 1] ??= new CsvBuffer();
                    WriteCells(buffer, (int)row);
                    buffer.EndRow();
                }
            });
            (filling, filled) = (filled, filling);
        }
        Flush(filled, stream);
    }

    private static void Flush(CsvBuffer?[] wave, Stream stream)
    {
        foreach (CsvBuffer? buffer in wave)
            buffer?.MoveTo(stream);
    }
}
