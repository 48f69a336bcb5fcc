using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>Who was given what: the pattern of observed cells, over all ranks.</summary>
internal sealed class Design(ResponseMatrix responses, ResponseCounts counts, RankGroup ranks)
{
    private const int Probes = 7;
    private const double MostPeopleProbed = 50_000;

    private int[]? groups;
    private bool? isPlanned, isRouted;
    private double[]? rowLengths;

    /// <summary>For each item, the first item of its group. No person answers items of two groups.</summary>
    public int[] Groups => groups ??= FindGroups();

    /// <summary>
    /// Whether answering one item tells which others a person answered, as with booklets, forms and adaptive tests.
    /// </summary>
    public bool IsPlanned => isPlanned ??= HasHoles && ExcessVariation() > StatisticalConstants.Designs.PlannedFrom;

    /// <summary>Whether a response tells which other items its person was given, as in an adaptive test.</summary>
    public bool IsRouted => isRouted ??= HasHoles && RoutingTest.Finds(responses, ProbeItems(), IsProbed, ranks);

    private bool HasHoles => counts.Responses
        < StatisticalConstants.Designs.PlannedBelowDensity * counts.AnsweringPeople * counts.AnsweredItems;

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
    /// The people that the design is read from: all of small data, and the same sample of big data at any number of
    /// ranks.
    /// </summary>
    public bool IsProbed(int person) =>
        new SeededRandom(counts.PeopleBefore + person).NextUniform() * counts.AnsweringPeople < MostPeopleProbed;

    /// <summary>Row r: how many probed people answered both <paramref name="items"/>[r] and each item.</summary>
    public Matrix AnsweredWith(ReadOnlySpan<int> items)
    {
        var together = new Matrix(items.Length, responses.Items);
        for (int person = 0; person < responses.People; person++)
        {
            ReadOnlySpan<uint> row = IsProbed(person) ? responses.Row(person) : [];
            for (int at = 0; at < items.Length; at++)
            {
                if (Entry.Find(row, items[at]) < 0)
                    continue;
                Span<double> with = together.WritableRow(at);
                foreach (uint entry in row)
                    with[Entry.Index(entry)]++;
            }
        }
        ranks.Sum(together.Values);
        return together;
    }

    /// <summary>
    /// Pearson's χ² of a few items' co-observation counts against independence, less what chance gives, for each count.
    /// </summary>
    private double ExcessVariation()
    {
        int[] probes = ProbeItems();
        Matrix together = AnsweredWith(probes);
        double excess = 0;
        for (int at = 0; at < Probes; at++)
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
                chiSquare += expected > 0
                    ? (Math.Pow(together[at, item] - expected, 2) - together[at, item]) / expected
                    : 0;
            }
            excess += total > 0 ? chiSquare / total : 0;
        }
        return excess / Probes;
    }

    /// <summary>A few items, spread evenly over the responses.</summary>
    private int[] ProbeItems()
    {
        int[] probes = new int[Probes];
        double passed = 0;
        for (int item = 0, next = 0; item < responses.Items; item++)
        {
            for (passed += counts.Total(item);
                next < Probes && passed > counts.Responses * (next + 0.5) / Probes;
                next++)
            {
                probes[next] = item;
            }
        }

        return probes;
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

        double[] everyRank = ranks.Gather(Array.ConvertAll(parents, parent => (double)parent));
        for (int at = 0; at < everyRank.Length; at++)
            Join(parents, at % parents.Length, (int)everyRank[at]);
        for (int item = 0; item < parents.Length; item++)
            parents[item] = Root(parents, item);
        return parents;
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
