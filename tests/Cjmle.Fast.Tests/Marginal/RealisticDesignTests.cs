using Cjmle.Fast.Analysis;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

/// <summary>The default fit against the truth, on seeds that the studies do not use.</summary>
public class RealisticDesignTests
{
    [Theory]
    [InlineData("adaptive", 0.95, 0.20)]
    [InlineData("long-adaptive", 0.975, 0.21)]
    public void Adaptive_tests_reach_the_true_maximum_and_a_joint_fit_warns(string name, double r, double error)
    {
        (DesignRecovery found, FitResult fit, ResponseMatrix responses) = Default(name);
        Assert.InRange(found.ScoreCorrelation, r, 1);
        Assert.InRange(found.SlopeError, 0, error);
        Assert.Empty(fit.Warnings);
        Assert.Contains("depend on their responses", fit.EstimatorReason);
        Assert.True(responses.Fit(1).Warns("routed-design"));
    }

    [Theory]
    [InlineData("screener", 0.97, 1.03, 0.1)]
    [InlineData("platform", 0.93, 1.05, 0.29)]
    [InlineData("steep-scale", 0.95, 1.05, 0.3)]
    public void Short_tests_get_slopes_of_the_right_size(string name, double least, double most, double error)
    {
        DesignRecovery found = Default(name).Recovery;
        Assert.InRange(found.Size, least, most);
        Assert.InRange(found.SlopeError, 0, error);
    }

    [Theory]
    [InlineData("questionnaire", 0.40)]
    [InlineData("abilities", 0.75)]
    public void Correlated_factors_are_recovered(string name, double correlation)
    {
        DesignRecovery found = Default(name).Recovery;
        Assert.InRange(found.Size, 0.96, 1.04);
        AssertClose(correlation, found.Correlation, 0, 0.05);
    }

    [Fact]
    public void Booklets_with_a_pattern_have_no_negative_loading() =>
        Assert.All(Enumerable.Range(101, 8), seed => Assert.Equal(0, Default("booklets", seed).Recovery.NegativeItems));

    [Fact]
    public void Three_abilities_are_chosen_by_prediction_and_by_bic()
    {
        SelectionResult selection = ItemFactorAnalysis.Select(
            RealisticDesign.Named("abilities").Simulate(101).Responses, new() { MinFactors = 2, MaxFactors = 4 });
        Assert.Equal((Estimator.Marginal, 3, 3), (selection.Estimator, selection.Best, selection.BestByBic));
    }

    private static (DesignRecovery Recovery, FitResult Fit, ResponseMatrix Responses) Default(
        string name, int seed = 101)
    {
        RealisticDesign design = RealisticDesign.Named(name);
        SimulatedData truth = design.Simulate(seed);
        FitResult fit = truth.Responses.Fit(new FitOptions
        {
            Factors = design.Factors,
            ItemModel = design.ItemModel,
            Pattern = design.HasPattern ? design.Pattern() : null,
        });
        return (DesignRecovery.Of(design, truth, fit), fit, truth.Responses);
    }
}
