using Cjmle.Fast.Numerics;
using Microsoft.Win32.SafeHandles;

namespace Cjmle.Fast.IO;

/// <summary>
/// Reads the lines that start in a range of a file's bytes. Each thread takes a stretch at a time and holds one chunk
/// of it.
/// </summary>
internal sealed class RangeScan
{
    private const int LongestStretch = 1 << 24;

    private readonly SafeFileHandle file;
    private readonly long rowsStart, firstPlace;
    private readonly LineChunks?[] chunks;
    private readonly LineScanner?[] scanners;
    private readonly List<PersonPage>?[] pages;
    private readonly InvalidInputException?[] errors;
    private volatile int stopAfter = int.MaxValue;

    /// <summary>Scans the part of the rows, which start at <paramref name="start"/>, that falls to this rank.</summary>
    public RangeScan(
        FileStream stream, long start, int fileNumber, RankGroup ranks, Func<LineScanner> newScanner, WorkerPool pool)
    {
        (file, rowsStart, firstPlace) = (stream.SafeFileHandle, start, Places.OfOffset(fileNumber, 0));
        long length = stream.Length - start;
        long from = start + length * ranks.Rank / ranks.Size, to = start + length * (ranks.Rank + 1) / ranks.Size;
        long stretchBytes = StretchBytes((to - from) / pool.Threads + 1);
        int stretches = (int)((to - from + stretchBytes - 1) / stretchBytes);
        (chunks, scanners) = (new LineChunks[pool.Threads], new LineScanner[pool.Threads]);
        (pages, errors) = (new List<PersonPage>[stretches], new InvalidInputException[stretches]);
        pool.Run(stretches, (stretch, worker) =>
        {
            if (stretch > stopAfter)
                return;
            try
            {
                long first = from + stretch * stretchBytes;
                pages[stretch] = ScanStretch(
                    first, Math.Min(to, first + stretchBytes), chunks[worker] ??= new LineChunks(),
                    scanners[worker] ??= newScanner());
            }
            catch (InvalidInputException error)
            {
                errors[stretch] = error;
            }
            if (pages[stretch] is null)
                stopAfter = stretch;
        });
    }

    /// <summary>
    /// Whether the first trouble was that lines are not rows. Any error after that may come from starting
    /// inside a quoted cell, so the file has to be read in order.
    /// </summary>
    public bool NeedsOrder => Array.IndexOf(pages, null) is >= 0 and int first && errors[first] is null;

    /// <exception cref="InvalidInputException">The first fault in the range.</exception>
    public void AddTo(Reading reading)
    {
        if (Array.Find(errors, error => error is not null) is { } first)
            throw first;
        foreach (List<PersonPage>? stretch in pages)
            reading.Pages.AddRange(stretch!);
        foreach (LineScanner? scanner in scanners)
        {
            if (scanner is not null)
                reading.Tally.Add(scanner.Buffer.Tally);
        }
    }

    /// <summary>
    /// Several stretches to a thread balance the load, but short ones make arrays too small for huge pages.
    /// </summary>
    private static long StretchBytes(long share) =>
        Math.Clamp(share / Math.Clamp(share >> 22, 1, 4) + 1, LineChunks.Bytes, LongestStretch);

    /// <summary>Null if its lines are not rows.</summary>
    private List<PersonPage>? ScanStretch(long from, long to, LineChunks lines, LineScanner scanner)
    {
        var writer = new PageWriter();
        for (long end; from < to; from = end)
        {
            end = Math.Min(to, from + LineChunks.Bytes);
            if (!lines.Read(file, rowsStart, from, end)
                || scanner.Scan(lines.Block, lines.Start, lines.End, firstPlace + lines.Offset) != lines.End)
            {
                return null;
            }
            // A line longer than a chunk has more entries than the chunk has bytes.
            writer.Take(
                scanner.Buffer,
                Math.Max(1, (double)(to - from) / Math.Max(end - from, 2 * scanner.Buffer.Entries.Length)));
        }
        return writer.Finish();
    }
}
