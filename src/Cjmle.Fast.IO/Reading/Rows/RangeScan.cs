using Microsoft.Win32.SafeHandles;

namespace Cjmle.Fast.IO;

/// <summary>Reads the lines that start in a range of a file's bytes, a chunk to a thread, holding one chunk for each.</summary>
internal sealed class RangeScan
{
    private const int ChunkBytes = 1 << 18;
    private const int ReadAhead = 1 << 12;

    private readonly SafeFileHandle file;
    private readonly long from, to, firstPlace;
    private readonly byte[]?[] blocks;
    private readonly LineScanner?[] scanners;
    private readonly PersonPage[] pages;
    private readonly InvalidInputException?[] errors;
    private volatile int stopAfter = int.MaxValue;

    /// <summary>Scans the part of the rows, which start at <paramref name="start"/>, that falls to this rank.</summary>
    public RangeScan(FileStream stream, long start, int fileNumber, RankGroup ranks, Func<LineScanner> newScanner, WorkerPool pool)
    {
        file = stream.SafeFileHandle;
        long length = stream.Length - start;
        (from, to) = (start + length * ranks.Rank / ranks.Size, start + length * (ranks.Rank + 1) / ranks.Size);
        firstPlace = Places.OfOffset(fileNumber, 0);
        int chunks = (int)((to - from + ChunkBytes - 1) / ChunkBytes);
        (blocks, scanners) = (new byte[pool.Threads][], new LineScanner[pool.Threads]);
        (pages, errors) = (new PersonPage[chunks], new InvalidInputException[chunks]);
        pool.Run(chunks, (chunk, worker) =>
        {
            if (chunk > stopAfter)
                return;
            LineScanner scanner = scanners[worker] ??= newScanner();
            try
            {
                if (Scan(chunk, from + (long)chunk * ChunkBytes == start, ref blocks[worker], scanner))
                {
                    pages[chunk] = scanner.Buffer.TakePage();
                    return;
                }
            }
            catch (InvalidInputException error)
            {
                errors[chunk] = error;
            }
            stopAfter = chunk;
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
        reading.Pages.AddRange(pages);
        foreach (LineScanner? scanner in scanners)
        {
            if (scanner is not null)
                reading.Tally.Add(scanner.Buffer.Tally);
        }
    }

    private bool Scan(int chunk, bool startsLine, ref byte[]? block, LineScanner scanner)
    {
        // The byte before the chunk shows whether a line starts with it.
        long offset = from + (long)chunk * ChunkBytes - (startsLine ? 0 : 1);
        int own = (int)(Math.Min(to, from + (chunk + 1L) * ChunkBytes) - offset);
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
        return scanner.Scan(block, start, own + end, firstPlace + offset);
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
