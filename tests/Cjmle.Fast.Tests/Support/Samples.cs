using System.Globalization;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Tests;

/// <summary>Data for the estimator's tests, and plain double-precision arithmetic on its results.</summary>
internal static class Samples
{
    public static RotationOptions Unrotated { get; } = new() { Method = RotationMethod.None };

    public static SimulatedData StudyOne(int people, int items, int factors, double observed = 1, long seed = 1) =>
        Simulator.Simulate(new SimulationOptions
        {
            People = people,
            Items = items,
            Factors = factors,
            Observed = observed,
            Seed = seed,
        });

    public static FitResult Fit(this ResponseMatrix responses, FitOptions options) =>
        ItemFactorAnalysis.Fit(responses, options);

    /// <summary>The paper's estimator, unrotated.</summary>
    public static FitResult Fit(this ResponseMatrix responses, int factors) =>
        responses.Fit(Joint(factors) with { Rotation = Unrotated });

    public static FitOptions Joint(int factors) => new() { Factors = factors, Estimator = Estimator.Joint };

    public static FitOptions Marginal(int factors) => new() { Factors = factors, Estimator = Estimator.Marginal };

    public static ResponseMatrix Table(
        int people, int items, Func<int, int, int?> cell, IReadOnlyList<string>? names = null) =>
        ResponseMatrix.FromDense(
            [.. Enumerable.Range(0, people * items).Select(at => (sbyte)(cell(at / items, at % items) ?? -1))], people,
            items, names);

    public static ResponseMatrix Changed(this ResponseMatrix responses, Func<int, int, int?, int?> change) =>
        Table(
            responses.People, responses.Items, (person, item) => change(person, item, responses[person, item]),
            responses.ItemNames);

    public static IEnumerable<(int Person, int Item, int Value)> Observed(this ResponseMatrix responses) =>
        Enumerable.Range(0, responses.People).SelectMany(person =>
            responses.Row(person).ToArray().Select(entry => (person, Entry.Index(entry), Entry.Value(entry))));

    public static ResponseMatrix Shared(string name)
    {
        string[][] lines = [.. File.ReadLines(Repository.SharedData(name)).Select(line => line.Split(',')[1..])];
        return Table(
            lines.Length - 1, lines[0].Length,
            (person, item) =>
                lines[person + 1][item] is { Length: > 0 } cell ? int.Parse(cell, CultureInfo.InvariantCulture) : null,
            lines[0]);
    }

    /// <summary>
    /// Item j loads on factor j mod K, and on each other one with probability <paramref name="crossShare"/>.
    /// </summary>
    public static (Matrix Intercepts, Matrix Loadings) PlantedItems(
        int items, int factors, double crossShare, long seed = 1)
    {
        var random = new SeededRandom(seed, 1);
        return (RotationCases.Table(items, 1, (_, _) => 4 * random.NextUniform() - 2),
            RotationCases.Table(items, factors, (item, factor) =>
                factor == item % factors || random.NextUniform() < crossShare ? 0.5 + 2 * random.NextUniform() : 0));
    }

    /// <summary>Scores with exactly this mean, variance 1 and these equal correlations.</summary>
    public static Matrix PlantedScores(int people, int factors, double correlation = 0, double mean = 0, long seed = 1)
    {
        var random = new SeededRandom(seed, 2);
        Matrix scores = RotationCases.Table(people, factors, (_, _) => random.NextNormal());
        double[] means = [.. Enumerable.Range(0, factors).Select(factor => scores.Column(factor).Average())];
        scores = RotationCases.Table(
            people, factors, (person, factor) => (scores[person, factor] - means[factor]) / Math.Sqrt(people));
        scores = scores.Times(SymmetricEigen.Power(scores.Transposed().Times(scores), -0.5)).Times(SymmetricEigen.Power(
            RotationCases.Table(factors, factors, (row, column) => row == column ? 1 : correlation), 0.5));
        return RotationCases.Table(
            people, factors, (person, factor) => scores[person, factor] * Math.Sqrt(people) + mean);
    }

    public static ResponseMatrix Draw((Matrix Intercepts, Matrix Loadings) items, Matrix scores, long seed = 1) =>
        Simulator.Draw(items.Intercepts, items.Loadings, scores, new SimulationOptions
        {
            People = scores.Rows,
            Items = items.Loadings.Rows,
            Factors = scores.Columns,
            Seed = seed,
        });

    public static double[] Column(this Matrix matrix, int column) =>
        [.. Enumerable.Range(0, matrix.Rows).Select(row => matrix[row, column])];

    public static double Correlation(IReadOnlyList<double> first, IReadOnlyList<double> second)
    {
        double firstMean = first.Average(), secondMean = second.Average();
        return first.Zip(second, (x, y) => (x - firstMean) * (y - secondMean)).Sum() / Math.Sqrt(
            first.Sum(x => (x - firstMean) * (x - firstMean)) * second.Sum(y => (y - secondMean) * (y - secondMean)));
    }

    public static double Predictor(this FitResult fit, int person, int item) =>
        ItemFamily.Predictor(fit.Model.Items[item], fit.Scores.Row(person));

    public static double PlainLogLikelihood(this FitResult fit, ResponseMatrix responses) =>
        responses.Observed().Sum(cell =>
        {
            ItemParameters item = fit.Model.Items[cell.Item];
            return fit.Model.Family.Evaluate(
                item, fit.Predictor(cell.Person, cell.Item), item.Categories.IndexOf(cell.Value)).LogProbability;
        });

    /// <summary>Every intercept, loading and score.</summary>
    public static double[] Numbers(this FitResult fit) =>
    [
        .. fit.Model.Items.SelectMany(item => item.Intercepts.Concat(item.Loadings)), .. fit.Scores.Values,
        fit.LogLikelihood,
    ];

    public static bool Warns(this FitResult fit, string code) => fit.Warnings.Any(warning => warning.Code == code);

    public static void AssertClose(double expected, double actual, double relative, double absolute = 0) =>
        Assert.True(
            Math.Abs(expected - actual) <= relative * Math.Abs(expected) + absolute,
            $"Expected {expected:R}, but got {actual:R}.");

    public static void AssertAll(
        IEnumerable<double> expected, IEnumerable<double> actual, double absolute, double relative = 0)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.All(expected.Zip(actual), pair => AssertClose(pair.First, pair.Second, relative, absolute));
    }

    /// <summary>Item j may load on factor j mod K alone.</summary>
    public static LoadingPattern Alternating(IReadOnlyList<string> items, int factors)
    {
        bool[,] free = new bool[items.Count, factors];
        for (int item = 0; item < items.Count; item++)
            free[item, item % factors] = true;
        return new LoadingPattern(items, new NumberedNames("F", factors), free);
    }

    public static void AssertRefused(string words, Action action) =>
        Assert.Contains(words, Assert.Throws<InvalidInputException>(action).Message);
}

/// <summary>Calls back on the reporting thread, which <see cref="Progress{T}"/> does not.</summary>
internal sealed class Listener(Action<FitProgress> onReport) : IProgress<FitProgress>
{
    public void Report(FitProgress value) => onReport(value);
}
