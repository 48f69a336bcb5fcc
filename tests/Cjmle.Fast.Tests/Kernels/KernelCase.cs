using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Tests;

/// <summary>
/// Random parameters and responses, with their sums worked out one response at a time in double precision.
/// </summary>
internal sealed class KernelCase
{
    private readonly ItemFamily response;

    /// <summary>
    /// With <paramref name="extreme"/>, every row has the length of the default bound and most lie along one axis, so
    /// predictors reach ±C².
    /// </summary>
    public KernelCase(string model, int people, int items, int factors, double observed, bool extreme = false)
    {
        FitOptions options = Variants.Options(model, factors);
        response = ItemFamily.Of(options.ItemModel, options.Link);
        var random = new SeededRandom(people, items, factors);
        double Loading(int row) =>
            (float)(extreme
                ? (row % 2 * 2 - 1) * 5 * (row % 5 == 0 ? random.NextUniform() : 1)
                : random.NextNormal() / Math.Sqrt(Math.Sqrt(factors)) * 0.7);
        Items =
        [
            .. Enumerable.Range(0, items).Select(item => new ItemParameters($"item{item + 1}",
            [
                .. Enumerable.Range(0, options.ItemModel == ItemModel.Binary ? 1 : 4 - item % 4)
                    .Select(step => (double)(float)(1.5 - step + 0.9 * random.NextUniform())),
            ], [.. Enumerable.Range(0, factors).Select(_ => Loading(item))])
            {
                LowerAsymptote = options.LowerAsymptotes is null ? 0 : item % 3 * 0.125,
                UpperAsymptote = options.LowerAsymptotes is null ? 1 : 1 - (item + 1) % 2 * 0.0625,
            }),
        ];
        Scores = RotationCases.Table(people, factors, (person, _) => Loading(person));
        Responses = Samples.Table(people, items, (person, item) =>
            person % 7 == 3 || item == 2 || random.NextUniform() > observed
                ? null
                : random.NextIndex(Items[item].Categories.Length));
        ItemRows = ItemRows.Of(FactorModel.Create(Items, options.Link, options.ItemModel));
        PersonRows = new PersonRows(people, factors);
        PersonRows.CopyFrom(Scores);
    }

    public ItemParameters[] Items { get; }

    public Matrix Scores { get; }

    public ResponseMatrix Responses { get; }

    public ItemRows ItemRows { get; }

    public PersonRows PersonRows { get; }

    public IEnumerable<(int Person, int Item, int Value)> Of(int? person = null, int? item = null) =>
        person is int only
            ? Responses.Row(only).ToArray().Select(entry => (only, Entry.Index(entry), Entry.Value(entry)))
            : Enumerable.Range(0, Responses.People).Where(row => Responses[row, item!.Value] is not null)
                .Select(row => (row, item!.Value, Responses[row, item.Value]!.Value));

    public ResponseTerms Terms((int Person, int Item, int Value) cell) =>
        response.Evaluate(
            Items[cell.Item], ItemFamily.Predictor(Items[cell.Item], Scores.Row(cell.Person)), cell.Value);

    /// <summary>
    /// The derivative of the cell's log-probability in one of its item's loadings or intercepts, by central
    /// differences.
    /// </summary>
    public double ItemSlope((int Person, int Item, int Value) cell, int parameter)
    {
        const double Step = 1e-6;
        double At(double change)
        {
            double[] values = [.. Items[cell.Item].Loadings, .. Items[cell.Item].Intercepts];
            values[parameter] += change;
            ItemParameters moved = Items[cell.Item].With(
                values.AsSpan(Scores.Columns), values.AsSpan(0, Scores.Columns));
            return response.Evaluate(
                moved, ItemFamily.Predictor(moved, Scores.Row(cell.Person)), cell.Value).LogProbability;
        }
        return (At(Step) - At(-Step)) / (2 * Step);
    }

    public (double Residual, double Variance) Moments((int Person, int Item, int Value) cell)
    {
        double[] probabilities = new double[Items[cell.Item].Categories.Length];
        response.Probabilities(
            Items[cell.Item], ItemFamily.Predictor(Items[cell.Item], Scores.Row(cell.Person)), probabilities);
        double mean = probabilities.Select((probability, category) => probability * category).Sum();
        return (cell.Value - mean,
            probabilities.Select((probability, category) => probability * (category - mean) * (category - mean)).Sum());
    }

    /// <summary>Snijders' lz*, negated, from sums over every category of every answered item.</summary>
    public double Misfit(int person)
    {
        int factors = Scores.Columns;
        double centred = 0, variance = 0;
        double[] gradient = new double[factors], covariances = new double[factors];
        var information = new Matrix(factors, factors);
        foreach ((_, int item, int value) in Of(person))
        {
            ResponseTerms[] all = [.. Items[item].Categories.Select(category => Terms((person, item, category)))];
            double Mean(Func<ResponseTerms, double> of) => all.Sum(terms => Math.Exp(terms.LogProbability) * of(terms));
            double expected = Mean(terms => terms.LogProbability);
            centred += all[value].LogProbability - expected;
            variance += Mean(terms => Math.Pow(terms.LogProbability - expected, 2));
            ReadOnlySpan<double> loadings = Items[item].Loadings.AsSpan();
            MatrixMath.AddScaled(gradient, all[value].Slope, loadings);
            MatrixMath.AddScaled(covariances, Mean(terms => terms.LogProbability * terms.Slope), loadings);
            for (int factor = 0; factor < factors; factor++)
            {
                MatrixMath.AddScaled(
                    information.WritableRow(factor), Mean(terms => terms.Slope * terms.Slope) * loadings[factor],
                    loadings);
            }
        }
        double[] regression = information.Inverse()!.Times(covariances);
        return (MatrixMath.Dot(regression, gradient) - centred)
            / Math.Sqrt(variance - MatrixMath.Dot(regression, covariances));
    }
}
