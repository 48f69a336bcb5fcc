using Cjmle.Fast.Analysis;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class MarginalFitTests
{
    private static readonly FitOptions PlainLikelihood = Marginal(1) with { ItemPrior = ItemPrior.None };

    public static TheoryData<string> Models => new(Variants.Models);

    public static TheoryData<string> Kernels => new(Variants.Kernels);

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_model_ends_at_the_maximum_of_the_plain_likelihood(string model)
    {
        foreach ((int factors, int points, double allowed) in ((int, int, double)[])[(1, 101, 0.02), (2, 31, 0.5)])
        {
            FitOptions options = Variants.Options(model, factors) with
            {
                Estimator = Estimator.Marginal,
                ItemPrior = ItemPrior.None,
            };
            ResponseMatrix responses = Moderate(options, 1200, 4 + 3 * factors);
            FitResult fit = responses.Fit(options);
            Assert.Equal(StopReason.Tolerance, fit.StopReason);
            AssertClose(
                new PlainGrid(fit.Model, points).LogLikelihood(responses), fit.Marginal!.LogLikelihood, 0, allowed);
            Assert.InRange(new PlainSurface(fit.Model, responses, points).Gains().Take(12).Max(), 0, allowed / 10);
        }
    }

    [Fact]
    public void A_fit_that_circles_stops_early_and_warns()
    {
        // Each item has about three responses for a parameter. Left alone, the first of these runs for 1,000 rounds.
        FitResult[] fits = [.. Enumerable.Range(1, 3).Select(seed => Variants
            .Simulate(Marginal(6), 300, 300, 0.08, seed).Responses.Fit(Marginal(6) with { Rotation = Unrotated }))];
        Assert.Contains(fits, fit => fit.StopReason == StopReason.Stalled);
        Assert.All(fits, fit => Assert.InRange(fit.Marginal!.Rounds, 1, 500));
        Assert.All(fits, fit => Assert.Equal(
            fit.StopReason != StopReason.Tolerance, fit.Warnings.Any(warning => warning.Code == "not-converged")));
    }

    [Fact]
    public void A_sampled_likelihood_is_within_its_stated_error()
    {
        ResponseMatrix responses = Draw(PlantedItems(16, 4, 0), PlantedScores(400, 4, 0.3));
        FitResult fit =
            responses.Fit(PlainLikelihood with { Factors = 4, Pattern = Alternating(responses.ItemNames, 4) });
        double error = fit.Marginal!.MonteCarloError!.Value;
        Assert.InRange(error, 0.01, 1.5);
        AssertClose(
            new PlainGrid(fit.Model, 15, 4.9).LogLikelihood(responses), fit.Marginal.LogLikelihood, 0, 3 * error);
        Assert.Equal(16 * 2 + 6, fit.Marginal.Parameters);
        AssertClose(-2 * fit.Marginal.LogLikelihood + 38 * Math.Log(400), fit.Marginal.Bic, 1e-12);
        AssertClose(-2 * fit.Marginal.LogLikelihood + 76, fit.Marginal.Aic, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Any_number_of_threads_gives_the_same_bits(int factors)
    {
        ResponseMatrix responses = StudyOne(4500, 8 * factors + 10, factors, 0.5).Responses;
        double[] Everything(int threads)
        {
            FitResult fit = responses.Fit(Marginal(factors) with { Threads = threads });
            return
            [
                .. fit.Numbers(), fit.Marginal!.LogLikelihood,
                .. ItemFactorAnalysis.Diagnose(responses, fit).LoadingErrors.Values,
            ];
        }
        Assert.Equal(Everything(1), Everything(5));
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Each_kernel_and_layout_gives_the_same_fit(string kernel)
    {
        foreach ((int factors, bool packed) in ((int, bool)[])[(1, true), (2, true), (2, false), (4, false)])
        {
            ResponseMatrix responses = Draw(PlantedItems(8 * factors, factors, 0), PlantedScores(900, factors));
            FitResult reference = responses.Fit(Marginal(factors));
            FitResult fit =
                responses.Fit(reference.Options with { Kernels = Variants.Kernel(kernel), Packed = packed });
            AssertClose(reference.Marginal!.LogLikelihood, fit.Marginal!.LogLikelihood, 0, 0.02);
            AssertAll(Recovery.Loadings(reference.Model).Values, Recovery.Loadings(fit.Model).Values, 0.01);
        }
    }

    [Fact]
    public void A_fit_cut_short_says_so()
    {
        ResponseMatrix responses = StudyOne(800, 12, 2).Responses;
        FitResult fit = responses.Fit(Marginal(2) with { MaxSweeps = 1 });
        Assert.Equal((StopReason.SweepLimit, 1), (fit.StopReason, fit.Marginal!.Rounds));
        Assert.True(fit.Warns("not-converged"));
        Assert.False(responses.Fit(Marginal(2)).Warns("not-converged"));
    }

    [Fact]
    public void Steep_items_are_held_only_by_a_bound_that_was_given()
    {
        (Matrix, Matrix) items =
            (RotationCases.Table(10, 1, (item, _) => item - 4.5), RotationCases.Table(10, 1, (_, _) => 5.5));
        ResponseMatrix responses = Draw(items, PlantedScores(4000, 1));
        FitResult free = responses.Fit(Marginal(1)), held = responses.Fit(Marginal(1) with { Bound = 4 });
        AssertClose(5.5, free.Model.Items.Average(item => item.Loadings[0]), 0.07);
        Assert.Equal(0, free.ItemsOnBound);
        Assert.All(held.Model.Items, item => Assert.InRange(double.Hypot(item.Loadings[0], item.Intercepts[0]), 2, 4));
        Assert.True(held.ItemsOnBound > 0);
    }

    [Fact]
    public void Only_thin_items_borrow_from_the_prior_and_they_gain_by_it()
    {
        (Matrix Intercepts, Matrix Loadings) items = PlantedItems(80, 1, 0);
        ResponseMatrix full = Draw(items, PlantedScores(3000, 1));
        Assert.Equal(full.Fit(PlainLikelihood).Numbers(), full.Fit(Marginal(1)).Numbers());

        ResponseMatrix thin = full.Changed((person, item, value) => item < 40 && person / 25 != item ? null : value);
        FitResult steadied = thin.Fit(Marginal(1)), plain = thin.Fit(PlainLikelihood);
        double Error(FitResult fit) => Math.Sqrt(
            Enumerable.Range(0, 40)
                .Average(at => Math.Pow(fit.Model.Items[at].Loadings[0] - items.Loadings[at, 0], 2)));
        Assert.Equal((40, 0), (steadied.Marginal!.ItemsWithPrior, plain.Marginal!.ItemsWithPrior));
        Assert.InRange(Error(steadied), 0, Math.Min(0.55, 0.6 * Error(plain)));
    }

    [Fact]
    public void Rotating_keeps_the_likelihood()
    {
        ResponseMatrix responses = Draw(PlantedItems(14, 2, 0), PlantedScores(700, 2, 0.5));
        FitResult fit = responses.Fit(Marginal(2));
        Assert.All((RotationMethod[])[RotationMethod.Varimax, RotationMethod.Promax, RotationMethod.None], method =>
            AssertClose(
                new PlainGrid(fit.Model, 41).LogLikelihood(responses),
                new PlainGrid(fit.Rotate(new() { Method = method }).Model, 41).LogLikelihood(responses), 0, 0.002));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_saved_anchored_model_scores_its_cohort_as_the_fit_did(int factors)
    {
        (Matrix, Matrix) items = PlantedItems(12 * factors, factors, 0);
        FactorModel bank = Draw(items, PlantedScores(3000, factors)).Fit(Marginal(factors)).Model;
        ResponseMatrix cohort = Draw(items, PlantedScores(3000, factors, mean: 1, seed: 2), seed: 2);
        FitResult fit = cohort.Fit(new FitOptions
        {
            Anchors = FactorModel.Create(bank.Items[..(6 * factors)], factorCorrelations: bank.FactorCorrelations),
        });
        using var folder = new TemporaryFolder();
        fit.Model.Save(folder["model.json"]);
        FactorModel loaded = FactorModel.Load(folder["model.json"]);
        AssertAll(Enumerable.Repeat(1.0, factors), loaded.PopulationMean, 0.1);
        AssertAll(fit.Scores.Values, loaded.CreateScorer().ScoreAll(cohort).Scores.Values, 2e-3);
        AssertClose(new PlainGrid(loaded, 41).LogLikelihood(cohort), fit.Marginal!.LogLikelihood, 0, 0.1);
    }

    [Fact]
    public void Many_factors_on_few_people_stay_finite()
    {
        ResponseMatrix responses = StudyOne(300, 120, 24).Responses;
        FitResult fit = responses.Fit(new FitOptions { Factors = 24, Rotation = Unrotated });
        Assert.All(fit.Numbers(), number => Assert.True(double.IsFinite(number)));
        AssertClose(fit.PlainLogLikelihood(responses), fit.LogLikelihood, 1e-6);
    }

    /// <summary>Responses to items with moderate slopes, whose likelihood has a clear maximum.</summary>
    internal static ResponseMatrix Moderate(FitOptions options, int people, int items, double correlation = 0)
    {
        (bool isBinary, double unit) = (options.ItemModel == ItemModel.Binary, options.Link == Link.Logit ? 1 : 0.6);
        return Simulator.Draw(
            RotationCases.Table(items, isBinary ? 1 : 2, (item, step) => unit * (0.5 * (item % 3) - 0.3 - 1.2 * step)),
            RotationCases.Table(items, options.Factors, (item, factor) =>
                factor == item % options.Factors ? unit * (1.1 + 0.15 * (item % 4)) : 0),
            PlantedScores(people, options.Factors, correlation),
            new SimulationOptions
            {
                People = people,
                Items = items,
                Factors = options.Factors,
                Observed = 0.9,
                Link = options.Link,
                ItemModel = options.ItemModel,
                Categories = isBinary ? null : 3,
                LowerAsymptote = options.LowerAsymptotes?[0] ?? 0,
            });
    }
}
