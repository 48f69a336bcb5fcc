using System.Runtime.CompilerServices;

namespace Cjmle.Fast.IO;

/// <summary>Splits one line at a time. A space as the delimiter stands for any run of spaces and tabs.</summary>
internal sealed class LineCells(char delimiter) : Cells
{
    private int[] bounds = new int[64];
    private string line = "";
    private int count;

    public override int Count => count;

    public override ReadOnlySpan<char> this[int at] =>
        Unquote(line.AsSpan(bounds[2 * at], bounds[2 * at + 1] - bounds[2 * at]));

    /// <summary>Drops the blanks around a cell and the NULs that pad it, and then its quotes.</summary>
    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty || cell.Length == 1 && char.IsAsciiDigit(cell[0]))
            return cell;
        cell = cell.TrimEnd('\0').Trim();
        if (cell is not ['"', .. var inner, '"'])
            return cell;
        return inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner;
    }

    public LineCells Split(string text)
    {
        (line, count) = (text, 0);
        bool quoted = false, runs = delimiter == ' ';
        int start = 0;
        for (int at = 0; at < text.Length; at++)
        {
            char next = text[at];
            quoted ^= next == '"';
            if (quoted || next != delimiter && !(runs && next == '\t'))
                continue;
            if (!runs || at > start)
                Add(start, at);
            start = at + 1;
        }
        if (!runs || start < text.Length || count == 0)
            Add(start, text.Length);
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int start, int end)
    {
        if (2 * count == bounds.Length)
            Array.Resize(ref bounds, 2 * bounds.Length);
        bounds[2 * count] = start;
        bounds[2 * count++ + 1] = end;
    }
}
