namespace Cjmle.Fast.IO;

/// <summary>The rows of delimited text in full generality, where a quoted cell may run over lines.</summary>
internal sealed class RecordReader(TextReader text, char delimiter, long firstRow)
{
    private char[] buffer = new char[1 << 15];
    private int start, filled;
    private long nextRow = firstRow;

    /// <summary>Of the row read last.</summary>
    public LineCells Cells { get; } = new(delimiter);

    public bool Read(out long row)
    {
        row = nextRow;
        if (start == filled && !Fill())
            return false;
        for (int taken = 0; ;)
        {
            int from = taken, end = LineEnd(ref taken);
            nextRow++;

            // Only a line with a quote can close the cell, and splitting after each of the others would be quadratic.
            if ((from == 0 || buffer.AsSpan(start + from, end - from).Contains('"'))
                && !Cells.Split(buffer.AsMemory(start, end)).IsOpen)
            {
                start += taken;
                break;
            }
            if (taken == end || taken > ReadLimits.LineBytes)
                throw Unclosed(row, Cells.Count);
        }

        // A stray opening quote would swallow the rows up to the next one.
        for (int at = 0; nextRow > row + 1 && at < Cells.Count; at++)
        {
            if (Cells.Raw(at).ContainsAny('\n', '\r') && !Cells.Raw(at).TrimEnd(' ').EndsWith('"'))
                throw Unclosed(row, at + 1);
        }
        return true;
    }

    private static InvalidInputException Unclosed(long row, int column) => InvalidInputException.Of(
        $"Row {row}, column {column} has a quote that is not closed; "
        + $"put the cell in quotes and double the quotes inside it.");

    /// <summary>Where the next line ends within the row. Moves <paramref name="taken"/> past its line end.</summary>
    private int LineEnd(ref int taken)
    {
        for (bool more = true; ; more = Fill())
        {
            ReadOnlySpan<char> rest = buffer.AsSpan((start + taken)..filled);
            int found = rest.IndexOfAny('\n', '\r');
            if (more && (found < 0 || rest[found..] is ['\r']))
                continue;
            int end = taken + (found < 0 ? rest.Length : found);
            taken = found < 0 ? end : end + (rest[found..] is ['\r', '\n', ..] ? 2 : 1);
            return end;
        }
    }

    private bool Fill()
    {
        buffer.AsSpan(start..filled).CopyTo(buffer);
        (start, filled) = (0, filled - start);
        if (2 * filled > buffer.Length)
            Array.Resize(ref buffer, 2 * buffer.Length);
        int read = text.ReadBlock(buffer.AsSpan(filled));
        filled += read;
        return read > 0;
    }
}
