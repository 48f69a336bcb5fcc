using System.Globalization;

namespace Cjmle.Fast.IO;

/// <summary>Finds ids that run straight into strings of responses, as in 0007101101.</summary>
internal static class LeadingIds
{
    private const int Longest = 24;

    /// <summary>The characters that the ids take up in these strings of one length, or 0.</summary>
    /// <exception cref="InvalidInputException">There seem to be ids, but their end is not clear.</exception>
    public static int Width(List<string> rows)
    {
        if (rows.Count < 2)
            return 0;
        int length = rows[0].Length, most = Math.Min(Longest, length - 1);
        for (int width = 1; width <= most; width++)
        {
            if (rows.Count >= (width < 3 ? 8 : 3) && CountUp(rows, width))
                return width;
        }

        HashSet<char> responses = [' ', '.', .. rows.SelectMany(row => row[^Math.Max(1, length / 3)..])];
        bool areDigits = !responses.Any(char.IsLetter);
        for (int width = most; width > 0; width--)
        {
            char[] foreign =
            [
                .. rows.Select(row => row[width - 1]).Distinct().Where(next => !responses.Contains(next)),
            ];
            if (areDigits && rows.TrueForAll(row => char.IsLetter(row[width - 1]))
                || foreign.Length >= 3 && rows.Count >= 8 && rows.DistinctBy(row => row[..width]).Count() == rows.Count)
            {
                throw Unclear(rows[0]);
            }
        }
        bool rises = rows.Count >= 12
            && rows.Zip(rows.Skip(1)).All(pair => string.CompareOrdinal(pair.First, 0, pair.Second, 0, most) < 0);
        return rises ? throw Unclear(rows[0]) : 0;
    }

    private static bool CountUp(List<string> rows, int width)
    {
        int start = rows[0].AsSpan(0, width).LastIndexOfAnyExceptInRange('0', '9') + 1;
        start = rows[0].AsSpan(0, start).TrimEnd().Length;
        long previous = 0;
        for (int at = 0; at < rows.Count; at++)
        {
            if (!long.TryParse(
                rows[at].AsSpan(start..width), NumberStyles.AllowLeadingWhite, CultureInfo.InvariantCulture,
                out long number) || at > 0 && number != previous + 1)
            {
                return false;
            }
            previous = number;
        }
        return true;
    }

    private static InvalidInputException Unclear(string row) =>
        new(
            $"Each string of responses seems to start with an id, as in {Phrases.Quote(row)}; give the id's number of "
            + $"characters with {Setting.IdWidth.Named("N")}, or {Setting.IdWidth.Named("0")} if there is none.");
}
