using Cjmle.Fast.Estimation;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Puts a fit on the scale that users read: standardised, rotated, with factors in a fixed order and sign.
/// </summary>
internal static class Standardisation
{
    /// <summary>
    /// Re-expresses a solution whose people come from this population. Its scores are changed in place.
    /// Anchors fix the scale altogether, and a pattern or a penalty the axes.
    /// </summary>
    public static Solution Apply(
        Solution fit, Population population, RotationOptions rotation, long seed, WorkerPool pool)
    {
        (FactorModel model, Identification settled) = (fit.Model, fit.Parameters.Settles);
        if (settled == Identification.AxesAndScale)
            return fit;

        RotationSummary? summary = null;
        Matrix fitted = Rescaling.Loadings(model.Items.AsSpan(), model.Factors);
        AffineMap map = settled == Identification.Nothing
            ? PrincipalAxes(fitted, population.Whitening())
            : population.Scaling();
        if (rotation.Method != RotationMethod.None)
        {
            (Matrix transform, summary) = Rotate(Rescaling.Loadings(fitted, map), fit, rotation, seed, pool);
            map = AffineMap.Of(transform.Transposed()).After(map);
        }
        if (rotation.Method != RotationMethod.Target)
        {
            map = Arrangement(
                model, Rescaling.Loadings(fitted, map), Correlations(map, population, rotation.Method),
                unmoved: fit.Parameters.HasPattern ? model.Factors : rotation.Method == RotationMethod.Bifactor ? 1 : 0)
                .After(map);
        }

        Rescaling.Scores(fit.Scores, map, pool);
        FactorModel changed = Changed(model, map, population, rotation.Method);
        return fit with { Model = changed, Criterion = rotation, Rotation = summary };
    }

    private static AffineMap PrincipalAxes(Matrix fitted, AffineMap whitening)
    {
        Matrix loadings = Rescaling.Loadings(fitted, whitening);
        Matrix vectors = SymmetricEigen.Decompose(loadings.Transposed().Times(loadings)).Vectors;

        // Signs that follow the loadings make the rotation's starts the same however the fit happened to be turned.
        return Signs(loadings.Times(vectors), InOrder(loadings.Columns))
            .After(AffineMap.Of(vectors.Transposed())).After(whitening);
    }

    private static (Matrix Transform, RotationSummary Summary) Rotate(
        Matrix all, Solution fit, RotationOptions rotation, long seed, WorkerPool pool)
    {
        int factors = fit.Model.Factors;
        int[] counted =
            Array.FindAll(InOrder(all.Rows), item => fit.Model.Items[item].IsEstimated && !fit.ThinItems[item]);
        rotation = rotation with { Target = rotation.Target?.Pick(counted) };
        Matrix loadings = all.Pick(counted);
        if (rotation.Method != RotationMethod.Bifactor
            && (rotation.Method != RotationMethod.Geomin || fit.Marginal is null))
        {
            return FactorRotation.Find(loadings, rotation, seed, pool);
        }

        // Geomin's δ is meant for standardised loadings. Slopes are two or three times as large, and their lowest
        // minimum can merge related scales; but the minimum nearest the standardised one shrinks the correlations less.
        Matrix standardised = loadings.Copy();
        StandardisedLoadings.Standardise(standardised, Matrix.Identity(factors), fit.Model.Link);
        return FactorRotation.Find(
            standardised, rotation, seed, pool, finishOn: rotation.Method == RotationMethod.Geomin ? loadings : null);
    }

    private static AffineMap Arrangement(FactorModel model, Matrix loadings, Matrix correlations, int unmoved)
    {
        int[] order = InOrder(model.Factors);
        if (unmoved < order.Length)
        {
            double[] explained = StandardisedLoadings.Of(model, loadings.Copy(), correlations).Explained;
            order.AsSpan(unmoved).Sort((first, second) =>
                explained[first] == explained[second] ? first - second : explained[second].CompareTo(explained[first]));
        }
        return Signs(loadings, order);
    }

    private static int[] InOrder(int count) => [.. Enumerable.Range(0, count)];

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

    private static Matrix Correlations(AffineMap map, Population population, RotationMethod rotation)
    {
        Matrix correlations = population.Mapped(map).Covariance;
        bool orthogonal = rotation is RotationMethod.Varimax or RotationMethod.Bifactor;
        for (int row = 0; row < correlations.Rows; row++)
        {
            correlations[row, row] = 1;
            for (int column = 0; column < row; column++)
            {
                correlations[row, column] = correlations[column, row] =
                    orthogonal || Math.Abs(correlations[row, column]) < 1e-12 ? 0 : correlations[row, column];
            }
        }
        return correlations;
    }

    private static FactorModel Changed(FactorModel model, AffineMap map, Population population, RotationMethod rotation)
    {
        Matrix correlations = Correlations(map, population, rotation);
        return new FactorModel(
            [.. Rescaling.Items(model.Items.AsSpan(), map)], model.FactorNames, correlations, model.Link,
            model.ItemModel, model.Bound, model.ToFitCoordinates.After(map.Inverse()), rotation, model.Coding)
        {
            Populations = model.Populations?.Mapped(map).WithReference(Population.Centred(correlations)),
        };
    }
}
