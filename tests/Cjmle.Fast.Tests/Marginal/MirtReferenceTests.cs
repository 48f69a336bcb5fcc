using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

/// <summary>Against the results of R's mirt 1.45.1 on real data.</summary>
public class MirtReferenceTests
{
    [Theory]
    [InlineData("lsat7.csv", ItemModel.Binary, 1, -2_658.805, 10)]
    [InlineData("science.csv", ItemModel.Graded, 1, -1_608.869, 16)]
    [InlineData("science.csv", ItemModel.PartialCredit, 1, -1_612.682, 16)]
    [InlineData("sat12.csv", ItemModel.Binary, 1, -9_488.955, 64)]
    [InlineData("sat12.csv", ItemModel.Binary, 2, -9_441.980, 95)]
    [InlineData("pisa12-us-math.csv", ItemModel.Binary, 1, -58_098.299, 152)]
    [InlineData("timss07-mixed.csv", ItemModel.PartialCredit, 1, -158_952.771, 917)]
    [InlineData("epi.csv", ItemModel.Binary, 1, -112_656.660, 114)]
    [InlineData("epi.csv", ItemModel.Binary, 2, -109_397.710, 170)]
    [InlineData("epi.csv", ItemModel.Binary, 3, -107_929.174, 225)]
    public void The_likelihood_is_reached_and_reported(
        string file, ItemModel model, int factors, double expected, int parameters)
    {
        ResponseMatrix responses = Shared(file);
        FitResult fit = responses.Fit(Marginal(factors) with { ItemModel = model, ItemPrior = ItemPrior.None });
        double allowed = factors switch { 1 => 0.05, 2 => 0.5, _ => 3 };
        double plain = new PlainGrid(fit.Model, factors switch { 1 => 201, 2 => 41, _ => 25 }).LogLikelihood(responses);
        Assert.InRange(plain, expected - allowed, expected + 3);
        AssertClose(plain, fit.Marginal!.LogLikelihood, 0, allowed);
        Assert.Equal((parameters, StopReason.Tolerance), (fit.Marginal.Parameters, fit.StopReason));
    }

    [Fact]
    public void The_default_gives_the_parameters_errors_and_scores_of_lsat7()
    {
        ResponseMatrix responses = Shared("lsat7.csv");
        FitResult fit = responses.Fit(new FitOptions { Factors = 1 });
        Assert.Empty(fit.Warnings);
        AssertAll([0.9875, 1.0808, 1.7075, 0.7650, 0.7357], fit.Model.Items.Select(item => item.Loadings[0]), 0.01);
        AssertAll([1.8559, 0.8080, 1.8052, 0.4860, 1.8545], fit.Model.Items.Select(item => item.Intercepts[0]), 0.01);

        FitDiagnostics diagnostics = ItemFactorAnalysis.Diagnose(responses, fit);
        AssertAll([0.1772, 0.1688, 0.3211, 0.1341, 0.1511], diagnostics.LoadingErrors.Values, 0, 0.03);
        AssertAll([0.1315, 0.0912, 0.2048, 0.0749, 0.1144], diagnostics.InterceptErrors.Values, 0, 0.03);

        ResponseMatrix patterns = Table(3, 5, (person, item) => person == 1 ? 1 - item % 2 : person / 2,
            responses.ItemNames);
        ScoreTable means = fit.Model.CreateScorer(ScoringMethod.Eap).ScoreAll(patterns);
        AssertAll([-1.8698, -0.3034, 0.7272], means.Scores.Values, 0.005);
        AssertAll([0.6927, 0.7004, 0.8009], means.StandardErrors.Values, 0.005);
        AssertAll(
            [-4.1371, -0.7617, 1.0882],
            fit.Model.CreateScorer(ScoringMethod.WeightedLikelihood).ScoreAll(patterns).Scores.Values, 0.005);
    }

    [Fact]
    public void The_default_gives_the_slopes_of_science() => AssertAll(
        [1.041, 1.226, 2.301, 1.094],
        Shared("science.csv").Fit(new FitOptions { Factors = 1, ItemModel = ItemModel.Graded }).Model.Items
            .Select(item => item.Loadings[0]),
        0.01);
}
