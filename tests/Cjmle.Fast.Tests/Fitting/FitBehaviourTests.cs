using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class FitBehaviourTests
{
    private static readonly ResponseMatrix Ordinary = StudyOne(200, 30, 2).Responses;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Perfect_and_empty_rows_and_items_are_ordinary_input(bool refine)
    {
        ResponseMatrix responses = Ordinary.Changed((person, item, value) => person == 5 || item == 7 ? null
            : item == 0 || (person == 0 && item != 1) ? 1
            : item == 1 || person == 1 ? 0
            : value);
        FitResult fit = responses.Fit(new FitOptions { Factors = 2, Refine = refine });

        Assert.Equal(
            [5],
            Enumerable.Range(0, 200).Where(person => !double.IsFinite(fit.Scores[person, 0] + fit.Scores[person, 1])));
        Assert.Equal(["item8"], fit.Model.Items.Where(item => !item.IsEstimated).Select(item => item.Name));
        Assert.True(fit.Model.Items[0].Intercepts[0] > 4 && fit.Model.Items[1].Intercepts[0] < -4);
        Assert.True(fit.Predictor(0, 10) > 0 && fit.Predictor(1, 10) < 0);
        Assert.True(double.IsNaN(fit.Communalities[7]) && fit.Warns("no-responses"));
        AssertClose(fit.PlainLogLikelihood(responses), fit.LogLikelihood, 1e-6);
    }

    [Fact]
    public void Tiny_and_degenerate_tables_give_a_model_that_loads()
    {
        using var folder = new TemporaryFolder();
        for (int seed = 0; seed < 240; seed++)
        {
            var random = new Random(seed);
            int people = random.Next(4, 14), items = random.Next(4, 10);
            FitOptions options = Variants.Options(Variants.Models[seed / 8 % 10], random.Next(1, 4)) with
            {
                Refine = seed % 3 == 0,
                L1 = seed % 7 == 0 ? random.NextDouble() * 3 : null,
                Tolerance = seed % 5 == 0 ? 0 : null,
                MaxSweeps = 60,
                Threads = 1,
            };
            int categories = options.ItemModel == ItemModel.Binary ? 2 : 4;
            ResponseMatrix responses = Table(people, items, (person, item) => (seed % 8) switch
            {
                0 => 1,
                1 => item % categories,
                2 => person % categories,
                3 => person > item ? 1 : 0,
                4 => person % items == item ? random.Next(categories) : null,
                _ => person != item && random.Next(3) == 0 ? null : random.Next(categories),
            });
            FitResult fit = responses.Fit(options);
            Assert.True(
                fit.Model.Items.All(item => item.Loadings.All(double.IsFinite)) && double.IsFinite(fit.LogLikelihood),
                $"Seed {seed}");
            Assert.True(Math.Abs(fit.PlainLogLikelihood(responses) - fit.LogLikelihood) < 1e-3, $"Seed {seed}");
            Assert.Equal(people, ItemFactorAnalysis.Diagnose(responses, fit).PersonInfit.Length);
            fit.Model.Save(folder["model.json"]);
            Assert.Equal(
                fit.Model.Items.SelectMany(item => item.Loadings),
                FactorModel.Load(folder["model.json"]).Items.SelectMany(item => item.Loadings));
        }
    }

    [Theory]
    [InlineData(40, 900, 2)]
    [InlineData(400, 300, 64)]
    public void Wide_data_and_many_factors_fit(int people, int items, int factors)
    {
        ResponseMatrix responses = StudyOne(people, items, factors).Responses;
        FitResult fit = responses.Fit(factors);
        AssertClose(fit.PlainLogLikelihood(responses), fit.LogLikelihood, 1e-6);

        // A fit with half the factors is finished too, and the sweeps, not the start alone, must have gained.
        Assert.True(fit.LogLikelihood > responses.Fit(factors / 2).LogLikelihood + (people + items) * factors / 4.0);
        Assert.True(fit.LogLikelihood > fit.Trace[0]);
    }

    [Fact]
    public void The_result_says_why_it_stopped()
    {
        FitResult fit = Ordinary.Fit(2);
        double parameters = 200 * 2 + 30 * 3;
        Assert.Equal((StopReason.Tolerance, 4.0 / 3 * parameters / 6000), (fit.StopReason, fit.Tolerance));
        Assert.Equal([fit.Sweeps], Enumerable.Range(1, fit.Sweeps)
            .Where(sweep => fit.Trace[sweep] - fit.Trace[sweep - 1] < fit.Tolerance * parameters));

        FitResult limited = Ordinary.Fit(new FitOptions { Factors = 2, Tolerance = 0, MaxSweeps = 4 });
        Assert.Equal(
            (StopReason.SweepLimit, 4, true), (limited.StopReason, limited.Sweeps, limited.Warns("sweep-limit")));
    }

    [Fact]
    public void Tolerance_zero_reaches_the_constrained_maximum()
    {
        ResponseMatrix responses = StudyOne(150, 60, 1).Responses;
        FitResult fit = responses.Fit(new FitOptions { Factors = 1, Tolerance = 0 });
        Assert.Equal(StopReason.Tolerance, fit.StopReason);
        Matrix best = fit.Model.CreateScorer(ScoringMethod.MaximumLikelihood).ScoreAll(responses).Scores;
        Assert.All(best.Values.Zip(fit.Scores.Values), pair => AssertClose(pair.First, pair.Second, 0, 0.01));
    }

    [Fact]
    public void Progress_is_reported_in_order_and_cancelling_stops_the_fit()
    {
        List<FitProgress> reports = [];
        FitResult fit = ItemFactorAnalysis.Fit(
            Ordinary, new FitOptions { Factors = 2, Refine = true }, new Listener(reports.Add));
        Assert.Equal(
            [FitPhase.Start, FitPhase.Optimize, FitPhase.Refine, FitPhase.Rotate],
            reports.Select(report => report.Phase).Distinct());
        Assert.Equal(
            fit.Trace,
            reports.Where(report => report.Phase == FitPhase.Optimize).Select(report => report.LogLikelihood));

        using var source = new CancellationTokenSource();
        var cancel = new Listener(report =>
        {
            Assert.False(source.IsCancellationRequested);
            if (report.Step == 1)
                source.Cancel();
        });
        Assert.Throws<OperationCanceledException>(() =>
            ItemFactorAnalysis.Fit(Ordinary, new FitOptions { Factors = 2, Tolerance = 0 }, cancel, source.Token));
    }

    [Fact]
    public void Linked_booklets_fit_and_unlinked_ones_are_warned_of()
    {
        var design = new SimulationOptions { People = 3000, Items = 200, Factors = 1, Booklets = 4 };
        SimulatedData linked = Simulator.Simulate(design);
        FitResult fit = linked.Responses.Fit(1);
        Assert.InRange(Recovery.LoadingError(linked, fit), 0, 0.05);
        Assert.False(fit.Warns("disconnected-design") || fit.Warns("few-responses") || fit.Warns("inflated-loadings"));

        FitResult apart = Simulator.Simulate(design with { CommonItems = 0 }).Responses.Fit(1);
        Assert.Contains(
            apart.Warnings, warning => warning.Code == "disconnected-design" && warning.Message.Contains("4 groups"));
    }

    [Fact]
    public void Thin_data_are_warned_of()
    {
        FitResult fit = StudyOne(1000, 100, 2, 0.08).Responses.Fit(2);
        Assert.True(fit.Warns("few-responses") && fit.Warns("inflated-loadings"));
        Assert.False(Ordinary.Fit(new FitOptions { Factors = 2, Refine = true }).Warns("inflated-loadings"));
    }

    [Theory]
    [InlineData(RotationMethod.Geomin)]
    [InlineData(RotationMethod.Oblimin)]
    public void Rarely_answered_items_are_named_and_do_not_tilt_the_others(RotationMethod method)
    {
        ResponseMatrix responses = Draw(PlantedItems(60, 3, 0), PlantedScores(2000, 3))
            .Changed((person, item, value) => item < 6 && person / 5 != item ? null : value);
        FitResult fit = responses.Fit(Joint(3) with { Rotation = new() { Method = method } });
        Assert.InRange(
            Math.Sqrt(fit.Model.Items.Skip(6)
                .SelectMany(item => item.Loadings.Select(loading => loading * loading).Order().Take(2)).Average()),
            0, 0.12);
        Assert.Contains(
            fit.Warnings, warning => warning.Code == "thin-items" && warning.Message.Contains("6 items ('item1', "));
        Assert.False(StudyOne(20, 30, 3).Responses.Fit(3).Warns("thin-items"));
    }

    [Fact]
    public void A_penalty_that_empties_a_factor_is_warned_of()
    {
        Assert.True(Ordinary.Fit(new FitOptions { Factors = 2, L1 = 50 }).Warns("empty-factors"));
        Assert.False(Ordinary.Fit(new FitOptions { Factors = 2, L1 = 0.01 }).Warns("empty-factors"));
    }

    [Fact]
    public void Wrong_options_are_refused_by_name()
    {
        var options = new FitOptions { Factors = 2 };
        AssertRefused("not 0", () => Ordinary.Fit(new FitOptions()));
        AssertRefused("K = 30 is too large", () => Ordinary.Fit(30));
        AssertRefused("bound", () => Ordinary.Fit(options with { Bound = 1 }));
        AssertRefused("bound", () => Ordinary.Fit(options with { Bound = double.NaN }));
        AssertRefused("tolerance", () => Ordinary.Fit(options with { Tolerance = -1 }));
        AssertRefused("threads", () => Ordinary.Fit(options with { Threads = 0 }));
        AssertRefused("3 asymptotes for 30 items", () => Ordinary.Fit(options with { LowerAsymptotes = [0, 0, 0] }));
        AssertRefused("Item 'item1' has the asymptotes", () =>
            Ordinary.Fit(options with { LowerAsymptotes = [0.6], UpperAsymptotes = [0.5] }));
        AssertRefused("cannot take the probit link", () =>
            Ordinary.Fit(options with { ItemModel = ItemModel.PartialCredit, Link = Link.Probit }));
        AssertRefused(
            "graded", () => Ordinary.Fit(options with { ItemModel = ItemModel.Graded, LowerAsymptotes = [0.2] }));
        AssertRefused("L1 penalty", () => Ordinary.Fit(options with { L1 = 0.1, Rotation = new() }));
        AssertRefused("Item 'item3' has the response 2", () =>
            Ordinary.Changed((person, item, value) => (person, item) == (9, 2) ? 2 : value).Fit(options));
        AssertRefused("no responses", () => Ordinary.Changed((_, _, _) => null).Fit(options));
    }

    [Fact]
    public void A_fit_too_large_for_memory_says_so_before_it_starts()
    {
        var vast = new ResponseMatrix([new RowPage([], new int[9_000_000])], ["a"], null);
        AssertRefused("memory", () => vast.Fit(256));
    }
}
