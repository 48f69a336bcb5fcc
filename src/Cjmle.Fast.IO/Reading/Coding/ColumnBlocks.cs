namespace Cjmle.Fast.IO;

/// <summary>
/// Test exports often hold each question several times: the option chosen, its score, and the time taken. Only the
/// scores are items.
/// </summary>
internal static class ColumnBlocks
{
    private const int FewestQuestions = 3;

    /// <summary>The columns of the blocks that go with a block of scores.</summary>
    public static HashSet<int> BesideScores(Reading reading)
    {
        (ColumnSet columns, CellTally tally) = (reading.Columns, reading.Tally);
        if (columns.Options.Items.Count > 0 || tally.Tokens is [] or [.., <= 1] && !HasOthers(reading))
            return [];
        List<int[]> families =
            columns.Families(columns.Where(_ => true), FewestQuestions).ConvertAll(family => family.ToArray());
        return families.Exists(IsScores) ? BesideScores(reading, families, IsScores) : [];

        bool IsScores(int[] block) => Array.TrueForAll(block, column => tally.Different(column) <= 2);
    }

    private static HashSet<int> BesideScores(Reading reading, List<int[]> families, Func<int[], bool> isScores)
    {
        (ColumnSet columns, CellTally tally) = (reading.Columns, reading.Tally);
        HashSet<int> aside = [];
        foreach (IGrouping<string, int[]> alike in families.GroupBy(family => string.Join(' ', family.Select(Number))))
        {
            if (alike.FirstOrDefault(isScores) is not { } scores)
                continue;
            int[][] others = [.. alike.Where(block =>
                block != scores && !columns.IsKnownItem(columns.Names[block[0]]) && GoesWith(tally, block, scores))];
            if (others.Length == 0)
                continue;
            string Span(int[] block) =>
                $"{Phrases.Quote(columns.Names[block[0]])} to {Phrases.Quote(columns.Names[block[^1]])}";
            aside.UnionWith(others.SelectMany(block => block));
            reading.Notes.Add(new(
                "item-blocks",
                $"Each question has several columns, so its score ({Span(scores)}) was read, "
                + $"and not {string.Join(" or ", others.Select(Span))}.",
                $"To read others, name them with {Setting.Items.Named()}."));
        }
        return aside;

        string Number(int column) => string.Concat(columns.Names[column].Where(char.IsAsciiDigit));
    }

    private static bool HasOthers(Reading reading) =>
        reading.Columns.Where(column => reading.Tally.Others(column) is not null).Count > 0;

    /// <summary>
    /// Times have many values; options are letters, or numbers of which one is as frequent as the 1s.
    /// </summary>
    private static bool GoesWith(CellTally tally, int[] block, int[] scores)
    {
        bool Goes(int column, int score) => tally.Different(column) > OtherCells.LongestScale
            || tally.Others(column)?.Values.All(value => value is [char only] && char.IsLetter(only)) == true
            || tally.Different(column) > 2 && tally.TokensOf(score) is [.., int right]
                && tally.TokensOf(column).Exists(token => tally.Count(column, token) == tally.Count(score, right));
        return 5 * block.Zip(scores, Goes).Count(goes => goes) > 4 * block.Length;
    }
}
