using Cjmle.Fast.Numerics;
using Microsoft.Win32.SafeHandles;

namespace Cjmle.Fast.IO;

/// <summary>
/// Reads the lines that start in a range of a file's bytes. Each thread takes a stretch at a time and holds one chunk
/// of it.
/// </summary>
internal sealed class RangeScan
{
    private const int ChunkBytes = 1 << 17;
    private const int LongestStretch = 1 << 24;
    private const int ReadAhead = 1 << 12;

    private readonly SafeFileHandle file;
    private readonly long rowsStart, firstPlace;
    private readonly byte[]?[] blocks;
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
        (blocks, scanners) = (new byte[pool.Threads][], new LineScanner[pool.Threads]);
        (pages, errors) = (new List<PersonPage>[stretches], new InvalidInputException[stretches]);
        pool.Run(stretches, (stretch, worker) =>
        {
            if (stretch > stopAfter)
                return;
            try
            {
                long first = from + stretch * stretchBytes;
                pages[stretch] = ScanStretch(
                    first, Math.Min(to, first + stretchBytes), ref blocks[worker], scanners[worker] ??= newScanner());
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
        Math.Clamp(share / Math.Clamp(share >> 22, 1, 4) + 1, ChunkBytes, LongestStretch);

    /// <summary>Null if its lines are not rows.</summary>
    private List<PersonPage>? ScanStretch(long from, long to, ref byte[]? block, LineScanner scanner)
    {
        var writer = new PageWriter();
        for (long end; from < to; from = end)
        {
            end = Math.Min(to, from + ChunkBytes);
            if (!ScanChunk(from, end, ref block, scanner))
                return null;
            // A line longer than a chunk has more entries than the chunk has bytes.
            writer.Take(
                scanner.Buffer,
                Math.Max(1, (double)(to - from) / Math.Max(end - from, 2 * scanner.Buffer.Entries.Length)));
        }
        return writer.Finish();
    }

    private bool ScanChunk(long from, long to, ref byte[]? block, LineScanner scanner)
    {
        // The byte before the chunk shows whether a line starts with it.
        bool startsLine = from == rowsStart;
        long offset = startsLine ? from : from - 1;
        int own = (int)(to - offset);
        block ??= new byte[own + 1 + ReadAhead + LineScanner.Slack];
        int filled = Fill(ref block, offset, 0, own + ReadAhead);
        if (filled < own)
            throw new InvalidInputException("The file became shorter while it was read.");
        int start = startsLine ? 0 : block.AsSpan(0, own - 1).IndexOf((byte)'\n') + 1;
        if (start == 0 && !startsLine)
            return true;

        int end;
        while ((end = block.AsSpan((own - 1)..filled).IndexOf((byte)'\n')) < 0)
        {
            if (filled > ReadLimits.LineBytes)
                return false;
            int more = Fill(ref block, offset, filled, Math.Min(2 * filled, ReadLimits.LineBytes + 1));
            if (more == filled)
                block[more++] = (byte)'\n';
            filled = more;
        }
        return scanner.Scan(block, start, own + end, firstPlace + offset + start) == own + end;
    }

    /// <summary>Reads until the block has so many bytes or the file ends, and returns how many it has.</summary>
    private int Fill(ref byte[] block, long offset, int filled, int wanted)
    {
        if (block.Length < wanted + 1 + LineScanner.Slack)
            Array.Resize(ref block, wanted + 1 + LineScanner.Slack);
        for (int read = 1; filled < wanted && read > 0; filled += read)
            read = RandomAccess.Read(file, block.AsSpan(filled..wanted), offset + filled);
        return filled;
    }
}
