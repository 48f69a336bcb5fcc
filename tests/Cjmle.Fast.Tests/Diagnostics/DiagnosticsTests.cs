using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class DiagnosticsTests
{
    [Theory]
    [InlineData("logit", 100, 1.0, false)]
    [InlineData("logit", 60, 1.0, true)]
    [InlineData("logit", 600, 0.18, false)]
    [InlineData("logit graded", 120, 1.0, false)]
    public void A_random_item_a_random_responder_and_a_duplicate_are_each_flagged_first(
        string model, int items, double observed, bool refine)
    {
        FitOptions options = Variants.Options(model, 2) with { Refine = refine };
        ResponseMatrix clean = Variants.Simulate(options, observed < 1 ? 4000 : 1500, items, observed).Responses;
        var random = new Random(4);
        int categories = options.ItemModel == ItemModel.Binary ? 2 : 5;
        ResponseMatrix responses = clean.Changed((person, item, value) => item == 21 ? clean[person, 8]
            : value is not null && (item == 13 || person == 77) ? random.Next(categories)
            : value);
        FitResult fit = responses.Fit(options);
        FitDiagnostics diagnostics = ItemFactorAnalysis.Diagnose(responses, fit);

        Assert.Equal(77, diagnostics.PersonMisfit.IndexOf(diagnostics.PersonMisfit.Max()));
        Assert.Equal((8, 21), (diagnostics.ResidualPairs[0].First, diagnostics.ResidualPairs[0].Second));

        // A random item's slopes go to 0, where the model describes it perfectly: its communality gives it away, not
        // its infit.
        Assert.Equal(13, fit.Communalities.IndexOf(fit.Communalities.Min()));
        AssertClose(1, diagnostics.ItemInfit[13], 0.02);
    }

    [Theory]
    [InlineData(1.0, 30)]
    [InlineData(0.15, 150)]
    public void Every_statistic_follows_its_definition(double observed, int items)
    {
        ResponseMatrix responses = StudyOne(1500, items, 2, observed)
            .Responses.Changed((person, item, value) => person == 1 || item == 1 ? null : value);
        FitResult fit = responses.Fit(Joint(2));
        FitDiagnostics diagnostics = ItemFactorAnalysis.Diagnose(responses, fit);
        (int Person, int Item, double Residual, double Variance)[] cells = [.. responses.Observed().Select(cell =>
        {
            double one = 1
                / (1 + Math.Exp(-fit.Model.Items[cell.Item].Intercepts[0] - fit.Predictor(cell.Person, cell.Item)));
            return (cell.Person, cell.Item, cell.Value - one, one * (1 - one));
        })];

        var item = cells.Where(cell => cell.Item == 5).ToArray();
        AssertClose(
            item.Sum(cell => cell.Residual * cell.Residual) / item.Sum(cell => cell.Variance), diagnostics.ItemInfit[5],
            1e-4);
        AssertClose(
            item.Average(cell => cell.Residual * cell.Residual / cell.Variance), diagnostics.ItemOutfit[5], 1e-4);
        double Column(int person, int at) => at < 2 ? fit.Scores[person, at] : 1;
        Matrix itemCovariance = RotationCases.Table(3, 3, (row, column) =>
            item.Sum(cell => cell.Variance * Column(cell.Person, row) * Column(cell.Person, column))).Inverse()!;
        AssertClose(Math.Sqrt(itemCovariance[1, 1]), diagnostics.LoadingErrors[5, 1], 1e-4);
        AssertClose(Math.Sqrt(itemCovariance[2, 2]), diagnostics.InterceptErrors[5, 0], 1e-4);

        var person = cells.Where(cell => cell.Person == 9).ToArray();
        AssertClose(
            person.Sum(cell => cell.Residual * cell.Residual) / person.Sum(cell => cell.Variance),
            diagnostics.PersonInfit[9], 1e-4);
        AssertClose(
            person.Average(cell => cell.Residual * cell.Residual / cell.Variance), diagnostics.PersonOutfit[9], 1e-4);
        Matrix scoreCovariance = RotationCases.Table(2, 2, (row, column) => person.Sum(cell => cell.Variance
            * fit.Model.Items[cell.Item].Loadings[row] * fit.Model.Items[cell.Item].Loadings[column])).Inverse()!;
        AssertClose(Math.Sqrt(scoreCovariance[0, 0]), diagnostics.ScoreErrors[9, 0], 1e-4);

        Assert.Equal(10, diagnostics.ResidualPairs.Length);
        Assert.All(diagnostics.ResidualPairs, pair =>
        {
            var both = cells.Where(cell => cell.Item == pair.First).Join(
                cells.Where(cell => cell.Item == pair.Second), cell => cell.Person, cell => cell.Person,
                (first, second) => (first, second)).ToArray();
            Assert.Equal(both.Length, pair.People);
            AssertClose(
                Correlation([.. both.Select(two => two.first.Residual)], [.. both.Select(two => two.second.Residual)]),
                pair.Correlation, 1e-4);
        });
        Assert.All((double[])[
            diagnostics.ItemInfit[1], diagnostics.LoadingErrors[1, 0], diagnostics.PersonOutfit[1],
            diagnostics.ScoreErrors[1, 0],
        ], value => Assert.True(double.IsNaN(value)));
    }

    [Theory]
    [InlineData("logit", 20)]
    [InlineData("logit", 100)]
    [InlineData("logit graded", 20)]
    public void Reliability_is_the_squared_correlation_with_the_truth(string model, int items)
    {
        FitOptions options = Variants.Options(model, 1) with { Refine = true };
        SimulatedData truth = Variants.Simulate(options, 3000, items);
        FitResult fit = truth.Responses.Fit(options);
        AssertClose(
            Math.Pow(Correlation(truth.Scores.Values, fit.Scores.Values), 2),
            ItemFactorAnalysis.Diagnose(truth.Responses, fit).Reliability[0], 0, 0.02);
    }

    [Fact]
    public void Items_in_a_later_batch_get_their_own_errors()
    {
        // At K = 40 the information comes some 580 items at a time. The last item repeats the first, so their errors
        // are equal.
        ResponseMatrix drawn = StudyOne(400, 600, 2).Responses,
            responses = drawn.Changed((person, item, value) => item == 599 ? drawn[person, 0] : value);
        Matrix errors = ItemFactorAnalysis.Diagnose(responses, responses.Fit(40)).LoadingErrors;
        Assert.All(
            errors.Row(0).ToArray().Zip(errors.Row(599).ToArray()), pair => AssertClose(pair.First, pair.Second, 1e-3));
    }

    [Theory]
    [InlineData(0, false, 2)]
    [InlineData(1, false, 1)]
    [InlineData(1, true, 2)]
    [InlineData(61, true, 2)]
    public void Person_misfit_has_unit_spread_under_the_model(int ordinalItems, bool refine, int factors)
    {
        (Matrix middles, Matrix loadings) = PlantedItems(61, factors, 0.2);
        Matrix intercepts = RotationCases.Table(61, 3, (item, step) =>
            item < ordinalItems ? middles[item, 0] + 1 - step : step == 0 ? middles[item, 0] : double.NaN);
        ResponseMatrix responses = Simulator.Draw(
            intercepts, loadings, PlantedScores(4000, factors), new SimulationOptions { ItemModel = ItemModel.Graded });
        FitResult fit = responses.Fit(
            new FitOptions { Factors = factors, ItemModel = ItemModel.Graded, Refine = refine });
        double[] misfit = [.. ItemFactorAnalysis.Diagnose(responses, fit).PersonMisfit.Where(double.IsFinite)];

        Assert.InRange(misfit.Length, 3950, 4000);
        Assert.InRange(misfit.Average(), -0.2, 0.2);
        Assert.InRange(SelectionCandidate.Deviation(misfit), 0.9, 1.1);
    }

    [Fact]
    public void A_pair_of_few_people_needs_a_larger_correlation_to_be_listed()
    {
        // Twelve pairs of everyone agree on a third of their answers, and one pair of 25 people on most of theirs.
        var random = new Random(2);
        ResponseMatrix drawn = Draw(PlantedItems(80, 1, 0), PlantedScores(3000, 1));
        ResponseMatrix responses = drawn.Changed((person, item, value) =>
            item == 79 ? (person < 25 ? drawn[person, 78] : null)
            : item < 24 && item % 2 == 1 && random.Next(3) > 0 ? drawn[person, item - 1]
            : value);
        ResidualPair[] pairs = [.. ItemFactorAnalysis.Diagnose(responses, responses.Fit(1)).ResidualPairs];

        // The rare pair is a copy, with a correlation near 1, but 3 / √25 of that is discounted.
        Assert.All(pairs, pair => Assert.Equal((pair.First + 1, 3000), (pair.Second, pair.People)));
        Assert.All(pairs, pair => Assert.InRange(pair.Correlation, 0.45, 0.8));
        Assert.Equal(pairs.OrderByDescending(pair => Math.Abs(pair.Correlation)), pairs);
    }

    [Fact]
    public void Other_responses_are_refused_even_with_the_same_shape_and_margins()
    {
        ResponseMatrix fitted = StudyOne(50, 21, 1).Responses;
        FitResult fit = fitted.Fit(1);
        ResponseMatrix[] others =
        [
            StudyOne(60, 21, 1).Responses,
            StudyOne(50, 21, 1, seed: 2).Responses,
            fitted.Changed((person, item, _) => fitted[49 - person, item]),
            fitted.Changed((person, item, value) => (person, item) == (7, 3) ? 1 - value : value),
            fitted.Changed((person, item, value) => (person, item) == (7, 20) ? 1 - value : value),
        ];
        Assert.All(others, other => AssertRefused("made from", () => ItemFactorAnalysis.Diagnose(other, fit)));
        Assert.Equal(50, ItemFactorAnalysis.Diagnose(fitted.Changed((_, _, value) => value), fit).PersonInfit.Length);
    }
}
