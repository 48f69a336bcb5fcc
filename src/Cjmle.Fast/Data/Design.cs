using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>Who was given what: the pattern of observed cells, over all ranks.</summary>
internal sealed class Design(ResponseMatrix responses, ResponseCounts counts, WorkerPool pool, RankGroup ranks)
{
    private const int FewProbes = 7, BlockProbes = 23;
    private const double MostPeopleProbed = 50_000;

    private int[]? groups;
    private bool? isPlanned, isRouted, isChained;
    private double[]? rowLengths;
    private Probes? few;

    /// <summary>For each item, the first item of its group. No person answers items of two groups.</summary>
    public int[] Groups => groups ??= FindGroups();

    /// <summary>
    /// Whether answering one item tells which others a person answered, as with booklets, forms and adaptive tests.
    /// </summary>
    public bool IsPlanned => isPlanned ??= HasHoles && ExcessVariation() > StatisticalConstants.Designs.PlannedFrom;

    /// <summary>Whether a response tells which other items its person was given, as in an adaptive test.</summary>
    public bool IsRouted => isRouted ??= HasHoles
        && new RoutingTest(Few, ranks) is var test
        && test.Strongest(test.Response()) > StatisticalConstants.Designs.RoutedFromCorrelation;

    /// <summary>
    /// Whether fixed forms went to people of different levels, as to school grades. An adaptive test has no fixed
    /// blocks of items, and in a multistage test a block's score all but decides what follows.
    /// </summary>
    public bool IsChained => isChained ??= IsPlanned && BlockRouting()
        is > StatisticalConstants.Designs.ChainedFrom and < StatisticalConstants.Designs.ChainedBelow;

    private bool HasHoles => counts.Responses
        < StatisticalConstants.Designs.PlannedBelowDensity * counts.AnsweringPeople * counts.AnsweredItems;

    private Probes Few => few ??= Spread(FewProbes);

    /// <summary>The items with a response on any rank.</summary>
    public static int[] AnsweredItems(ResponseMatrix responses, ResponseCounts counts)
    {
        int[] items = new int[counts.AnsweredItems];
        for (int item = 0, at = 0; item < responses.Items; item++)
        {
            if (counts.Total(item) > 0)
                items[at++] = item;
        }
        return items;
    }

    /// <summary>The number of responses that this share of the answering people do not exceed.</summary>
    public int RowLength(double share)
    {
        if (rowLengths is null)
        {
            rowLengths = new double[responses.Items + 1];
            for (int person = 0; person < responses.People; person++)
                rowLengths[responses.Count(person)]++;
            ranks.Sum(rowLengths);
        }

        int length = 1;
        for (double passed = rowLengths[1]; passed < share * counts.AnsweringPeople; passed += rowLengths[length])
            length++;
        return length;
    }

    /// <summary>
    /// A group of people that no chain of shared items ties to the reference, or to any anchor; −1 if there is none.
    /// </summary>
    public int UnlinkedGroup(Background background, Func<int, bool> isAnchor)
    {
        // The items come first, then the groups, then the scale itself.
        int items = responses.Items, scale = items + background.Coding.Populations;
        int[] parents = [.. Groups, .. Enumerable.Range(items, scale + 1 - items)];
        for (int person = 0; person < responses.People; person++)
        {
            if (responses.Row(person) is [uint first, ..])
                Join(parents, Entry.Index(first), items + background.People.GroupOf(person));
        }
        JoinRanks(parents);
        int[] anchors = [.. Enumerable.Range(0, items).Where(isAnchor)];
        foreach (int tied in anchors.DefaultIfEmpty(items + background.Reference))
            Join(parents, tied, scale);
        return Enumerable.Range(0, scale - items)
            .FirstOrDefault(group => Root(parents, items + group) != Root(parents, scale), -1);
    }

    /// <summary>
    /// The people that the design is read from: all of small data, and the same sample of big data at any number of
    /// ranks.
    /// </summary>
    public bool IsProbed(int person) =>
        new SeededRandom(counts.PeopleBefore + person).NextUniform() * counts.AnsweringPeople < MostPeopleProbed;

    /// <summary>Row r: how many probed people answered both <paramref name="items"/>[r] and each item.</summary>
    public Matrix AnsweredWith(int[] items) => AnsweredWith(new Probes(responses, items, IsProbed, pool));

