namespace Cjmle.Fast.IO;

/// <summary>The first lines of a text file, and the delimiter that they show.</summary>
internal sealed class TextHead
{
    private const int FewestRows = 12;

    // In order of preference: a comma also turns up inside cells, as a decimal mark.
    private const string Delimiters = "\t;,|";

    private readonly List<TextRow> lines = [];
    private char? declared;

    public TextHead(InputStream input, TextDecoding decoding, char? delimiter)
    {
        for (int size = 1 << 15; ; size *= 2)
        {
            ReadOnlySpan<byte> head = input.Peek(size);
            bool isWhole = head.Length < size;
            SplitLines(
                isWhole ? decoding.Encoding.GetString(head[decoding.MarkLength..]) : decoding.DecodeHead(head),
                isWhole);
            if (isWhole || lines.Count >= FewestRows || size > ReadLimits.LineBytes)
            {
                Length = head.Length;
                break;
            }
        }
        Delimiter = delimiter ?? declared ?? DetectDelimiter();
    }

    public char Delimiter { get; }

    /// <summary>The bytes looked at.</summary>
    public int Length { get; }

    /// <summary>The lines that are not blank, each as one cell.</summary>
    public List<TextRow> Lines => lines;

    public static bool CanDelimit(char delimiter) =>
        delimiter is '\t' or (>= ' ' and <= '~' and not '"') && !char.IsAsciiLetterOrDigit(delimiter);

    public List<TextRow> Rows()
    {
        var cells = new LineCells(Delimiter);
        return lines.ConvertAll(line =>
        {
            // A header may be padded, or one cell short.
            ReadLimits.CheckColumns(cells.Split(line.Cells[0]).Count - 1);
            return line with { Cells = cells.ToArray(), StartsQuoted = line.Cells[0].StartsWith('"') };
        });
    }

    private void SplitLines(ReadOnlySpan<char> text, bool isWhole)
    {
        lines.Clear();
        for (int number = 1, start = 0, at = 0, spanned = 1; at < text.Length && lines.Count < TableHeader.SampleRows;)
        {
            int found = text[at..].IndexOfAny('\n', '\r'), end = found < 0 ? text.Length : at + found;
            if (found < 0 && !isWhole)
                return;
            at = end + (text[end..].StartsWith("\r\n") ? 2 : 1);
            ReadOnlySpan<char> line = text[start..end];
            if (at < text.Length && spanned < 1000 && line.Contains('"') && EndsInsideQuotes(line.ToString()))
            {
                spanned++;
                continue;
            }
            if (lines.Count == 0 && line.Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char named, ..]
                && CanDelimit(named))
            {
                declared = named;
            }
            else if (!line.IsWhiteSpace())
            {
                lines.Add(new TextRow(number, [line.ToString()]) { Lines = spanned });
            }
            (number, start, spanned) = (number + spanned, at, 1);
        }
    }

    /// <summary>The delimiter is not known yet, so the line's commonest stands in for it.</summary>
    private static bool EndsInsideQuotes(string line)
    {
        char likely = Delimiters.MaxBy(delimiter => line.AsSpan().Count(delimiter));
        return new LineCells(line.Contains(likely, StringComparison.Ordinal) ? likely : ' ').Split(line).IsOpen;
    }

    /// <summary>The delimiter that gives the most lines one same number of cells.</summary>
    private char DetectDelimiter()
    {
        char best = ' ';
        int mostAgreeing = 0;
        foreach (char delimiter in Delimiters)
        {
            if (2 * lines.FindAll(line => line.Cells[0].Contains(delimiter, StringComparison.Ordinal)).Count
                < Math.Clamp(lines.Count - 4, 1, 20))
            {
                continue;
            }
            int[] widths = Widths(delimiter);
            int[] split = Array.FindAll(widths, width => width > 1);
            int usual = split.Length == 0 ? 0 : HeaderFinder.Commonest(split);
            int agreeing = Array.FindAll(split, width => width == usual || width == usual - 1).Length;
            if (agreeing > mostAgreeing && widths.AsSpan(widths.Length / 2).ContainsAnyExcept(1))
                (best, mostAgreeing) = (delimiter, agreeing);
        }
        if (best != ' ' || lines.Count == 0)
            return best;
        int[] spaced = Widths(' ');
        return spaced.AsSpan(spaced.Length / 2).ContainsAnyExcept(1) ? ' ' : ',';
    }

    private int[] Widths(char delimiter)
    {
        var cells = new LineCells(delimiter);
        int[] widths = new int[lines.Count];
        for (int at = 0; at < widths.Length; at++)
        {
            string line = lines[at].Cells[0];
            widths[at] = delimiter == ' ' || line.Contains('"', StringComparison.Ordinal)
                ? cells.Split(line).Count
                : line.AsSpan().Count(delimiter) + 1;
        }
        return widths;
    }
}
