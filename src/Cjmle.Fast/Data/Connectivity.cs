namespace Cjmle.Fast;

/// <summary>Finds the groups of items that no person links, by union–find.</summary>
internal static class Connectivity
{
    /// <summary>The first answered item of each group.</summary>
    public static List<int> Groups(ResponseMatrix responses, Census census, RankGroup ranks)
    {
        int[] parents = new int[responses.Items];
        for (int item = 0; item < parents.Length; item++)
            parents[item] = item;
        for (int person = 0, groups = census.AnsweredItems; person < responses.People && groups > 1; person++)
        {
            ReadOnlySpan<uint> row = responses.Row(person);
            for (int at = 1; at < row.Length; at++)
                groups -= Join(parents, Entry.Index(row[0]), Entry.Index(row[at])) ? 1 : 0;
        }

        double[] everyRank = ranks.Gather(Array.ConvertAll(parents, parent => (double)parent));
        for (int at = 0; at < everyRank.Length; at++)
            Join(parents, at % parents.Length, (int)everyRank[at]);
        List<int> firsts = [];
        for (int item = 0; item < parents.Length; item++)
        {
            if (parents[item] == item && census.Total(item) > 0)
                firsts.Add(item);
        }
        return firsts;
    }

    private static bool Join(int[] parents, int first, int second)
    {
        (first, second) = (Root(parents, first), Root(parents, second));
        parents[Math.Max(first, second)] = Math.Min(first, second);
        return first != second;
    }

    private static int Root(int[] parents, int item)
    {
        while (parents[item] != item)
            item = parents[item] = parents[parents[item]];
        return item;
    }
}
