using System.Collections.Immutable;

namespace Cjmle.Fast;

/// <summary>Puts a fit on the scale that users read: standardised, rotated, with factors in a fixed order and sign.</summary>
internal static class Presentation
{
    /// <summary>
    /// Re-expresses a result whose population has this mean and covariance. Its scores are changed in place.
    /// Anchors fix the scale altogether, and a pattern or a penalty the axes.
    /// </summary>
    public static FitResult Present(FitResult fit, double[] mean, Matrix covariance, WorkerPool pool)
    {
        FactorModel model = fit.Model;
        FitOptions options = fit.Options;
        if (options.Anchors is not null)
            return Described(fit);

        RotationOptions rotation = options.Rotation ?? new RotationOptions { Method = options.Structure is null ? RotationMethod.Geomin : RotationMethod.None };
        RotationSummary? summary = null;
        AffineMap map = options.Structure is null ? PrincipalAxes(model, Rescaling.Whitening(mean, covariance)) : Rescaling.Scaling(mean, covariance);
        if (rotation.Method != RotationMethod.None)
        {
            (Matrix transform, summary) = Rotate(Rescaling.Items(model.Items.AsSpan(), map), fit, rotation, pool);
            map = AffineMap.Of(transform.Transposed()).After(map);
        }
        if (rotation.Method != RotationMethod.Target)
            map = Arrangement(Changed(model, map, covariance, rotation.Method), reorders: options.Pattern is null).After(map);

        Rescaling.Scores(fit.Scores, map, pool);
        return Described(fit with
        {
            Model = Changed(model, map, covariance, rotation.Method),
            Rotation = summary,
            Warnings = FitWarnings.WithRotation(fit.Warnings, summary),
        });
    }

    private static AffineMap PrincipalAxes(FactorModel model, AffineMap whitening)
    {
        Matrix loadings = Rescaling.Loadings(Rescaling.Items(model.Items.AsSpan(), whitening), model.Factors);
        Matrix vectors = SymmetricEigen.Decompose(loadings.Transposed().Times(loadings)).Vectors;

        // Signs that follow the loadings make the rotation's starts the same however the fit happened to be turned.
        return Signs(loadings.Times(vectors), [.. Enumerable.Range(0, model.Factors)]).After(AffineMap.Of(vectors.Transposed())).After(whitening);
    }

    private static (Matrix Transform, RotationSummary Summary) Rotate(ItemParameters[] items, FitResult fit, RotationOptions rotation, WorkerPool pool)
    {
        int factors = fit.Model.Factors;
        bool Counts(int item) => items[item].IsEstimated && !fit.ThinItems[item];
        ItemParameters[] counted = [.. items.Where((_, item) => Counts(item))];
        if (rotation.Target is { } target)
            rotation = rotation with { Target = new Matrix(counted.Length, factors, [.. target.Values.Where((_, at) => Counts(at / factors))]) };
        return FactorRotation.Find(Rescaling.Loadings(counted, factors), rotation, fit.Options.Seed, pool);
    }

    private static AffineMap Arrangement(FactorModel model, bool reorders)
    {
        int[] order = [.. Enumerable.Range(0, model.Factors)];
        if (reorders)
        {
            double[] explained = Standardised(model).Explained;
            Array.Sort(order, (first, second) => explained[first] == explained[second] ? first - second : explained[second].CompareTo(explained[first]));
        }
        return Signs(Rescaling.Loadings(model.Items.AsSpan(), model.Factors), order);
    }

    /// <summary>Takes the factors in this order, each signed so that its loadings sum to a positive number.</summary>
    private static AffineMap Signs(Matrix loadings, int[] order)
    {
        double[] sums = new double[loadings.Columns];
        for (int item = 0; item < loadings.Rows; item++)
            MatrixMath.AddScaled(sums, 1, loadings.Row(item));
        var linear = new Matrix(order.Length, order.Length);
        for (int factor = 0; factor < order.Length; factor++)
            linear[factor, order[factor]] = sums[order[factor]] < 0 ? -1 : 1;
        return AffineMap.Of(linear);
    }

    private static FactorModel Changed(FactorModel model, AffineMap map, Matrix covariance, RotationMethod rotation)
    {
        Matrix correlations = map.Linear.Times(covariance).Times(map.Linear.Transposed());
        bool orthogonal = rotation == RotationMethod.Varimax;
        for (int row = 0; row < model.Factors; row++)
        {
            correlations[row, row] = 1;
            for (int column = 0; column < row; column++)
                correlations[row, column] = correlations[column, row] = orthogonal || Math.Abs(correlations[row, column]) < 1e-12 ? 0 : correlations[row, column];
        }
        return new FactorModel(
            [.. Rescaling.Items(model.Items.AsSpan(), map)], model.FactorNames, correlations, model.Link, model.ItemModel,
            model.Bound, model.ToFitCoordinates.After(map.Inverse()), rotation, model.Coding);
    }

    private static FitResult Described(FitResult fit)
    {
        (Matrix loadings, double[] communalities, double[] explained) = Standardised(fit.Model);
        return fit with { StandardizedLoadings = loadings, Communalities = ImmutableArray.Create(communalities), VarianceExplained = ImmutableArray.Create(explained) };
    }

    /// <summary>Reads each item as a cut on the latent response a'θ + ε, with ε from the link's distribution.</summary>
    private static (Matrix Loadings, double[] Communalities, double[] Explained) Standardised(FactorModel model)
    {
        double noise = model.Link switch { Link.Logit => Math.PI * Math.PI / 3, Link.Probit => 1, _ => Math.PI * Math.PI / 6 };
        Matrix loadings = Rescaling.Loadings(model.Items.AsSpan(), model.Factors), structure = loadings.Times(model.FactorCorrelations);
        double[] communalities = new double[loadings.Rows], explained = new double[model.Factors];
        int estimated = model.Items.Count(item => item.IsEstimated);
        for (int item = 0; item < loadings.Rows; item++)
        {
            Span<double> row = loadings.WritableRow(item);
            double common = MatrixMath.Dot(row, structure.Row(item)), total = model.Items[item].IsEstimated ? common + noise : double.NaN;
            communalities[item] = common / total;
            for (int factor = 0; factor < row.Length; factor++)
            {
                explained[factor] += row[factor] * structure[item, factor] / ((common + noise) * estimated);
                row[factor] /= Math.Sqrt(total);
            }
        }
        return (loadings, communalities, explained);
    }
}
