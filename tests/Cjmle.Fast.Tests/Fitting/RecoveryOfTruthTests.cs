using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class RecoveryOfTruthTests
{
    public static TheoryData<string> Models => new(Variants.Models);

    [Theory]
    [InlineData(5000, 500, 10, 1.0, false, 0.006)]
    [InlineData(5000, 500, 3, 0.2, false, 0.03)]
    [InlineData(5000, 500, 10, 0.2, false, 0.06)]
    [InlineData(5000, 500, 3, 0.05, false, 0.3)]
    [InlineData(1000, 100, 3, 1.0, true, 0.02)]
    [InlineData(1000, 100, 10, 1.0, true, 0.03)]
    [InlineData(5000, 500, 3, 0.2, true, 0.02)]
    [InlineData(5000, 500, 10, 0.2, true, 0.035)]
    [InlineData(5000, 500, 3, 0.05, true, 0.13)]
    public void Loadings_are_recovered(int people, int items, int factors, double observed, bool refine, double limit)
    {
        SimulatedData truth = StudyOne(people, items, factors, observed);
        Assert.InRange(
            Recovery.LoadingError(
                truth,
                truth.Responses.Fit(new FitOptions { Factors = factors, Refine = refine, Rotation = Unrotated })),
            0, limit);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_model_is_recovered(string model)
    {
        FitOptions options = Variants.Options(model, 2) with { Rotation = Unrotated };
        SimulatedData truth = Variants.Simulate(options, 2500, 120);
        foreach (bool refine in (bool[])[false, true])
        {
            FitResult fit = truth.Responses.Fit(options with { Refine = refine });
            Assert.InRange(Recovery.LoadingError(truth, fit), 0, refine ? 0.02 : 0.04);
            IEnumerable<double> errors = fit.Model.Items.Index()
                .Where(item => item.Item.Intercepts.Length == truth.Intercepts.Columns)
                .SelectMany(item =>
                    item.Item.Intercepts.Select((found, step) => found - truth.Intercepts[item.Index, step]));
            Assert.InRange(errors.Average(error => error * error), 0, 0.04);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Geomin_finds_all_ten_factors_where_items_load_on_half_of_them(long seed)
    {
        SimulatedData truth = StudyOne(5000, 500, 10);
        Matrix loadings = Recovery.Loadings(truth.Responses.Fit(new FitOptions { Factors = 10, Seed = seed }).Model);
        Assert.All(Enumerable.Range(0, 10), factor => Assert.InRange(
            Enumerable.Range(0, 10).Max(found => Correlation(truth.Loadings.Column(factor), loadings.Column(found))),
            0.98, 1));
    }

    [Fact]
    public void Both_losses_fall_as_the_data_grow()
    {
        (double Loadings, double Predictors)[] losses = [.. ((int[])[100, 200, 400]).Select(items =>
        {
            SimulatedData truth = StudyOne(10 * items, items, 3);
            FitResult fit = truth.Responses.Fit(3);
            return (Recovery.LoadingError(truth, fit), Recovery.PredictorError(truth, fit));
        })];
        Assert.All(losses.Zip(losses.Skip(1)), pair =>
            Assert.True(pair.Second.Loadings < pair.First.Loadings && pair.Second.Predictors < pair.First.Predictors));
    }

    [Theory]
    [InlineData(2000, 10, 1.0)]
    [InlineData(1500, 30, 1.0)]
    [InlineData(4000, 60, 0.2)]
    public void Refinement_agrees_with_quadrature_em(int people, int items, double observed)
    {
        ResponseMatrix responses = StudyOne(people, items, 1, observed).Responses;
        FitResult fit = responses.Fit(new FitOptions { Factors = 1, Refine = true });
        double[] found = [.. fit.Model.Items.SelectMany(item => item.Intercepts.Concat(item.Loadings))];
        Assert.InRange(
            Math.Sqrt(QuadratureEm(responses)
                .Zip(found, (exact, refined) => (exact - refined) * (exact - refined)).Average()),
            0, 0.05);

        Matrix modes = fit.Model.CreateScorer().ScoreAll(responses).Scores;
        Assert.All(modes.Values.Zip(fit.Scores.Values).Where(pair => !double.IsNaN(pair.First)), pair =>
            AssertClose(pair.First, pair.Second, 0, 1e-3));
    }

    /// <summary>Bock and Aitkin's EM on a fixed grid; returns each item's intercept and slope in turn.</summary>
    private static double[] QuadratureEm(ResponseMatrix responses)
    {
        double[] nodes = [.. Enumerable.Range(0, 41).Select(node => (node - 20) / 4.0)];
        double[] parameters = [.. Enumerable.Range(0, 2 * responses.Items).Select(at => (double)(at % 2))],
            posterior = new double[nodes.Length];
        for (int round = 0; round < 150; round++)
        {
            Matrix one = RotationCases.Table(responses.Items, nodes.Length, (item, node) =>
                1 / (1 + Math.Exp(-parameters[2 * item] - parameters[2 * item + 1] * nodes[node])));
            Matrix asked = new(responses.Items, nodes.Length), right = new(responses.Items, nodes.Length);
            double[] prior = [.. nodes.Select(node => Math.Exp(-node * node / 2))];
            for (int person = 0; person < responses.People; person++)
            {
                prior.CopyTo(posterior, 0);
                foreach (uint entry in responses.Row(person))
                {
                    ReadOnlySpan<double> curve = one.Row(Entry.Index(entry));
                    for (int node = 0; node < nodes.Length; node++)
                        posterior[node] *= Entry.Value(entry) == 1 ? curve[node] : 1 - curve[node];
                }
                double total = posterior.Sum();
                foreach (uint entry in responses.Row(person))
                {
                    MatrixMath.AddScaled(asked.WritableRow(Entry.Index(entry)), 1 / total, posterior);
                    MatrixMath.AddScaled(right.WritableRow(Entry.Index(entry)), Entry.Value(entry) / total, posterior);
                }
            }
            for (int item = 0; item < responses.Items; item++)
            {
                double Gradient(int power) =>
                    nodes.Select((x, node) =>
                        (right[item, node] - asked[item, node] * one[item, node]) * Math.Pow(x, power)).Sum();
                double Information(int power) =>
                    nodes.Select((x, node) =>
                        asked[item, node] * one[item, node] * (1 - one[item, node]) * Math.Pow(x, power)).Sum();
                double[] step = RotationCases.Table(2, 2, (row, column) => Information(row + column)).Inverse()!
                    .Times([Gradient(0), Gradient(1)]);
                MatrixMath.AddScaled(parameters.AsSpan(2 * item, 2), 1, step);
            }
        }
        return parameters;
    }
}
