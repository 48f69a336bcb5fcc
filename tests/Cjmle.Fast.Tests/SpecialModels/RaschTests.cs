using Cjmle.Fast.Studies;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class RaschTests
{
    private static readonly FitOptions Rasch = new() { Rasch = true };

    [Theory]
    [InlineData("lsat7.csv", ItemModel.Binary, -2_664.901, 6)]
    [InlineData("science.csv", ItemModel.PartialCredit, -1_619.274, 13)]
    public void The_likelihood_is_mirts(string file, ItemModel model, double expected, int parameters)
    {
        ResponseMatrix responses = Shared(file);
        FitResult fit = responses.Fit(Rasch with { ItemModel = model });
        AssertAll([expected, expected],
            [fit.Marginal!.LogLikelihood, new PlainGrid(fit.Model, 101).LogLikelihood(responses)], 0.05);
        Assert.Equal(parameters, fit.Marginal.Parameters);
        Assert.Single(fit.Model.Items.DistinctBy(item => item.Loadings[0]));
        Assert.Empty(fit.Warnings);
    }

    [Theory]
    [InlineData(10, 1.0, Estimator.Marginal)]
    [InlineData(100, 1.0, Estimator.Joint)]
    [InlineData(400, 0.03, Estimator.Marginal)]
    public void The_common_slope_is_recovered(int items, double observed, Estimator estimator)
    {
        // Everyone gets the first item right, which takes a joint fit to its bound.
        FitResult fit = Draw(4000, items, 1, observed).Changed(
            (_, item, cell) => item == 0 && cell is not null ? 1 : cell).Fit(Rasch);
        Assert.Equal(estimator, fit.Estimator);
        AssertClose(1.4, Assert.Single(fit.Model.Items.Select(item => item.Loadings[0]).Distinct()), 0.05);
    }

    [Theory]
    [InlineData(8, 1.0)]
    [InlineData(1100, 0.01)]
    public void The_slopes_error_is_its_spread_over_data_sets(int items, double observed)
    {
        int people = items > 100 ? 4000 : 1000;
        FitResult[] fits = [.. Enumerable.Range(1, 60).Select(seed => Draw(people, items, seed, observed).Fit(Rasch))];
        AssertClose(
            SelectionCandidate.Deviation([.. fits.Select(fit => fit.Model.Items[0].Loadings[0])]),
            ItemFactorAnalysis.Diagnose(Draw(people, items, 1, observed), fits[0]).LoadingErrors[3, 0], 0.25);
    }

    [Fact]
    public void New_items_take_the_anchors_slope()
    {
        ResponseMatrix responses = Draw(3000, 12, 1);
        FactorModel anchors = FactorModel.Create(
            Enumerable.Range(
                0, 6).Select(item => new ItemParameters(responses.ItemNames[item], [Intercept(item) - 0.7], [0.7])));
        FitResult fit = responses.Fit(Rasch with { Anchors = anchors });
        AssertAll(Enumerable.Repeat(0.7, 12), fit.Model.Items.Select(item => item.Loadings[0]), 1e-6);
        AssertAll([1, 4], [fit.Model.PopulationMean[0], fit.Model.PopulationCovariance[0, 0]], 0, 0.12);
        Assert.Equal(6 + 2, fit.Marginal!.Parameters);
        AssertRefused(
            "share one slope", () => responses.Fit(Rasch with { Anchors = responses.Fit(Marginal(1)).Model }));
    }

    [Fact]
    public void A_pattern_has_a_slope_for_each_factor_and_groups_are_tested_on_intercepts()
    {
        var sample = new PopulationSample(3000, 16) { Factors = 2, Means = [0, 0.5], BiasedItems = 1, Bias = 1 };
        ResponseMatrix responses = sample.Draw(1).Responses;
        FitResult fit = responses.Fit(Rasch with { Pattern = sample.Pattern() });
        Assert.Equal(3, fit.Model.Items.SelectMany(item => item.Loadings).Distinct().Count());
        AssertClose(PlainGrid.LogLikelihood(fit.Model, fit.Model.Populations, responses, 31),
            fit.Marginal!.LogLikelihood, 0, 0.5);
        Assert.Equal(16 + 2 + 1 + 5, fit.Marginal.Parameters);
        DifItem worst = ItemFactorAnalysis.Dif(responses, fit).Items.MaxBy(item => item.Statistic)!;
        Assert.Equal(("item1", 1, true), (worst.Name, worst.DegreesOfFreedom, worst.Flagged));
    }

    [Fact]
    public void What_makes_no_sense_is_refused()
    {
        ResponseMatrix responses = Draw(200, 8, 1);
        AssertRefused("graded", () => responses.Fit(Rasch with { ItemModel = ItemModel.Graded }));
        AssertRefused("one factor", () => responses.Fit(Rasch with { Factors = 2 }));
        AssertRefused("L1", () => responses.Fit(Rasch with { L1 = 0.1 }));
        AssertRefused("Rasch", () => responses.Fit(Rasch with { Rotation = new() }));
    }

    private static double Intercept(int item) => 0.5 * (item % 5) - 1;

    private static ResponseMatrix Draw(int people, int items, int seed, double observed = 1) => ModelSamples.Binary(
        people, items, seed, (item, score) => ModelSamples.Logistic(1.4 * score + Intercept(item)), observed);
}
