using System.Runtime.CompilerServices;

namespace Cjmle.Fast.IO;

/// <summary>
/// Splits one row at a time. A quote opens a cell only at its start, so 5" is ordinary text; inside quotes both "" and
/// R's \" stand for one. A space as the delimiter stands for any run of spaces and tabs.
/// </summary>
internal sealed class LineCells(char delimiter) : Cells
{
    private int[] bounds = new int[64];
    private ReadOnlyMemory<char> line;
    private int count;

    public override int Count => count;

    /// <summary>Whether the last cell's quote is still open, so that the row goes on in the next line.</summary>
    public bool IsOpen { get; private set; }

    public override ReadOnlySpan<char> this[int at] => Unquote(Raw(at));

    /// <summary>Drops the blanks around a cell and the NULs that pad it, and then its quotes.</summary>
    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty || cell[0] is > '"' and <= '~' && cell[^1] is > ' ' and <= '~')
            return cell;
        cell = cell.TrimEnd('\0').Trim();
        if (cell is not ['"', .. var inner, '"'])
            return cell;
        int quotes = inner.Count('"');
        string escape = quotes == inner.Count("\\\"") ? "\\\"" : "\"\"";
        return quotes == 0 ? inner : inner.ToString().Replace(escape, "\"", StringComparison.Ordinal);
    }

    /// <summary>The cell as it stands in the file.</summary>
    public ReadOnlySpan<char> Raw(int at) => line.Span[bounds[2 * at]..bounds[2 * at + 1]];

    public LineCells Split(string text) => Split(text.AsMemory());

    public LineCells Split(ReadOnlyMemory<char> row)
    {
        (line, count, IsOpen) = (row, 0, false);
        ReadOnlySpan<char> text = row.Span;
        bool runs = delimiter == ' ';
        int start = 0, highest = delimiter > '"' ? delimiter : '"';
        for (int at = 0; at < text.Length; at++)
        {
            if (text[at] > highest)
                continue;
            if (text[at] == '"' && text[start..at].IsWhiteSpace())
            {
                at = ClosingQuote(text, at + 1);
            }
            else if (Separates(text[at]))
            {
                if (!runs || at > start)
                    Add(start, at);
                start = at + 1;
            }
        }
        if (!runs || start < text.Length || count == 0)
            Add(start, text.Length);
        return this;
    }

    private bool Separates(char next) => next == delimiter || delimiter == ' ' && next == '\t';

    private int ClosingQuote(ReadOnlySpan<char> text, int at)
    {
        for (int escapes = 0; text[at..].IndexOf('"') is >= 0 and int found; at++)
        {
            at += found;
            bool isDoubled = text[(at + 1)..] is ['"', ..];

            // A path may end in a backslash, so \" at a cell's end closes it, unless it pairs with an earlier one.
            bool isEscaped = text[at - 1] == '\\'
                && (isDoubled ? EndsCell(text, at + 2) : escapes % 2 == 1 || !EndsCell(text, at + 1));
            if (isEscaped)
                escapes++;
            else if (isDoubled)
                at++;
            else
                return at;
        }
        IsOpen = true;
        return text.Length;
    }

    private bool EndsCell(ReadOnlySpan<char> text, int at) => at == text.Length || Separates(text[at]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int start, int end)
    {
        if (2 * count == bounds.Length)
            Array.Resize(ref bounds, 2 * bounds.Length);
        bounds[2 * count] = start;
        bounds[2 * count++ + 1] = end;
    }
}
