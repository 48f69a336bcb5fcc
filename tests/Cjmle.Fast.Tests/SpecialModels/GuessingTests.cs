using Cjmle.Fast.Studies;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class GuessingTests
{
    private static readonly FitOptions Guessing = new() { Factors = 1, EstimatesLowerAsymptotes = true };

    [Theory]
    [InlineData(0.1, 0.3)]
    [InlineData(0, 0)]
    public void Floors_are_recovered(double lowest, double highest)
    {
        (ResponseMatrix responses, double[] floors, _) = ModelSamples.Guessing(10_000, 40, 101, lowest, highest);
        FitResult fit = responses.Fit(Guessing);
        Assert.InRange(Math.Sqrt(
            fit.Model.Items.Zip(floors, (item, floor) => Math.Pow(item.LowerAsymptote - floor, 2)).Average()), 0, 0.05);
        Assert.Equal((Estimator.Marginal, 120), (fit.Estimator, fit.Marginal!.Parameters));
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Nothing_diverges_with_500_people() => Assert.All(Enumerable.Range(101, 10), seed =>
    {
        FitResult fit = ModelSamples.Guessing(500, 40, seed).Responses.Fit(Guessing);
        Assert.Empty(fit.Warnings);
        Assert.All(fit.Model.Items, item =>
            Assert.True(item is { LowerAsymptote: > 0.03 and < 0.5, Loadings: [> 0.2 and < 4] }));
    });

    /// <summary>One factor takes the grid, and two the nodes.</summary>
    [Theory]
    [InlineData(1, Link.Logit, 1.0)]
    [InlineData(1, Link.Probit, 0.95)]
    [InlineData(2, Link.Logit, 1.0)]
    public void The_fit_and_its_errors_are_those_of_the_plain_posterior(int factors, Link link, double upper)
    {
        var sample = new PopulationSample(20_000, 2 + 3 * factors)
        {
            Factors = factors,
            Responses = new() { Link = link, LowerAsymptote = 0.2, UpperAsymptote = upper },
        };
        ResponseMatrix responses = sample.Draw(1).Responses;
        FitResult fit = responses.Fit(Guessing with
        {
            Factors = factors,
            Link = link,
            UpperAsymptotes = [upper],
            Pattern = sample.Pattern(),
        });
        var surface =
            new PlainSurface(fit.Model, responses, factors == 1 ? 61 : 21, factors > 1) { FreesFloors = true };
        Assert.All(surface.Gains(), gain => Assert.InRange(gain, 0, 0.02));
        if (factors == 1)
            AssertAll(surface.StandardErrors(), surface.ErrorsIn(ItemFactorAnalysis.Diagnose(responses, fit)), 0, 0.05);
    }

    [Fact]
    public void Anchors_keep_their_floors()
    {
        ResponseMatrix responses = ModelSamples.Guessing(3000, 20, 1).Responses;
        FactorModel whole = responses.Fit(Guessing).Model;
        FactorModel linked = responses.Fit(Guessing with { Anchors = FactorModel.Create(whole.Items[..10]) }).Model;
        Assert.Equal(whole.Items[..10], linked.Items[..10]);
        AssertAll(
            whole.Items.Select(item => item.LowerAsymptote), linked.Items.Select(item => item.LowerAsymptote), 0.04);
    }

    [Fact]
    public void What_makes_no_sense_is_refused()
    {
        ResponseMatrix responses = ModelSamples.Guessing(200, 8, 1).Responses;
        AssertRefused(
            "marginal estimator is needed", () => responses.Fit(Guessing with { Estimator = Estimator.Joint }));
        AssertRefused("graded", () => responses.Fit(Guessing with { ItemModel = ItemModel.Graded }));
        AssertRefused("fixed floors", () => responses.Fit(Guessing with { LowerAsymptotes = [0.2] }));
    }
}
