namespace Cjmle.Fast.IO;

/// <summary>Lines of an id and a string of responses, in which a blank is missing and separates nothing.</summary>
internal static class FixedWidthText
{
    public const string Format = "fixed-width text";

    /// <summary>Null for any other text.</summary>
    public static Table? Open(InputStream input, TextDecoding decoding, TextHead head, ReadOptions options)
    {
        if (head.Delimiter is not (' ' or ',') || head.Lines.Count == 0
            || head.Lines[^1].Cells[0].Contains(',', StringComparison.Ordinal))
        {
            return null;
        }
        List<string> lines = head.Lines.ConvertAll(line => line.Cells[0]);
        int start = ResponsesStart(lines), width = lines.Max(line => line.Length) - start;
        List<string> strings = lines.ConvertAll(line => line[Math.Min(start, line.Length)..]);
        List<string[]> words = strings.ConvertAll(text => text.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        bool hasBlanks = words.Exists(row => row.Length != words[0].Length)
            || strings.Exists(text => text.StartsWith(' ')) && words.TrueForAll(row => row.Length == 1);
        bool runsTogether =
            2 * words.Count(row => row.Any(word => word.Length > 2 && word is not [_, '.', '0'])) > words.Count;
        if (options is { IdWidth: int idWidth, HasHeader: not true } && head.Delimiter == ' '
            && GivenStart(lines, idWidth) is int given)
        {
            (start, width) = (given, start + width - given);
        }
        else if (!hasBlanks || !runsTogether || !strings.TrueForAll(DigitStrings.IsDigits))
        {
            return null;
        }

        return new RowTable(
            Format, Rows(),
            first =>
                new TableHeader(start > 0 ? ["id", "responses"] : ["responses"], first.ConvertAll(row => row.Cells)),
            input, []);

        IEnumerable<TextRow> Rows()
        {
            using StreamReader text = decoding.Open(input);
            for (long number = 1; text.ReadLine() is { } line; number++)
            {
                if (line.Length < width && string.IsNullOrWhiteSpace(line))
                    continue;
                line = line.TrimEnd().PadRight(start + width);
                yield return new TextRow(number, start > 0 ? [line[..start].Trim(), line[start..]] : [line]);
            }
        }
    }

    /// <summary>
    /// The position after ids of this width and any blanks that follow them in every line. Null if the lines have
    /// further columns, since the width is then that of an id within the string's own column.
    /// </summary>
    private static int? GivenStart(List<string> lines, int idWidth)
    {
        int longest = lines.Max(line => line.TrimEnd().Length), start = idWidth;
        bool IsGutter(int at) => lines.TrueForAll(line => at >= line.Length || line[at] == ' ');
        while (start < longest && IsGutter(start))
            start++;
        bool hasColumns = start >= longest || Enumerable.Range(start, longest - start).Any(IsGutter)
            || start > 0 && !IsGutter(start - 1) && Enumerable.Range(0, start).SkipWhile(IsGutter).Any(IsGutter);
        return hasColumns ? null : start;
    }

    /// <summary>
    /// The position after the ids and the blanks that follow them in every line, or 0 if there are no ids.
    /// </summary>
    private static int ResponsesStart(List<string> lines)
    {
        int longest = lines.Max(line => line.Length), at = 0;
        bool IsGutter() => lines.TrueForAll(line => at >= line.Length || line[at] == ' ');

        while (at < longest && IsGutter())
            at++;
        while (at < longest && !IsGutter())
            at++;
        string[] ids = [.. lines.Select(line => line[..Math.Min(at, line.Length)].Trim())];
        if (at == longest || ids.Distinct().Count() < ids.Length
            || ids.Any(id => id.Length == 0 || id.Contains(' ', StringComparison.Ordinal)))
        {
            return 0;
        }
        while (at < longest && IsGutter())
            at++;
        return at;
    }
}