    private Matrix AnsweredWith(Probes probes)
    {
        var together = new Matrix(probes.Items.Length, responses.Items);
        probes.ForEachAnswer((probe, _, row, _) =>
        {
            Span<double> with = together.WritableRow(probe);
            foreach (uint entry in row)
                with[Entry.Index(entry)]++;
        });
        ranks.Sum(together.Values);
        return together;
    }

    /// <summary>
    /// Pearson's χ² of a few items' co-observation counts against independence, less what chance gives, for each count.
    /// </summary>
    private double ExcessVariation()
    {
        int[] probes = Few.Items;
        Matrix together = AnsweredWith(Few);
        double excess = 0;
        for (int at = 0; at < FewProbes; at++)
        {
            together[at, probes[at]] = 0;
            double total = 0, chiSquare = 0;
            foreach (double count in together.Row(at))
                total += count;
            for (int item = 0; item < responses.Items; item++)
            {
                double expected = item == probes[at]
                    ? 0
                    : total * counts.Total(item) / (counts.Responses - counts.Total(probes[at]));
                double gap = together[at, item] - expected;
                chiSquare += expected > 0 ? (gap * gap - together[at, item]) / expected : 0;
            }
            excess += total > 0 ? chiSquare / total : 0;
        }
        return excess / FewProbes;
    }

    /// <summary>
    /// How strongly the score on a block, a probe and the items that always come with it, tells which other items a
    /// person had. It is 0 if most probes are in no block.
    /// </summary>
    private double BlockRouting()
    {
        Probes spread = Spread(BlockProbes);
        int[] probes = spread.Items;
        Matrix together = AnsweredWith(spread), means = new(probes.Length, responses.Items);
        int blocks = 0;
        for (int at = 0; at < probes.Length; at++)
        {
            double takers = together[at, probes[at]];
            for (int item = 0; item < responses.Items; item++)
            {
                double most = takers * Math.Max(1, counts.Total(item) / counts.Total(probes[at]));
                bool isInBlock = together[at, item] > StatisticalConstants.Designs.BlockOverlap * most;
                means[at, item] = isInBlock ? counts.Mean(item) : -1;
            }
            int size = responses.Items - means.Row(at).Count(-1);
            blocks += size >= StatisticalConstants.Designs.LeastBlockItems ? 1 : 0;
        }
        return 3 * blocks < 2 * probes.Length ? 0 : new RoutingTest(spread, ranks).Strongest(
            (probe, _, row, _) =>
            {
                double score = 0;
                foreach (uint entry in row)
                    score += means[probe, Entry.Index(entry)] is >= 0 and double mean ? Entry.Value(entry) - mean : 0;
                return score;
            },
            1 - StatisticalConstants.Designs.BlockOverlap);
    }

    /// <summary>Items spread evenly over the responses.</summary>
    private Probes Spread(int count)
    {
        int[] probes = new int[count];
        double passed = 0;
        for (int item = 0, next = 0; item < responses.Items; item++)
        {
            for (passed += counts.Total(item); next < count && passed > counts.Responses * (next + 0.5) / count; next++)
                probes[next] = item;
        }
        return new Probes(responses, probes, IsProbed, pool);
    }

    private int[] FindGroups()
    {
        int[] parents = new int[responses.Items];
        for (int item = 0; item < parents.Length; item++)
            parents[item] = item;
        for (int person = 0, apart = counts.AnsweredItems; person < responses.People && apart > 1; person++)
        {
            ReadOnlySpan<uint> row = responses.Row(person);
            for (int at = 1; at < row.Length; at++)
                apart -= Join(parents, Entry.Index(row[0]), Entry.Index(row[at])) ? 1 : 0;
        }

        JoinRanks(parents);
        for (int item = 0; item < parents.Length; item++)
            parents[item] = Root(parents, item);
        return parents;
    }

    private void JoinRanks(int[] parents)
    {
        double[] everyRank = ranks.Gather(Array.ConvertAll(parents, parent => (double)parent));
        for (int at = 0; at < everyRank.Length; at++)
            Join(parents, at % parents.Length, (int)everyRank[at]);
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
