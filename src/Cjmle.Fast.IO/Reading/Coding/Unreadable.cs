using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Says what a table is, when it is not one of responses or too much of it would be lost.</summary>
internal static class Unreadable
{
    private const int FewestWorded = 3, Bins = 5;

    /// <summary>Before a coding is chosen: a correlation matrix, or numbers too fine to be categories.</summary>
    public static void CheckNumbers(Reading reading, List<int> open)
    {
        CellTally tally = reading.Tally;
        List<int> numbers = open.FindAll(column => tally.Others(column)?.HasNumbers == true);
        if (2 * numbers.Count <= open.Count)
            return;
        double[] ends =
        [
            .. numbers.SelectMany(column => tally.TokensOf(column).Select(token => (double)ScaleWords.Height(token))
                .Append(tally.Others(column)!.Lowest).Append(tally.Others(column)!.Highest)),
        ];
        (double lowest, double highest) = (ends.Min(), ends.Max());
        if (!reading.IsLong && reading.People == open.Count && open.Count > 2
            && (lowest >= -1 && highest <= 1 || numbers.TrueForAll(column => tally.Others(column)!.Highest % 1 != 0)))
        {
            throw new InvalidInputException(
                "The table is square and holds fractions, like a matrix of correlations or covariances. "
                + "Item factor analysis needs the raw responses: a row for each person and a column for each item.");
        }
        if (2 * numbers.Count(column => tally.Different(column) > OtherCells.LongestScale) > open.Count)
        {
            string cuts = string.Join(',', Enumerable.Range(1, Bins - 1)
                .Select(cut => InvariantText.Of($"{lowest + cut * (highest - lowest) / Bins:0.###}")));
            throw InvalidInputException.Of(
                $"The responses run from {lowest} to {highest} in many steps, but an item takes at most "
                + $"{ResponseMatrix.MaxValue + 1} categories, numbered 0 to {ResponseMatrix.MaxValue}; "
                + $"put them in bins, for example with {Setting.Cuts.Named(cuts)}.");
        }
    }

    /// <summary>After it: words of unknown order, or more lost columns than items.</summary>
    public static void CheckLosses(Reading reading, List<int> lost, int items)
    {
        (CellTally tally, List<string> names) = (reading.Tally, reading.Columns.Names);
        lost = lost.FindAll(column => tally.Different(column) is >= 2 and <= OtherCells.LongestScale);
        List<int> worded = lost.FindAll(column => tally.Others(column) is { HasNumbers: false });
        IEnumerable<string> Words(int column) => tally.Others(column)!.Values.Concat(
            tally.TokensOf(column).Where(token => token < CellToken.Coded).Select(CellToken.Text));
        foreach (int first in worded.Take(50))
        {
            HashSet<string> own = new(Words(first), StringComparer.OrdinalIgnoreCase);
            List<int> alike = worded.FindAll(column => Words(column).Count(own.Contains) >= 2);
            bool isFamily = alike.Count > 1
                && alike.Select(column => ColumnNames.Family(names[column])).Distinct().ToArray() is [not null];
            if (reading.Columns.Key is null && (isFamily || alike.Count >= FewestWorded || items == 0))
            {
                string[] words =
                    [.. alike.SelectMany(Words).Distinct(own.Comparer).Order(StringComparer.OrdinalIgnoreCase)];
                throw new InvalidInputException(
                    $"The columns {Phrases.List(alike.ConvertAll(column => names[column]))} hold words of "
                        + $"unknown order: {Phrases.List(words)}; list them from lowest to highest with "
                        + $"{Setting.Categories.Named()}, give {Setting.Key.Named()} if they are answers to be "
                        + $"scored, or {Setting.Ignore.Named()} if they are no items.");
            }
        }
        if (lost.Count > Math.Max(items, 2) && items > 0)
        {
            throw new InvalidInputException(
                $"Only {Phrases.Count(items, "column")} would be read, and {Phrases.Count(lost.Count, "other")} that "
                    + $"may "
                + $"be items would not ({Phrases.List(lost.ConvertAll(column => names[column]))}); "
                + $"say which are the items with {Setting.Items.Named()}.");
        }
    }

    public static InvalidInputException NoItems(Reading reading, List<string> unfit)
    {
        if (unfit.Count == 0)
        {
            return new InvalidInputException(
                $"The {reading.Columns.Noun} has no column of responses; name the items with {Setting.Items.Named()}.");
        }
        int column = reading.Columns.Names.IndexOf(unfit[^1]);
        string example = reading.Tally.Others(column) is { } cells
            ? $" (r{reading.Places.Describe(cells.FirstPlace)[1..]}, "
                + $"column {Phrases.Quote(unfit[^1])} holds {Phrases.Quote(cells.FirstText)})"
            : $", among them {Phrases.Quote(unfit[^1])}";
        return new InvalidInputException(
            $"Most columns do not hold responses{example}; give {Setting.Key.Named()} for answers to be scored, "
            + $"{Setting.Categories.Named()} for the points of a scale, {Setting.Layout.Named("long")} for one "
            + $"response a row, or {Setting.Items.Named()} to pick the columns.");
    }
}
