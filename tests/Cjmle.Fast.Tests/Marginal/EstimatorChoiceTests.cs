using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class EstimatorChoiceTests
{
    private static readonly ResponseMatrix Eighty = StudyOne(400, 80, 2).Responses;

    [Fact]
    public void Auto_is_joint_from_forty_responses_a_factor()
    {
        Assert.Equal(Eighty.Fit(Joint(2)).Numbers(), Eighty.Fit(new FitOptions { Factors = 2 }).Numbers());
        FitResult fit = Eighty.Changed((person, item, value) => item == person % 80 ? null : value)
            .Fit(new FitOptions { Factors = 2 });
        Assert.Equal(Estimator.Marginal, fit.Estimator);
        Assert.Contains("39.5 responses a factor", fit.EstimatorReason);
    }

    [Fact]
    public void Released_options_keep_their_meaning()
    {
        var auto = new FitOptions { Factors = 3 };
        Assert.All(
            (FitOptions[])[auto with { Tolerance = 0.1 }, auto with { MaxSweeps = 1000 }, auto with { Refine = false }],
            options => Assert.Null(Eighty.Fit(options).Marginal));
        Assert.All(
            (FitOptions[])[auto, auto with { Factors = 1, Refine = true }, auto with { Refine = true, MaxSweeps = 2 }],
            options => Assert.True(Eighty.Fit(options) is { Marginal: not null, StopReason: StopReason.Tolerance }));
        AssertRefused("joint", () => Eighty.Fit(Joint(2) with { Refine = true }));
    }

    [Fact]
    public void Booklets_and_random_holes_are_not_taken_for_routing() => Assert.All(
        (SimulationOptions[])[
            new() { People = 4000, Items = 240, Factors = 1, Booklets = 4 },
            new() { People = 4000, Items = 240, Factors = 1, Observed = 0.25 },
        ],
        design => Assert.Null(Simulator.Simulate(design).Responses.Fit(new FitOptions { Factors = 1 }).Marginal));

    [Theory]
    [InlineData(10)]
    [InlineData(60)]
    public void Noise_supports_no_factor(int items)
    {
        var random = new Random(items);
        ResponseMatrix noise = Table(600, items, (_, item) => random.Next(10) < 3 + item % 4 ? 1 : 0);
        var one = new FitOptions { Factors = 1 };
        Assert.True(noise.Fit(one).Warns("no-factor"));
        Assert.Contains(Selecting(noise), warning => warning.Code == "no-factor");

        ResponseMatrix signal = StudyOne(600, items, 1).Responses;
        Assert.False(signal.Fit(one).Warns("no-factor"));
        Assert.DoesNotContain(Selecting(signal), warning => warning.Code == "no-factor");

        static IEnumerable<FitWarning> Selecting(ResponseMatrix responses) =>
            ItemFactorAnalysis.Select(responses, new() { MaxFactors = 2 }).Warnings;
    }

    [Fact]
    public void Models_that_the_data_cannot_carry_are_warned_of()
    {
        ResponseMatrix twelve = Draw(PlantedItems(12, 1, 0), PlantedScores(1500, 1));
        Assert.Empty(twelve.Fit(Marginal(1)).Warnings);
        Assert.True(Table(1500, 2, (person, item) => twelve[person, item]).Fit(Marginal(1)).Warns("not-identified"));
        Assert.True(Table(1500, 4, (person, item) => twelve[person, item]).Fit(Marginal(2)).Warns("not-identified"));
        Assert.Contains(
            Table(1500, 6, (person, item) => twelve[person, Math.Max(item, 1)]).Fit(Marginal(1)).Warnings,
            warning => warning.Code == "runaway-items" && warning.Message.Contains("'item1'"));
    }
}
