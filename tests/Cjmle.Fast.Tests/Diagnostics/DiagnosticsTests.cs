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
    public void A_random_item_a_random_responder_and_a_duplicate_are_each_flagged_first(string model, int items, double observed, bool refine)
    {
        FitOptions options = Variants.Options(model, 2) with { Refine = refine };
        ResponseMatrix clean = Variants.Simulate(options, observed < 1 ? 4000 : 1500, items, observed).Responses;
        var random = new Random(4);
        int categories = options.ItemModel == ItemModel.Binary ? 2 : 5;
        ResponseMatrix responses = clean.Changed((person, item, value) => item == 21 ? clean[person, 8] : value is not null && (item == 13 || person == 77) ? random.Next(categories) : value);
        FitResult fit = responses.Fit(options);
        FitDiagnostics diagnostics = ItemFactorAnalysis.Diagnose(responses, fit);

        Assert.Equal(77, diagnostics.PersonMisfit.IndexOf(diagnostics.PersonMisfit.Max()));
        Assert.Equal((8, 21), (diagnostics.ResidualPairs[0].First, diagnostics.ResidualPairs[0].Second));

        // A random item's slopes go to 0, where the model describes it perfectly: its communality gives it away, not its infit.
        Assert.Equal(13, fit.Communalities.IndexOf(fit.Communalities.Min()));
        AssertClose(1, diagnostics.ItemInfit[13], 0.02);
    }

    [Theory]
    [InlineData(1.0, 30)]
    [InlineData(0.15, 150)]
    public void Every_statistic_follows_its_definition(double observed, int items)
    {
        ResponseMatrix responses = StudyOne(1500, items, 2, observed).Responses.Changed((person, item, value) => person == 1 || item == 1 ? null : value);
        FitResult fit = responses.Fit(new FitOptions { Factors = 2 });
        FitDiagnostics diagnostics = ItemFactorAnalysis.Diagnose(responses, fit);
        (int Person, int Item, double Residual, double Variance)[] cells = [.. responses.Observed().Select(cell =>
        {
            double one = 1 / (1 + Math.Exp(-fit.Model.Items[cell.Item].Intercepts[0] - fit.Predictor(cell.Person, cell.Item)));
            return (cell.Person, cell.Item, cell.Value - one, one * (1 - one));
        })];

        var item = cells.Where(cell => cell.Item == 5).ToArray();
        AssertClose(item.Sum(cell => cell.Residual * cell.Residual) / item.Sum(cell => cell.Variance), diagnostics.ItemInfit[5], 1e-4);
        AssertClose(item.Average(cell => cell.Residual * cell.Residual / cell.Variance), diagnostics.ItemOutfit[5], 1e-4);
        double Column(int person, int at) => at < 2 ? fit.Scores[person, at] : 1;
        Matrix itemCovariance = RotationCases.Table(3, 3, (row, column) => item.Sum(cell => cell.Variance * Column(cell.Person, row) * Column(cell.Person, column))).Inverse()!;
        AssertClose(Math.Sqrt(itemCovariance[1, 1]), diagnostics.LoadingErrors[5, 1], 1e-4);
        AssertClose(Math.Sqrt(itemCovariance[2, 2]), diagnostics.InterceptErrors[5, 0], 1e-4);

        var person = cells.Where(cell => cell.Person == 9).ToArray();
        AssertClose(person.Sum(cell => cell.Residual * cell.Residual) / person.Sum(cell => cell.Variance), diagnostics.PersonInfit[9], 1e-4);
        AssertClose(person.Average(cell => cell.Residual * cell.Residual / cell.Variance), diagnostics.PersonOutfit[9], 1e-4);
        Matrix scoreCovariance = RotationCases.Table(2, 2, (row, column) => person.Sum(cell => cell.Variance * fit.Model.Items[cell.Item].Loadings[row] * fit.Model.Items[cell.Item].Loadings[column])).Inverse()!;
        AssertClose(Math.Sqrt(scoreCovariance[0, 0]), diagnostics.ScoreErrors[9, 0], 1e-4);

        Assert.Equal(10, diagnostics.ResidualPairs.Length);
        Assert.All(diagnostics.ResidualPairs, pair =>
        {
            var both = cells.Where(cell => cell.Item == pair.First).Join(cells.Where(cell => cell.Item == pair.Second), cell => cell.Person, cell => cell.Person, (first, second) => (first, second)).ToArray();
            Assert.Equal(both.Length, pair.People);
            AssertClose(Correlation([.. both.Select(two => two.first.Residual)], [.. both.Select(two => two.second.Residual)]), pair.Correlation, 1e-4);
        });
        Assert.All((double[])[diagnostics.ItemInfit[1], diagnostics.LoadingErrors[1, 0], diagnostics.PersonOutfit[1], diagnostics.ScoreErrors[1, 0]], value => Assert.True(double.IsNaN(value)));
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
        AssertClose(Math.Pow(Correlation(truth.Scores.Values, fit.Scores.Values), 2), ItemFactorAnalysis.Diagnose(truth.Responses, fit).Reliability[0], 0, 0.02);
    }

    [Fact]
    public void Items_in_a_later_batch_get_their_own_errors()
    {
        // At K = 40 the information comes some 580 items at a time. The last item repeats the first, so their errors are equal.
        ResponseMatrix drawn = StudyOne(400, 600, 2).Responses, responses = drawn.Changed((person, item, value) => item == 599 ? drawn[person, 0] : value);
        Matrix errors = ItemFactorAnalysis.Diagnose(responses, responses.Fit(40)).LoadingErrors;
        Assert.All(errors.Row(0).ToArray().Zip(errors.Row(599).ToArray()), pair => AssertClose(pair.First, pair.Second, 1e-3));
    }

    [Fact]
    public void Other_responses_are_refused() =>
        AssertRefused("made from", () => ItemFactorAnalysis.Diagnose(StudyOne(60, 10, 1).Responses, StudyOne(50, 10, 1).Responses.Fit(1)));
}
