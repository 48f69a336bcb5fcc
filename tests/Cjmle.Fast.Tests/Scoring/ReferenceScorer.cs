using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Tests;

/// <summary>
/// A slow scorer on the plain formulas: damped Newton steps in the model's own coordinates, and bisection on the
/// bound's multiplier.
/// </summary>
internal sealed class ReferenceScorer(FactorModel model, SamplePerson person)
{
    private readonly int size = model.Factors;

    public static double FitNorm(FactorModel model, double[] scores) =>
        Math.Sqrt(model.ToFitCoordinates.Apply(scores).Sum(value => value * value));

    public double[] Scores(ScoringMethod method)
    {
        if (method == ScoringMethod.Map)
            return Maximise(model.FactorCorrelations.Inverse()!, new double[size], 1, new double[size]);

        Matrix linear = model.ToFitCoordinates.Linear, metric = linear.Transposed().Times(linear);
        double[] centre = model.ToFitCoordinates.Inverse().Offset, scores = centre;
        double low = 1e-7, high = 1, radius = Math.Sqrt(model.Bound * model.Bound - 1);
        while (FitNorm(model, scores = Maximise(metric, centre, high, scores)) > radius)
            (low, high) = (high, 4 * high);
        for (int halving = 0; halving < 22; halving++)
        {
            double middle = Math.Sqrt(low * high);
            double[] trial = Maximise(metric, centre, middle, scores);
            (low, high, scores) = FitNorm(model, trial) > radius ? (middle, high, scores) : (low, middle, trial);
        }
        return scores;
    }

    public Matrix Information(double[] scores, ScoringMethod method)
    {
        Matrix information = method == ScoringMethod.Map ? model.FactorCorrelations.Inverse()! : new Matrix(size, size);
        foreach ((ItemParameters item, int category) in Answers())
        {
            double predictor = PlainItem.Predictor(item, scores);
            AddOuter(information, item, model.ItemModel == ItemModel.Graded
                ? PlainItem.Derivatives(model, item, predictor, category).Curvature
                : PlainItem.ExpectedInformation(model, item, predictor));
        }
        return information;
    }

    public double[] StandardErrors(double[] scores, ScoringMethod method)
    {
        Matrix covariance = Information(scores, method).Inverse()!;
        return [.. Enumerable.Range(0, size).Select(at => Math.Sqrt(covariance[at, at]))];
    }

    private double[] Maximise(Matrix metric, double[] centre, double weight, double[] scores)
    {
        for (double longest = 1, count = 0; longest > 1e-7 && count < 300; count++)
        {
            double[] gradient =
            [
                .. metric.Times([.. scores.Zip(centre, (score, middle) => weight * (middle - score))]),
            ];
            var curvature = new Matrix(size, size, [.. metric.Values.Select(value => weight * value)]);
            foreach ((ItemParameters item, int category) in Answers())
            {
                (double slope, double own) = PlainItem.Derivatives(
                    model, item, PlainItem.Predictor(item, scores), category);
                MatrixMath.AddScaled(gradient, slope, item.Loadings.AsSpan());
                AddOuter(curvature, item, Math.Max(own, 0));
            }
            double[] step = curvature.Inverse()!.Times(gradient);
            longest = step.Max(Math.Abs);
            scores = [.. scores.Zip(step, (score, part) => score + part * Math.Min(1, 0.5 / longest))];
        }
        return scores;
    }

    private void AddOuter(Matrix sum, ItemParameters item, double weight)
    {
        for (int row = 0; row < size; row++)
            MatrixMath.AddScaled(sum.WritableRow(row), weight * item.Loadings[row], item.Loadings.AsSpan());
    }

    private IEnumerable<(ItemParameters Item, int Category)> Answers() =>
        person.Items.Zip(
            person.Responses, (item, response) => (model.Items[item], model.Items[item].Categories.IndexOf(response)));
}
