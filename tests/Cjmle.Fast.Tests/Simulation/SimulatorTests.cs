using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.RotationCases;

namespace Cjmle.Fast.Tests;

public class SimulatorTests
{
    private static readonly SimulationOptions Small = new() { People = 9000, Items = 40, Factors = 3 };

    public static TheoryData<SimulationOptions, string> BadOptions => new()
    {
        { Small with { Factors = 0 }, "factors" },
        { Small with { People = 3 }, "at least 4 people" },
        { Small with { Items = 0 }, "items" },
        { Small with { Observed = double.NaN }, "observed share" },
        { Small with { Observed = 0 }, "observed share" },
        { Small with { Threads = 0 }, "threads" },
        { Small with { Categories = 3 }, "graded" },
        { Small with { ItemModel = ItemModel.Graded, Categories = 65 }, "categories" },
        { Small with { ItemModel = ItemModel.PartialCredit, Link = Link.Probit }, "logit" },
        { Small with { ItemModel = ItemModel.Graded, LowerAsymptote = 0.2 }, "binary" },
        { Small with { LowerAsymptote = 0.6, UpperAsymptote = 0.5 }, "asymptotes" },
        { Small with { Booklets = 0 }, "booklets" },
        { Small with { Booklets = 39 }, "too few" },
        { Small with { CommonItems = 4 }, "2 booklets" },
        { Small with { People = 2_000_000_000, Items = 1_000_000 }, "memory" },
    };

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0.596)]
    public void Scores_are_standardised_and_as_skewed_as_their_distribution(bool skewed, double skewness)
    {
        Matrix scores = Simulator.Simulate(Small with { Skewed = skewed }).Scores;

        Assert.InRange(
            Distance(Table(3, 3, (row, column) => row == column ? 9000 : 0), scores.Transposed().Times(scores)), 0,
            1e-8);
        Assert.All(Enumerable.Range(0, 3), factor =>
            Assert.Equal(0, scores.Transposed().Row(factor).ToArray().Average(), 1e-12));
        Assert.Equal(skewness, scores.Values.Average(score => score * score * score), 0.05);
    }

    [Fact]
    public void Items_follow_the_papers_design()
    {
        SimulatedData data = Simulator.Simulate(Small with { Items = 4000, Observed = 0.001 });
        double[] slopes = [.. data.Loadings.Values.Where(slope => slope > 0.25)];

        Assert.Equal(4.0 / 7, slopes.Length / 12000.0, 0.015);
        Assert.Equal(1.5, slopes.Average(), 0.04);
        Assert.All(slopes, slope => Assert.InRange(slope, 0.4, 2.6));
        Assert.All(Enumerable.Range(0, 4000), item => Assert.True(data.Loadings.Row(item).ToArray().Max() > 0.4));
        Assert.Equal(4.0 / 3, data.Intercepts.Values.Average(intercept => intercept * intercept), 0.06);
    }

    [Theory]
    [InlineData(Link.Logit, ItemModel.Binary, 0, 1)]
    [InlineData(Link.Probit, ItemModel.Binary, 0, 1)]
    [InlineData(Link.ComplementaryLogLog, ItemModel.Binary, 0.2, 0.9)]
    [InlineData(Link.ComplementaryLogLog, ItemModel.Graded, 0, 1)]
    [InlineData(Link.Logit, ItemModel.PartialCredit, 0, 1)]
    public void Each_category_is_as_common_as_the_model_says(Link link, ItemModel model, double lower, double upper)
    {
        SimulatedData data = Simulator.Simulate(
            Small with { Items = 8, Link = link, ItemModel = model, LowerAsymptote = lower, UpperAsymptote = upper });
        double[] chances = new double[data.Intercepts.Columns + 1];
        Assert.Equal(model == ItemModel.Binary ? 2 : 5, chances.Length);

        for (int item = 0; item < 8; item++)
        {
            var parameters = new ItemParameters("item", data.Intercepts.Row(item), data.Loadings.Row(item))
            {
                LowerAsymptote = lower,
                UpperAsymptote = upper,
            };
            // Counted apart for low and high predictors, so that the slope is checked too.
            double[] excess = new double[2 * chances.Length], variances = new double[excess.Length];
            for (int person = 0; person < Small.People; person++)
            {
                double predictor = MatrixMath.Dot(data.Scores.Row(person), data.Loadings.Row(item));
                ItemFamily.Of(model, link).Probabilities(parameters, predictor, chances);
                for (int category = 0, at = predictor < 0 ? 0 : chances.Length;
                    category < chances.Length;
                    category++, at++)
                {
                    excess[at] += (data.Responses[person, item] == category ? 1 : 0) - chances[category];
                    variances[at] += chances[category] * (1 - chances[category]);
                }
            }
            Assert.All(excess, (surplus, at) => Assert.InRange(surplus / Math.Sqrt(variances[at] + 1), -4, 4));
        }
    }

    [Fact]
    public void The_seed_settles_the_data_and_the_thread_count_does_not()
    {
        static uint[] Entries(SimulatedData data) =>
            [.. Enumerable.Range(0, Small.People).SelectMany(person => data.Responses.Row(person).ToArray())];
        SimulationOptions options = Small with { Observed = 0.6, Threads = 1 };
        SimulatedData one = Simulator.Simulate(options), seven = Simulator.Simulate(options with { Threads = 7 });

        Assert.Equal(Entries(one), Entries(seven));
        Assert.Equal(one.Scores.Values, seven.Scores.Values);
        Assert.NotEqual(Entries(one), Entries(Simulator.Simulate(options with { Seed = 2 })));
    }

    [Fact]
    public void Every_item_is_observed_at_the_rate_asked_for()
    {
        ResponseMatrix responses = Simulator.Simulate(Small with { Observed = 0.2 }).Responses;

        Assert.All(Enumerable.Range(0, 40), item =>
            Assert.InRange(Enumerable.Range(0, 9000).Count(person => responses[person, item] is not null), 1650, 1950));
        Assert.Equal(9000 * 40, Simulator.Simulate(Small).Responses.Responses);
    }

    [Theory]
    [InlineData(null, 4)]
    [InlineData(0, 0)]
    public void Booklets_share_the_common_items_and_divide_the_rest(int? common, int expected)
    {
        ResponseMatrix responses = Simulator.Simulate(
            Small with { People = 10, Booklets = 5, CommonItems = common }).Responses;

        for (int item = 0; item < 40; item++)
        {
            Assert.Equal(
                item < expected ? 10 : 2, Enumerable.Range(0, 10).Count(person => responses[person, item] is not null));
        }
        Assert.All(Enumerable.Range(0, 10), person => Assert.InRange(responses.Count(person) - expected, 7, 8));
    }

    [Theory]
    [InlineData(ItemModel.Graded)]
    [InlineData(ItemModel.PartialCredit)]
    public void Given_parameters_may_mix_binary_and_ordinal_items(ItemModel model)
    {
        var intercepts = new Matrix(new[,] { { 0, double.NaN }, { 1, -1 } });

        ResponseMatrix responses = Simulator.Draw(
            intercepts, Table(2, 1, (_, _) => 50), Table(2, 1, (person, _) => 2 * person - 1),
            new SimulationOptions { ItemModel = model });

        Assert.Equal([0, 0, 1, 2], new[] { responses[0, 0], responses[0, 1], responses[1, 0], responses[1, 1] });
    }

    [Theory]
    [MemberData(nameof(BadOptions), DisableDiscoveryEnumeration = true)]
    public void Bad_options_are_refused_by_name(SimulationOptions options, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Simulator.Simulate(options)).Message);
}
