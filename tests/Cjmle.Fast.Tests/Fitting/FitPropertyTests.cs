using Cjmle.Fast.Analysis;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class FitPropertyTests
{
    public static TheoryData<string> Models => new(Variants.Models);

    public static TheoryData<string> Kernels => new(Variants.Kernels);

    [Theory]
    [MemberData(nameof(Models))]
    public void The_likelihood_never_falls_and_both_bounds_hold(string model)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            var random = new Random(seed);
            FitOptions options = Variants.Options(model, random.Next(1, 5)) with
            {
                Tolerance = 0,
                MaxSweeps = 25,
                Bound = seed % 2 == 0 ? null : 1.5 + seed / 2.0,
                Threads = 1,
            };
            ResponseMatrix responses = Variants.Simulate(
                options, random.Next(12, 120), random.Next(12, 70), seed < 3 ? 1 : 0.3, seed).Responses;
            FitResult fit = responses.Fit(options);

            Assert.All(fit.Trace.Zip(fit.Trace.Skip(1)), step =>
                Assert.True(step.Second >= step.First - 1e-6 * Math.Abs(step.First), $"Seed {seed}: {step}"));
            Assert.True(fit.Trace[^1] > fit.Trace[0]);
            AssertClose(fit.PlainLogLikelihood(responses), fit.LogLikelihood, 2e-6, 1e-4);

            double bound = options.Bound ?? 5 * Math.Sqrt(options.Factors);
            double[] people =
            [
                .. Enumerable.Range(0, responses.People).Where(person => responses.Count(person) > 0)
                    .Select(person => Math.Sqrt(
                        1 + fit.Model.ToFitCoordinates.Apply(fit.Scores.Row(person)).Sum(score => score * score))),
            ];
            double[] items =
            [
                .. Rescaling.Items(fit.Model.Items.AsSpan(), fit.Model.ToFitCoordinates).Where(item => item.IsEstimated)
                    .Select(item => Math.Sqrt(
                        item.Intercepts.Average(value => value * value) + item.Loadings.Sum(value => value * value))),
            ];
            Assert.All(people.Concat(items), norm => Assert.InRange(norm, 0, bound));
            Assert.InRange(
                fit.PeopleOnBound, people.Count(norm => norm > bound * (1 - 1e-5)),
                people.Count(norm => norm > bound * (1 - 1e-3)));
            Assert.InRange(
                fit.ItemsOnBound, items.Count(norm => norm > bound * (1 - 1e-5)),
                items.Count(norm => norm > bound * (1 - 1e-3)));
        }
    }

    [Theory]
    [InlineData(RotationMethod.Geomin)]
    [InlineData(RotationMethod.Oblimin)]
    [InlineData(RotationMethod.Promax)]
    [InlineData(RotationMethod.Varimax)]
    [InlineData(RotationMethod.Target)]
    [InlineData(RotationMethod.None)]
    public void Rotating_keeps_every_probability_and_gives_a_standard_scale(RotationMethod method)
    {
        SimulatedData truth = StudyOne(300, 30, 3);
        var rotation = new RotationOptions
        {
            Method = method,
            Target = method == RotationMethod.Target ? truth.Loadings : null,
        };
        FitResult first = truth.Responses.Fit(Joint(3) with { Rotation = new() { Method = RotationMethod.Oblimin } });
        double[] before = first.Numbers();
        FitResult fit = first.Rotate(rotation);

        Assert.Equal(before, first.Numbers());
        Assert.All(truth.Responses.Observed(), cell => AssertClose(
            first.Predictor(cell.Person, cell.Item) + first.Model.Items[cell.Item].Intercepts[0],
            fit.Predictor(cell.Person, cell.Item) + fit.Model.Items[cell.Item].Intercepts[0], 0, 1e-9));
        Assert.All(
            truth.Responses.Fit(Joint(3) with { Rotation = rotation }).Numbers().Zip(fit.Numbers()),
            pair => AssertClose(pair.First, pair.Second, 0, 1e-4));
        Matrix products = fit.Scores.Transposed().Times(fit.Scores);
        Assert.All(products.Values.Zip(fit.Model.FactorCorrelations.Values), pair =>
            AssertClose(pair.Second, pair.First / 300, 0, 1e-8));
        for (int factor = 0; factor < 3; factor++)
        {
            AssertClose(0, fit.Scores.Column(factor).Average(), 0, 1e-9);
            Assert.True(fit.Model.Items.Sum(item => item.Loadings[factor]) > 0);
        }
        if (method != RotationMethod.Target)
            Assert.Equal(fit.VarianceExplained.OrderDescending(), fit.VarianceExplained);
        AssertClose(fit.Communalities.Average(), fit.VarianceExplained.Sum(), 1e-9);
        Assert.All(first.Communalities.Zip(fit.Communalities), pair => AssertClose(pair.First, pair.Second, 1e-8));
    }

    [Fact]
    public void Standardised_loadings_follow_the_textbook_conversion()
    {
        FitResult fit = StudyOne(200, 20, 1).Responses.Fit(new FitOptions { Factors = 1, Link = Link.Probit });
        double slope = fit.Model.Items[4].Loadings[0];
        AssertClose(slope / Math.Sqrt(1 + slope * slope), fit.StandardizedLoadings[4, 0], 1e-12);
        AssertClose(slope * slope / (1 + slope * slope), fit.Communalities[4], 1e-12);
    }

    [Theory]
    [InlineData("logit", 1.0)]
    [InlineData("logit", 0.2)]
    [InlineData("logit graded", 0.3)]
    public void One_two_and_seven_threads_give_the_same_bits(string model, double observed)
    {
        FitOptions options = Variants.Options(model, 3);
        ResponseMatrix responses = Variants.Simulate(options, 4500, 45, observed).Responses;
        double[] Everything(int threads)
        {
            FitResult fit = responses.Fit(
                options with { Threads = threads, Refine = observed == 0.2, L1 = observed == 0.3 ? 0.01 : null });
            FitDiagnostics diagnostics = ItemFactorAnalysis.Diagnose(responses, fit);
            return
            [
                .. fit.Numbers(), .. diagnostics.LoadingErrors.Values, .. diagnostics.ScoreErrors.Values,
                .. diagnostics.ItemOutfit, .. diagnostics.ResidualPairs.Select(pair => pair.Correlation),
            ];
        }
        double[] alone = Everything(1);
        Assert.True(alone.SequenceEqual(Everything(2)));
        Assert.True(alone.SequenceEqual(Everything(7)));
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Each_kernel_and_layout_gives_the_same_fit_and_says_that_it_ran(string kernel)
    {
        // The wide table's rows lie on both sides of the length at which a sparse row takes all the lanes.
        foreach ((int people, int items, bool packed) in
            ((int, int, bool)[])[(700, 60, true), (700, 60, false), (150, 670, false)])
        {
            ResponseMatrix responses = StudyOne(people, items, 3, 0.6).Responses;
            FitResult reference = responses.Fit(3);
            FitResult fit = responses.Fit(
                reference.Options with { Kernels = Variants.Kernel(kernel), Packed = packed });
            Assert.Equal(kernel, fit.Kernel);
            AssertClose(reference.LogLikelihood, fit.LogLikelihood, 1e-6);
            Assert.InRange(
                Recovery.LoadingError(Recovery.Loadings(reference.Model), Recovery.Loadings(fit.Model)), 0, 1e-8);
        }
    }

    [Fact]
    public async Task Concurrent_fits_all_work()
    {
        ResponseMatrix responses = StudyOne(800, 50, 2).Responses;
        FitResult[] fits = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Factory.StartNew(
            () => responses.Fit(new FitOptions { Factors = 2, Threads = 2 }), default, TaskCreationOptions.LongRunning,
            TaskScheduler.Default)));
        double[] alone = responses.Fit(new FitOptions { Factors = 2 }).Numbers();
        Assert.All(fits, fit => Assert.Equal(alone, fit.Numbers()));
    }
}
