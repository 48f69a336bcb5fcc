using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Analysis;

/// <summary>The two losses of Chen, Li and Zhang. People and items with no estimate (NaN) are left out.</summary>
internal static class Recovery
{
    /// <summary>The loading loss of a fit, whatever its rotation.</summary>
    public static double LoadingError(SimulatedData truth, FitResult fit) =>
        LoadingError(
            truth.Loadings, Loadings(fit.Model).Times(SymmetricEigen.Power(fit.Model.FactorCorrelations, 0.5)));

    /// <summary>min over orthogonal Q of |A − ÂQ|² / (JK), for loadings on uncorrelated factors.</summary>
    public static double LoadingError(Matrix truth, Matrix estimate)
    {
        (Matrix products, int items) = CrossProducts(truth, estimate);
        var mixed = new Matrix(truth.Columns, estimate.Columns);
        for (int row = 0; row < truth.Columns; row++)
            products.Row(row)[truth.Columns..].CopyTo(mixed.WritableRow(row));

        // The best Q gains twice the sum of the singular values of A'Â.
        double loss = 0;
        for (int at = 0; at < products.Rows; at++)
            loss += products[at, at];
        foreach (double square in SymmetricEigen.Decompose(mixed.Times(mixed.Transposed())).Values)
            loss -= 2 * Math.Sqrt(Math.Max(square, 0));
        return Math.Max(loss, 0) / items / truth.Columns;
    }

    /// <summary>The predictor loss of a fit, with each item's first intercept.</summary>
    public static double PredictorError(SimulatedData truth, FitResult fit) =>
        PredictorError(
            truth, Table(fit.Model, 1, item => item.Intercepts.AsSpan(0, 1)), Loadings(fit.Model), fit.Scores);

    /// <summary>|Θ̂Â' + 1d̂' − ΘA' − 1d'|² / (NJ), with each item's first intercept.</summary>
    public static double PredictorError(SimulatedData truth, Matrix intercepts, Matrix loadings, Matrix scores)
    {
        // The difference is X B' with X = [1, Θ̂, Θ] and B = [d̂ − d, Â, −A], and |X B'|² = tr(X'X B'B).
        Matrix ones = new(scores.Rows, 1), gaps = new(loadings.Rows, 1);
        Array.Fill(ones.Values, 1);
        for (int item = 0; item < gaps.Rows; item++)
            gaps[item, 0] = intercepts[item, 0] - truth.Intercepts[item, 0];
        var negated = new Matrix(
            loadings.Rows, truth.Loadings.Columns, Array.ConvertAll(truth.Loadings.Values, value => -value));
        (Matrix ofPeople, int people) = CrossProducts(ones, scores, truth.Scores);
        (Matrix ofItems, int items) = CrossProducts(gaps, loadings, negated);
        return MatrixMath.Dot(ofPeople.Values, ofItems.Values) / people / items;
    }

    /// <summary>A model's items × factors slopes.</summary>
    public static Matrix Loadings(FactorModel model) => Table(model, model.Factors, item => item.Loadings.AsSpan());

    private static Matrix Table(FactorModel model, int columns, Func<ItemParameters, ReadOnlySpan<double>> row)
    {
        var table = new Matrix(model.Items.Length, columns);
        Array.Fill(table.Values, double.NaN);
        for (int item = 0; item < table.Rows; item++)
        {
            if (model.Items[item].IsEstimated)
                row(model.Items[item]).CopyTo(table.WritableRow(item));
        }
        return table;
    }

    /// <summary>X'X and the number of rows it covers, X being the parts side by side.</summary>
    private static (Matrix Products, int Rows) CrossProducts(params Matrix[] parts)
    {
        double[] joined = new double[parts.Sum(part => part.Columns)];
        var products = new Matrix(joined.Length, joined.Length);
        int complete = 0;
        for (int row = 0; row < parts[0].Rows; row++)
        {
            for (int part = 0, at = 0; part < parts.Length; at += parts[part++].Columns)
                parts[part].Row(row).CopyTo(joined.AsSpan(at));
            if (Array.Exists(joined, double.IsNaN))
                continue;
            complete++;
            for (int at = 0; at < joined.Length; at++)
                MatrixMath.AddScaled(products.WritableRow(at), joined[at], joined);
        }
        return (products, complete);
    }
}
