using System.Numerics;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Tests;

/// <summary>Integrals over the population on an even grid, in double precision, from the textbook formulas.</summary>
internal sealed class PlainGrid
{
    private readonly FactorModel model;
    private readonly double[][] points;
    private readonly double[] logPrior;

    /// <summary>Items × categories × points.</summary>
    private readonly double[][][] logs;

    public PlainGrid(FactorModel model, int perFactor, double reach = 6, Population? population = null)
    {
        (this.model, population) = (model, population ?? model.Population);
        double step = 2 * reach / (perFactor - 1);
        double[][] standard = [[]];
        for (int factor = 0; factor < model.Factors; factor++)
        {
            standard =
            [
                .. from point in standard
                   from at in Enumerable.Range(0, perFactor)
                   select (double[])[.. point, at * step - reach],
            ];
        }
        standard = Array.FindAll(standard, point => point.Sum(value => value * value) <= reach * reach + 1e-9);
        logPrior = Array.ConvertAll(
            standard, point => point.Sum(value => Math.Log(step / Math.Sqrt(2 * Math.PI)) - value * value / 2));
        Matrix root = SymmetricEigen.Power(population.Covariance, 0.5);
        points = Array.ConvertAll(
            standard, point => root.Times(point).Zip(population.Mean, (own, mean) => own + mean).ToArray());
        logs = [.. model.Items.Select(Tabulate)];
    }

    /// <summary>With a grid for each combination of a group and covariates.</summary>
    public static double LogLikelihood(
        FactorModel model, PopulationModel? populations, ResponseMatrix responses, int perFactor)
    {
        if (populations is null)
            return new PlainGrid(model, perFactor).LogLikelihood(responses);
        PersonData people = responses.PersonData!;
        return Enumerable.Range(0, responses.People)
            .GroupBy(row => people.Groups?[row] + string.Join(' ', people.Covariates.Select(one => one.Text(row))))
            .Sum(cell => new PlainGrid(model, perFactor, 6, PopulationOf(populations, people, cell.First()))
                .LogLikelihood(RowRewriter.Pick(responses, [.. cell])));
    }

    public static Population PopulationOf(PopulationModel populations, PersonData people, int row)
    {
        Population group = populations.Groups[Math.Max(0, populations.Coding.Groups.IndexOf(people.Groups?[row]!))];
        double[] values =
        [
            .. populations.Coding.Terms.Select(term => people.Covariates.Sum(
                one => one.Name == term ? one.Number(row) : $"{one.Name}={one.Text(row)}" == term ? 1 : 0)),
        ];
        return new Population(
            [.. populations.Coefficients.Transposed().Times(values).Zip(group.Mean, (shift, mean) => shift + mean)],
            group.Covariance);
    }

    public double LogLikelihood(ResponseMatrix responses) =>
        Enumerable.Range(0, responses.People).Where(person => responses.Count(person) > 0)
            .CountBy(person => string.Join(' ', responses.Row(person).ToArray()))
            .Sum(pattern => pattern.Value * Posterior(pattern.Key.Split(' ').Select(uint.Parse)
                .Select(entry => (Entry.Index(entry), Entry.Value(entry)))).LogMarginal);

    /// <summary>The posterior's mean and standard deviation on each factor.</summary>
    public (double Mean, double Deviation)[] Moments(SamplePerson person)
    {
        double[] weights = Posterior(person.Items.Zip(person.Responses, (item, value) => (item, (int)value))).Weights;
        double Mean(Func<double[], double> of) => points.Zip(weights, (point, weight) => weight * of(point)).Sum();
        return
        [
            .. from factor in Enumerable.Range(0, model.Factors)
               let mean = Mean(point => point[factor])
               select (mean, Math.Sqrt(Mean(point => Math.Pow(point[factor] - mean, 2)))),
        ];
    }

    private double[][] Tabulate(ItemParameters item) =>
    [
        .. Enumerable.Range(0, item.IsEstimated ? item.Categories.Length : 0).Select(category => Array.ConvertAll(
            points,
            point => Math.Log(
                Math.Max(1e-300, PlainItem.Probability(model, item, PlainItem.Predictor(item, point), category))))),
    ];

    private (double LogMarginal, double[] Weights) Posterior(IEnumerable<(int Item, int Value)> answers)
    {
        double[] sum = [.. logPrior];
        foreach ((int item, int value) in answers)
            Add(sum, logs[item][model.Items[item].Categories.IndexOf(value)]);
        double highest = sum.Max(), total = 0;
        foreach (ref double log in sum.AsSpan())
            total += log = log > highest - 40 ? Math.Exp(log - highest) : 0;
        return (highest + Math.Log(total), Array.ConvertAll(sum, weight => weight / total));
    }

    private static void Add(double[] sum, double[] more)
    {
        int at = 0;
        for (; at <= sum.Length - Vector<double>.Count; at += Vector<double>.Count)
            (new Vector<double>(sum, at) + new Vector<double>(more, at)).CopyTo(sum, at);
        for (; at < sum.Length; at++)
            sum[at] += more[at];
    }
}
