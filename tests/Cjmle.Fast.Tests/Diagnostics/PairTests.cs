using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class PairTests
{
    [Theory]
    [InlineData(0.04, 1100)]
    [InlineData(0.12, 300)]
    [InlineData(0.25, 275)]
    [InlineData(1.0, 37)]
    public void The_screen_sees_every_pair_of_twenty_people(double observed, int items)
    {
        // Three pairs far apart share 19, 20 and 21 people and no others. Some residuals are exactly 0.
        var random = new Random(1);
        int?[] shared = new int?[items];
        (shared[0], shared[^1], shared[5], shared[^9], shared[^3], shared[^2]) = (20, 20, 19, 19, 21, 21);
        float[][] residuals = [.. Enumerable.Range(0, 901).Select(_ => Enumerable.Range(0, items)
            .Select(_ => random.NextDouble() < observed ? random.Next(-4, 5) / 4f : float.NaN).ToArray())];
        bool IsGiven(int person, int item) => shared[item] is int count
            ? person / 30 == count && person % 30 < count
            : !float.IsNaN(residuals[person][item]);
        ResponseMatrix responses = Table(901, items, (person, item) => IsGiven(person, item) ? 1 : null);
        using var pool = WorkerPool.Rent(2);
        var counts = new ResponseCounts(responses, pool, RankGroup.Alone);
        var sample = new ResidualSample(responses, counts, RankGroup.Alone);
        Dictionary<(int, int), (float Product, int People)> expected = [], found = [];
        for (int person = 0; person < responses.People; person++)
        {
            float[] row = Array.ConvertAll(residuals[person], residual => float.IsNaN(residual) ? 0.5f : residual);
            sample.Take(person, row, 1, byItem: true);
            int[] given = [.. Enumerable.Range(0, items).Where(item => IsGiven(person, item))];
            foreach ((int, int) pair in from one in given from other in given where one < other select (one, other))
            {
                (float product, int people) = expected.GetValueOrDefault(pair);
                expected[pair] = (product + row[pair.Item1] * row[pair.Item2], people + 1);
            }
        }

        ResidualTable table = sample.Share();
        table.Prepare(pool);
        var scratch = new PairScratch();
        for (int chunk = 0; chunk < table.Chunks; chunk++)
        {
            table.VisitPairs(chunk, scratch, (item, products, people) =>
            {
                for (int other = item + 1; other < items; other++)
                {
                    if (people[other] >= 20)
                        found.Add((item, other), (products[other], people[other]));
                }
            });
        }

        Assert.Equal(expected.Where(pair => pair.Value.People >= 20).OrderBy(pair => pair.Key), found);
        Assert.Equal((20, 21), (found[(0, items - 1)].People, found[(items - 3, items - 2)].People));
    }

    [Theory]
    [InlineData(true, 2, 1.0)]
    [InlineData(true, 5, 0.97)]
    [InlineData(true, 20, 0.5)]
    [InlineData(false, 5, 0.97)]
    public void Observed_correlations_are_those_of_the_people_with_both_items(
        bool packed, int categories, double observed)
    {
        var random = new Random(2);
        ResponseMatrix responses = Table(2700, 23, (person, _) =>
            random.NextDouble() < observed ? Math.Max(person % 2, random.Next(categories)) : null);
        int[] people = [.. Enumerable.Range(0, 2700).Where(person => person % 37 != 0)], items = [1, 2, 7, 16, 17, 22];
        using var pool = WorkerPool.Rent(2);

        var sums = new PairSums(new Layout(responses, categories - 1, pool, packed), people, items, Joint(1).On(pool));

        foreach ((int later, int earlier) in
            from one in Enumerable.Range(0, 6) from other in Enumerable.Range(0, one) select (one, other))
        {
            int[] both = Array.FindAll(people, at => responses[at, items[later]] + responses[at, items[earlier]] >= 0);
            double[] Of(int place) => [.. both.Select(person => (double)responses[person, items[place]]!)];
            Assert.Equal(both.Length, sums.People(later, earlier));
            Assert.Equal(Correlation(Of(later), Of(earlier)), sums.Correlation(later, earlier), 1e-12);
        }
    }
}
