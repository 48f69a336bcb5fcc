using System.Text;

namespace Cjmle.Fast.IO.Tests;

public enum RowOrder
{
    ByPerson,
    ByItem,
    Shuffled,
}

/// <summary>A seeded long-form table in a random dialect, with some of what makes such tables awkward.</summary>
internal sealed class LongSample
{
    private static readonly string[] IdStyles =
        ["p{0}", "{0}", "{0}-2f1e0c4b-long-identifier", "é{0}", "{0}号", "Doe, {0}", "say \"{0}\"", "'=x{0}"];

    private readonly Random random;
    private readonly List<string[]> rows = [];
    private readonly string[] header;

    public LongSample(int seed, RowOrder order)
    {
        random = new Random(seed);
        (bool repeats, bool hasFacts, bool hasTotals) = (OneIn(3), OneIn(3), OneIn(5));
        string idStyle = Pick(IdStyles), itemStyle = Pick("q{0}", "a_rather_long_item_name_{0}", "größe{0}");
        string[] responses = Pick<string[]>(
            ["0", "1"], ["0", "1", "", "NA"], ["1.0", "2.0", "3.0", "4"], ["FALSE", "TRUE"], ["never", "often"],
            ["0", "5", "12", "17.5", "20"]);
        header = ["id", "item", "resp", "attempt", "site"];
        int people = random.Next(40, 120), items = random.Next(4, 14);
        for (int person = 0; person < people; person++)
        {
            string id = string.Format(null, idStyle, person * 7 % 127);
            foreach (int item in Enumerable.Range(0, items).Shuffled(random).Where(_ => !OneIn(4)))
            {
                string name = string.Format(null, itemStyle, item);
                do
                {
                    rows.Add(
                    [
                        OneIn(9) ? id.Replace("é", "e\u0301", StringComparison.Ordinal) : id,
                        OneIn(30) ? name.ToUpperInvariant() : name, Pick(responses),
                        Pick("1", "2", "3", "2.5", ""), OneIn(2) ? "" : $"s{person % 3}",
                    ]);
                }
                while (repeats && OneIn(8));
            }
        }
        rows = order == RowOrder.ByItem ? [.. rows.OrderBy(row => row[1], StringComparer.OrdinalIgnoreCase)]
            : order == RowOrder.Shuffled ? [.. rows.Shuffled(random)]
            : rows;
        if (hasTotals)
            rows.AddRange(["Total", "", "57", "", ""], ["mean", rows[0][1], "0.5", "", ""]);
        Options = new ReadOptions
        {
            Duplicates = repeats ? Pick(DuplicateRule.First, DuplicateRule.Last) : DuplicateRule.Refuse,
            GroupColumn = hasFacts ? "site" : null,
            Cuts = responses.Contains("17.5") ? [3, 15] : [],
            Ignore = OneIn(5) ? [string.Format(null, itemStyle, 1)] : [],
        };
    }

    public ReadOptions Options { get; }

    /// <summary>The rows cut into files, each in a dialect of its own.</summary>
    public byte[][] Files(int count) =>
        [.. rows.Chunk((rows.Count + count - 1) / count).Select(Write)];

    private byte[] Write(string[][] part)
    {
        string delimiter = Pick(",", ",", ";", "\t"), lineEnd = Pick("\n", "\r\n"), padding = Pick("", "", "", " ");
        (bool quotesAll, bool isPadded, bool hasBlanks) = (OneIn(3), OneIn(8), OneIn(4));
        int[] columns = [.. Enumerable.Range(0, header.Length).Where(at => at != 3 || !OneIn(3)).Shuffled(random)];
        string Cell(string text) => quotesAll || text.AsSpan().ContainsAny(',', '"')
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : padding + text;
        string Line(string[] row) =>
            string.Join(delimiter, columns.Select(at => Cell(row[at]))) + (isPadded ? delimiter : "")
            + (hasBlanks && row != header && OneIn(40) ? lineEnd : "");

        string text = string.Join(lineEnd, part.Prepend(header).Select(Line)) + Pick("", lineEnd);
        return text.All(next => next < 256) && OneIn(3)
            ? Encoding.Latin1.GetBytes(text)
            : Encoding.UTF8.GetBytes(Pick("", "\uFEFF") + text);
    }

    private bool OneIn(int times) => random.Next(times) == 0;

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}

internal static class Shuffling
{
    public static T[] Shuffled<T>(this IEnumerable<T> values, Random random)
    {
        T[] all = [.. values];
        random.Shuffle(all);
        return all;
    }
}
