using Cjmle.Fast.Models;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// What a model says of some items at some points, each a row of scores. A point with an empty score, and an item that
/// nobody answered in the fit, get empty values.
/// </summary>
internal sealed class ModelCurves
{
    private readonly FactorModel model;
    private readonly Matrix points;
    private readonly CancellationToken cancellation;

    /// <summary>With no names, all items are taken.</summary>
    public ModelCurves(FactorModel model, Matrix points, IReadOnlyList<string> names, CancellationToken cancellation)
    {
        (this.model, this.points, this.cancellation) = (model, points, cancellation);
        Items = names.Count == 0 ? [.. model.Items] : [.. names.Select(Find)];
        if (points.Columns != model.Factors)
        {
            throw InvalidInputException.Of(
                $"Each point needs a score for each of the model's {model.Factors} factors, but has {points.Columns}.");
        }
        if (Array.FindIndex(points.Values, double.IsInfinity) is var at and >= 0)
            throw InvalidInputException.Of($"Point {at / points.Columns + 1} has an infinite score.");
        if ((long)points.Rows * Math.Max(Items.Length, ResponseMatrix.MaxValue + 1) > Array.MaxLength)
            throw InvalidInputException.Of($"{points.Rows} points do not fit in one table; give them in parts.");

        ItemParameters Find(string name) => model.IndexOf(name) is var item and >= 0
            ? model.Items[item]
            : throw new InvalidInputException($"The model has no item '{name}'.");
    }

    public ItemParameters[] Items { get; }

    /// <summary>Points × items: the mean response, in the values of the item's categories.</summary>
    public Matrix Expected() => Fill(Items.Length, (scores, row) =>
    {
        for (int at = 0; at < row.Length; at++)
        {
            row[at] = Items[at].IsEstimated
                ? model.Family.Expectation(Items[at], ItemFamily.Predictor(Items[at], scores))
                : double.NaN;
        }
    });

    /// <summary>Points × the item's categories.</summary>
    public Matrix Probabilities(ItemParameters item) => item.IsEstimated
        ? Fill(item.Categories.Length, (scores, row) =>
            model.Family.Probabilities(item, ItemFamily.Predictor(item, scores), row))
        : new Matrix(points.Rows, 0);

    /// <summary>Points × factors: what all the items tell about each factor when the others are known.</summary>
    public Matrix Information() => Fill(model.Factors, (scores, row) =>
    {
        foreach (ItemParameters item in Items)
        {
            if (!item.IsEstimated)
                continue;
            double information = model.Family.ExpectedInformation(item, ItemFamily.Predictor(item, scores));
            for (int factor = 0; factor < row.Length; factor++)
                row[factor] += item.Loadings[factor] * item.Loadings[factor] * information;
        }
    });

    private Matrix Fill(int columns, Action<ReadOnlySpan<double>, Span<double>> fill)
    {
        var table = new Matrix(points.Rows, columns);
        for (int point = 0; point < points.Rows; point++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (points.Row(point).Contains(double.NaN))
                table.WritableRow(point).Fill(double.NaN);
            else
                fill(points.Row(point), table.WritableRow(point));
        }

        return table;
    }
}
