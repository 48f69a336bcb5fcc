using Microsoft.Win32.SafeHandles;

namespace Cjmle.Fast.IO;

/// <summary>One thread's window on a file: the whole lines that start in a short range of its bytes.</summary>
internal sealed class LineChunks
{
    /// <summary>The longest range to ask for. It stays in the cache.</summary>
    public const int Bytes = 1 << 17;

    /// <summary>How far past its last line a block may be read.</summary>
    public const int Slack = 64;

    private const int ReadAhead = 1 << 12;

    private byte[] block = [];

    /// <summary>The lines are <c>Block[Start..End]</c>, and each ends in a line feed.</summary>
    public byte[] Block => block;

    public int Start { get; private set; }

    public int End { get; private set; }

    /// <summary>Where the first line is in the file.</summary>
    public long Offset { get; private set; }

    /// <summary>False at a line that is over the limit. A line is known to start at the file's first row.</summary>
    public bool Read(SafeFileHandle file, long rowsStart, long from, long to)
    {
        // The byte before the chunk shows whether a line starts with it.
        bool startsLine = from == rowsStart;
        long offset = startsLine ? from : from - 1;
        int own = (int)(to - offset), filled = Fill(file, offset, 0, own + ReadAhead);
        if (filled < own)
            throw new InvalidInputException("The file became shorter while it was read.");
        Start = End = startsLine ? 0 : block.AsSpan(0, own - 1).IndexOf((byte)'\n') + 1;
        Offset = offset + Start;
        if (Start == 0 && !startsLine)
            return true;

        int end;
        while ((end = block.AsSpan((own - 1)..filled).IndexOf((byte)'\n')) < 0)
        {
            if (filled > ReadLimits.LineBytes)
                return false;
            int more = Fill(file, offset, filled, Math.Min(2 * filled, ReadLimits.LineBytes + 1));
            if (more == filled)
                block[more++] = (byte)'\n';
            filled = more;
        }
        End = own + end;
        return true;
    }

    /// <summary>Reads until the block has so many bytes or the file ends, and returns how many it has.</summary>
    private int Fill(SafeFileHandle file, long offset, int filled, int wanted)
    {
        if (block.Length < wanted + 1 + Slack)
            Array.Resize(ref block, wanted + 2 + Slack);
        for (int read = 1; filled < wanted && read > 0; filled += read)
            read = RandomAccess.Read(file, block.AsSpan(filled..wanted), offset + filled);
        return filled;
    }
}
