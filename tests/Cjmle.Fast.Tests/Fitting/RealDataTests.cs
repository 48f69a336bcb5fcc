using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class RealDataTests
{
    [Theory]
    [InlineData("epi.csv", 3, false, 0.1870)]
    [InlineData("epi.csv", 3, true, 0.1820)]
    [InlineData("pisa12-us-math.csv", 2, false, 0.1800)]
    [InlineData("pisa12-us-math.csv", 2, true, 0.1655)]
    public void Held_out_responses_are_predicted(string file, int factors, bool refine, double limit)
    {
        ResponseMatrix all = WithoutEmptyRows(Shared(file));
        FitResult fit = Training(all).Fit(new FitOptions { Factors = factors, Refine = refine });
        double error = all.Observed().Where(cell => IsHeldOut(cell.Person, cell.Item)).Average(cell =>
        {
            double predictor = fit.Predictor(cell.Person, cell.Item);
            return Math.Pow(
                cell.Value - 1 / (1
                    + Math.Exp(-fit.Model.Items[cell.Item].Intercepts[0] - (double.IsNaN(predictor) ? 0 : predictor))),
                2);
        });
        Assert.InRange(error, 0.16, limit);
    }

    [Fact]
    public void A_lower_tolerance_passes_the_likelihood_of_mirtjml_on_epi() =>
        Assert.InRange(
            Training(WithoutEmptyRows(Shared("epi.csv")))
                .Fit(new FitOptions { Factors = 3, Tolerance = 1e-4 }).LogLikelihood,
            -83_684.6, -80_000);

    [Fact]
    public void Two_factors_of_epi_are_extraversion_and_neuroticism()
    {
        ResponseMatrix epi = Shared("epi.csv");
        FitResult fit = epi.Fit(new FitOptions { Factors = 2 });
        string[][] keys =
        [
            .. File.ReadLines(Repository.SharedData("epi-keys.csv")).Skip(1).Select(line => line.Split(',')),
        ];
        int[] complete = [.. Enumerable.Range(0, epi.People).Where(person => epi.Count(person) == epi.Items)];
        foreach (string scale in (string[])["E", "N"])
        {
            double[] totals =
            [
                .. complete.Select(person => keys.Where(key => key[1] == scale)
                    .Sum(key => (key[2] == "1" ? 1.0 : -1.0) * epi[person, fit.Model.IndexOf(key[0])]!.Value)),
            ];
            Assert.InRange(
                Enumerable.Range(0, 2).Max(factor =>
                    Math.Abs(Correlation(totals, [.. complete.Select(person => fit.Scores[person, factor])]))),
                0.88, 1);
        }
    }

    [Theory]
    [InlineData("pisa12-us-math.csv", ItemModel.Binary, 26, 0)]
    [InlineData("timss07-binary.csv", ItemModel.Binary, 0, 5)]
    [InlineData("timss07-mixed.csv", ItemModel.Graded, 0, 5)]
    [InlineData("timss07-mixed.csv", ItemModel.PartialCredit, 0, 5)]
    public void Assessments_fit_with_empty_rows_and_items_in_their_places(
        string file, ItemModel model, int leastEmptyRows, int leastEmptyItems)
    {
        ResponseMatrix responses = Shared(file);
        FitResult fit = responses.Fit(new FitOptions { Factors = 2, ItemModel = model });
        int[] emptyRows = [.. Enumerable.Range(0, responses.People).Where(person => responses.Count(person) == 0)];
        int[] emptyItems =
        [
            .. Enumerable.Range(0, responses.Items).Except(responses.Observed().Select(cell => cell.Item)),
        ];
        Assert.True(emptyRows.Length >= leastEmptyRows && emptyItems.Length >= leastEmptyItems);
        Assert.Equal(
            emptyRows, Enumerable.Range(0, responses.People).Where(person => !double.IsFinite(fit.Scores[person, 0])));
        Assert.Equal(
            emptyItems, Enumerable.Range(0, responses.Items).Where(item => !fit.Model.Items[item].IsEstimated));
        AssertClose(fit.PlainLogLikelihood(responses), fit.LogLikelihood, 1e-6);
    }

    [Theory]
    [InlineData(ItemModel.Graded, false, RotationMethod.Geomin)]
    [InlineData(ItemModel.Graded, true, RotationMethod.Oblimin)]
    [InlineData(ItemModel.PartialCredit, false, RotationMethod.Geomin)]
    public void Five_factors_of_bfi_are_the_big_five(ItemModel model, bool refine, RotationMethod rotation)
    {
        FitResult fit = Shared("bfi.csv").Fit(
            new FitOptions { Factors = 5, ItemModel = model, Refine = refine, Rotation = new() { Method = rotation } });
        (int Factor, int Items)[] scales =
        [
            .. fit.Model.Items.GroupBy(item => item.Name[0]).Select(scale =>
                scale.CountBy(item => Enumerable.Range(0, 5).MaxBy(factor => Math.Abs(item.Loadings[factor])))
                    .Select(votes => (votes.Key, votes.Value)).MaxBy(votes => votes.Value)),
        ];
        Assert.Equal(5, scales.DistinctBy(scale => scale.Factor).Count());
        Assert.InRange(scales.Sum(scale => scale.Items), 23, 25);
        Assert.All(fit.Model.Items, item => Assert.Equal([1, 2, 3, 4, 5, 6], item.Categories));
    }

    private static bool IsHeldOut(int person, int item) => (7 * person + 3 * item + person / 10 * (item + 1)) % 10 == 0;

    private static ResponseMatrix Training(ResponseMatrix all) =>
        all.Changed((person, item, value) => IsHeldOut(person, item) ? null : value);

    private static ResponseMatrix WithoutEmptyRows(ResponseMatrix responses)
    {
        int[] kept = [.. Enumerable.Range(0, responses.People).Where(person => responses.Count(person) > 0)];
        return Table(kept.Length, responses.Items, (row, item) => responses[kept[row], item]);
    }
}
