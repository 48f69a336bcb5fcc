using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Makes each column of ordered levels an item with those categories.</summary>
internal static class LevelOrders
{
    /// <summary>Rising levels up to this are read as a file's numbers are, and so keep their values.</summary>
    private const int UsualTop = 10;

    /// <summary>Call before any column is placed. <paramref name="at"/> is null for a wide table.</summary>
    public static void Declare(MemoryTable table, LongColumns? at, ColumnSet columns)
    {
        foreach ((int cell, MemoryColumn column) in table.Own.Index())
        {
            if (column is { IsOrdered: true, Levels: { } levels } && (at is null || cell == at.Response)
                && Coder(levels, columns) is { } coder)
            {
                columns.DeclareOrder(at is null ? column.Name : null, coder);
            }
        }
    }

    /// <summary>Levels are often put in order by their spelling, with any codes for no response among them.</summary>
    public static void NoteDoubts(Reading reading, ItemCoder?[] coders)
    {
        ColumnSet columns = reading.Columns;
        void Note(string code, Func<int, ItemCoder, string?> doubt, string advice)
        {
            var found = columns.Where(column => coders[column] is { } coder && columns.IsDeclaredOrder(column, coder))
                .GroupBy(column => doubt(column, coders[column]!), column => columns.Names[column])
                .FirstOrDefault(alike => alike.Key is not null);
            if (found is not null)
                reading.Notes.Add(new(code, $"In {Phrases.List([.. found])}, {found.Key}.", advice));
        }

        Note(
            "suspect-order",
            (_, coder) => IsShuffledScale(coder.Coding.Labels)
                ? $"the levels were read in their given order, {Phrases.List(coder.Coding.Labels)}, which is not "
                    + "their usual one"
                : null,
            $"If that is wrong, reorder them, or list them with {Setting.Categories.Named()}.");
        Note(
            "suspect-category",
            (column, coder) => reading.Tally.TokensOf(column).ConvertAll(coder.Text).Find(SeemsNoResponse) is { } level
                ? $"the level {Phrases.Quote(level)} was read as a category"
                : null,
            $"If it means no response, add it to {Setting.Missing.Named()}.");
    }

    /// <summary>Null where the cells are better read as a file's are.</summary>
    private static ItemCoder? Coder(string[] levels, ColumnSet columns)
    {
        List<string> labels = [];
        foreach (string level in levels.Select(level => level.Trim()))
        {
            if (columns.Token(level) != CellToken.Missing && CellToken.Match([.. labels], level) < 0)
                labels.Add(level);
            if (labels.Count > ResponseMatrix.MaxValue + 1)
                return null;
        }
        List<int> tokens = labels.ConvertAll(label => CellToken.Of(label));
        return labels.Count < 2 || tokens[^1] <= UsualTop && Rises(tokens) ? null : ItemCoder.Of([.. labels]);
    }

    private static bool Rises(IEnumerable<int> values) => values.Zip(values.Skip(1)).All(two => two.First < two.Second);

    private static bool IsShuffledScale(IReadOnlyList<string> labels)
    {
        int[][] orders =
        [
            .. ScaleWords.Ordered
                .Select(scale => labels.Select(label => Array.IndexOf(scale, ScaleWords.Token(label))).ToArray())
                .Where(places => !places.Contains(-1)),
        ];
        return orders.Length > 0 && !orders.Any(places => Rises(places) || Rises(Enumerable.Reverse(places)));
    }

    private static bool SeemsNoResponse(string level) =>
        NonResponses.Says(level) || level is "-9" or "-99" or "-999" or "97" or "98" or "99" or "999";
}
