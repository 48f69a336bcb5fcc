using Cjmle.Fast.Studies;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class WeightTests
{
    [Theory]
    [InlineData(Estimator.Joint)]
    [InlineData(Estimator.Marginal)]
    public void Counts_give_the_fit_of_the_expanded_table(Estimator estimator)
    {
        ResponseMatrix rows = StudyOne(300, 20, 2, 0.9).Responses;
        int[] counts = [.. Enumerable.Range(0, 300).Select(row => row % 4)];
        int[] repeated = [.. counts.SelectMany((count, row) => Enumerable.Repeat(row, count))];
        ResponseMatrix expanded = Table(repeated.Length, 20, (person, item) => rows[repeated[person], item]);
        ResponseMatrix counted = rows.With(new() { Counts = counts });
        var options = new FitOptions { Factors = 2, Estimator = estimator };
        (FitResult whole, FitResult brief) = (expanded.Fit(options), counted.Fit(options));
        Assert.Equal(ItemNumbers(expanded, whole), ItemNumbers(counted, brief));
        Assert.Equal(whole.Marginal?.Bic, brief.Marginal?.Bic);
        Assert.Equal(300, brief.Scores.Rows);
        Assert.Equal(whole.Scores[Array.IndexOf(repeated, 7), 1], brief.Scores[7, 1]);
        Assert.True(double.IsNaN(brief.Scores[4, 0]), "A row with the count 0 stands for nobody.");
    }

    [Theory]
    [InlineData(Estimator.Joint, 1)]
    [InlineData(Estimator.Joint, 2)]
    [InlineData(Estimator.Marginal, 1)]
    [InlineData(Estimator.Marginal, 2)]
    public void Whole_weights_repeat_rows_and_their_scale_changes_nothing(Estimator estimator, int factors)
    {
        ResponseMatrix rows = new PopulationSample(1500, 50 * factors) { Factors = factors }.Draw(1).Responses;
        int[] counts = [.. Enumerable.Range(0, 1500).Select(row => 1 + 3 * rows[row, 0]!.Value)];
        var options = new FitOptions { Factors = factors, Estimator = estimator, Tolerance = 1e-5 };
        double[] Numbers(PersonData people) => ItemNumbers(rows.With(people), rows.With(people).Fit(options));
        double[] weighted = Numbers(new() { Weights = [.. counts.Select(count => 0.37 * count)] });
        AssertAll(weighted, Numbers(new() { Weights = [.. counts.Select(count => 4100.0 * count)] }), 1e-4);

        int estimates = rows.Items * (factors + 1);
        double[] repeated = Numbers(new() { Counts = counts });
        AssertAll(repeated[..estimates], weighted[..estimates], 0.02);
        // Copies of a person tell no more than the person does: √(Σ w² / Σ w) is about 1.85.
        Assert.InRange(weighted[estimates..].Zip(repeated[estimates..], (own, copy) => own / copy).Average(), 1.7, 2);
    }

    [Theory]
    [InlineData(Estimator.Joint, 120)]
    [InlineData(Estimator.Marginal, 20)]
    public void A_sample_drawn_by_ability_recovers_its_population(Estimator estimator, int items)
    {
        var design = new PopulationSample(30_000, items);
        var options = new FitOptions { Factors = 1, Estimator = estimator };
        FactorModel census = design.Draw(2).Responses.Fit(options).Model;
        double Miss(ResponseMatrix sample) => sample.Fit(options).Model.Items
            .Zip(census.Items, (own, real) => Math.Abs(own.Intercepts[0] - real.Intercepts[0])).Average();
        Assert.InRange(Miss(design.DrawByAbility(2)), 0, 0.04);
        Assert.InRange(Miss(design.DrawByAbility(2).With(null)), 0.4, 1);
    }

    private static double[] ItemNumbers(ResponseMatrix responses, FitResult fit)
    {
        FitDiagnostics errors = ItemFactorAnalysis.Diagnose(responses, fit);
        return
        [
            .. fit.Model.Items.SelectMany(item => item.Intercepts.Concat(item.Loadings)),
            .. errors.InterceptErrors.Values, .. errors.LoadingErrors.Values,
        ];
    }
}
