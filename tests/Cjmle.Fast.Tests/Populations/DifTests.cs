using Cjmle.Fast.Analysis;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.Studies;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class DifTests
{
    [Theory]
    [InlineData(0, 4)]
    [InlineData(-1, 4)]
    [InlineData(-1, 12)]
    public void Shifted_items_are_found_and_leave_the_anchors(double mean, int biased)
    {
        var design = new PopulationSample(4000, 40) { Means = [0, mean], BiasedItems = biased };
        DifResult[] runs = [.. Enumerable.Range(1001, 20).Select(seed => Test(design.Draw(seed).Responses))];
        DifItem[] shifted = [.. runs.SelectMany(run => run.Items[..biased])];
        Assert.InRange(shifted.Count(item => item.Flagged), 0.88 * shifted.Length, shifted.Length);
        Assert.InRange(
            runs.Sum(run => run.Items[biased..].Count(item => item.Flagged)), 0, 0.1 * shifted.Length);
        Assert.InRange(shifted.Count(item => item.IsAnchor), 0, 0.12 * shifted.Length);
        // Half a logit is worth at most an eighth of a point.
        Assert.InRange(shifted.Average(item => item.Effect), -0.11, -0.055);
        AssertClose(mean, runs.Average(run => run.Groups[1].Mean[0]), 0, 0.03);
    }

    [Theory]
    [InlineData(1, ItemModel.Binary, 2)]
    [InlineData(1, ItemModel.Graded, 3)]
    [InlineData(2, ItemModel.Binary, 2)]
    public void Without_bias_the_statistic_is_chi_square(int factors, ItemModel model, int groups)
    {
        var design = new PopulationSample(1000 * groups, 20)
        {
            Factors = factors,
            Means = [.. Enumerable.Range(0, groups).Select(group => 0.5 * group)],
            HasCovariates = groups > 2,
            Responses = new() { ItemModel = model },
        };
        DifItem[] items =
            [.. Enumerable.Range(1, 25).SelectMany(seed => Test(design.Draw(seed).Responses, factors, model).Items)];
        int degrees = (groups - 1) * (model == ItemModel.Binary ? 2 : 3);
        Assert.All(items, item => Assert.Equal(degrees, item.DegreesOfFreedom));
        AssertClose(degrees, items.Average(item => item.Statistic), 0.12);
        Assert.InRange(items.Count(item => item.P < 0.05), 12, 40);
    }

    [Theory]
    [InlineData(1.2, 1, 1, ItemModel.Binary)]
    [InlineData(2, 1, 1, ItemModel.Binary)]
    [InlineData(-3.5, 1, 3, ItemModel.Binary)]
    [InlineData(3.5, 2, 2, ItemModel.Binary)]
    [InlineData(2.5, 1, 2, ItemModel.Graded)]
    [InlineData(20, 1, 1, ItemModel.Binary)]
    public void Gross_bias_is_found_and_blames_no_other_item(double bias, int factors, int biased, ItemModel model)
    {
        int falseFlags = 0;
        for (int seed = 1; seed <= 12; seed++)
        {
            DifResult result = Test(new PopulationSample(seed % 2 == 0 ? 900 : 6000, 12 * factors)
            {
                Factors = factors,
                Means = seed % 3 == 0 ? [0, -0.3, 0.8] : [0, 0.8],
                BiasedItems = biased,
                Bias = bias,
                Responses = new() { ItemModel = model },
            }.Draw(seed).Responses, factors, model);
            Assert.All(
                result.Items[..biased], item => Assert.True(item.Flagged && -item.Effect * bias > 0.1, $"{seed}"));
            Assert.All(result.Groups[^1].Mean, mean => AssertClose(0.8, mean, 0, 0.3));
            falseFlags += result.Items[biased..].Count(item => item.Flagged);
        }

        Assert.InRange(falseFlags, 0, 2 + 2 * biased);
    }

    [Fact]
    public void The_statistic_is_the_likelihood_ratio_of_splitting_the_item()
    {
        ResponseMatrix tied =
            new PopulationSample(4000, 12) { Means = [0, 0.5], BiasedItems = 1 }.Draw(3).Responses;
        ResponseMatrix split = Table(4000, 13, (person, item) =>
            item % 12 == 0 && person % 2 != item / 12 ? null : tied[person, item % 12]).With(tied.PersonData);
        double Height(ResponseMatrix responses) => responses.Fit(Marginal(1)).Marginal!.LogLikelihood;
        AssertClose(2 * (Height(split) - Height(tied)), Test(tied).Items[0].Statistic, 0.04);
    }

    [Fact]
    public void Items_of_one_group_keep_their_rows_untested()
    {
        DifResult result = Test(RealisticDesign.Named("grades").Simulate(101).Responses);
        Assert.Equal((130, 50), (result.Items.Length, result.Items.Count(item => item.DegreesOfFreedom == 2)));
        Assert.True(double.IsNaN(result.Items[0].P));
        Assert.Equal("untested-items", Assert.Single(result.Warnings).Code);
        AssertRefused("at least two groups", () => Test(new PopulationSample(300, 8).Draw(1).Responses));
    }

    [Theory]
    [InlineData(3.841459, 1, 0.05)]
    [InlineData(16.81189, 6, 0.01)]
    [InlineData(99.33413, 100, 0.5)]
    [InlineData(200, 2, 3.720076e-44)]
    public void Tail_probabilities_are_those_of_the_tables(double statistic, int degrees, double tail) =>
        AssertClose(tail, Math.Exp(ChiSquare.LogTail(statistic, degrees)), 1e-5);

    private static DifResult Test(ResponseMatrix responses, int factors = 1, ItemModel model = ItemModel.Binary) =>
        ItemFactorAnalysis.Dif(responses, responses.Fit(new FitOptions { Factors = factors, ItemModel = model }));
}
