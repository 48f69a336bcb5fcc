using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Finds the coordinates in which an exploratory fit comes closest to a pattern, anchors or a sparse solution.
/// </summary>
internal static class Alignment
{
    /// <summary>The map from whitened exploratory scores to scores that suit the problem's parameters.</summary>
    public static AffineMap Find(FitProblem problem, ItemParameters[] explored)
    {
        (FitData data, ParameterMap map) = (problem.Data, problem.Parameters);
        if (map.Settles == Identification.AxesAndScale)
            return OntoAnchors(data, explored, map.Factors);
        Matrix loadings = Rescaling.Loadings(explored, map.Factors);
        foreach ((int item, _) in data.ThinItems(map.Factors).Index().Where(item => item.Item))
            loadings.WritableRow(item).Clear();
        return AffineMap.Of(map.HasPattern ? OntoPattern(loadings, map) : problem.SimplestAxes(loadings));
    }

    /// <summary>Sets the rows to the items in the new coordinates, but for what the map fixes.</summary>
    public static void Apply(FitProblem problem, ItemParameters[] explored, AffineMap alignment, ItemRows rows)
    {
        ItemParameters[] aligned = Rescaling.Items(explored, alignment);
        double[]? common = problem.Parameters.IsTied ? TiedSlopes(problem, aligned) : null;
        for (int item = 0; item < aligned.Length; item++)
        {
            rows.Set(item, problem.Data.IsAnchor(item) ? problem.Data.Items[item] : aligned[item]);
            for (int factor = 0; factor < problem.Parameters.Factors; factor++)
            {
                rows[item][factor] = problem.Parameters.IsZero(item, factor) ? 0
                    : problem.Parameters[item, factor] == ParameterRole.Tied ? (float)common![factor]
                    : rows[item][factor];
            }
        }
    }

    /// <summary>
    /// The anchors' slopes, or else each factor's root mean square, signed as most of its slopes are.
    /// </summary>
    private static double[] TiedSlopes(FitProblem problem, ItemParameters[] aligned) =>
        Constraints.CommonSlopes(problem.Data.Items) ??
        [
            .. from factor in Enumerable.Range(0, problem.Factors)
               let slopes = problem.Parameters.Moving.Where(item => !problem.Parameters.IsZero(item, factor))
                   .Select(item => aligned[item].Loadings[factor])
               select Math.CopySign(Math.Sqrt(slopes.Average(slope => slope * slope)), slopes.Sum()),
        ];

    public static double AnchorWeight(FitData data, int item) =>
        data.IsAnchor(item) ? data.Counts.Total(item) * data.CategoryMoments(item).Variance : 0;

    /// <summary>Σ weight × a a' over the anchors.</summary>
    public static Matrix AnchorSpread(FitData data, int factors) =>
        AnchorProducts(data, item => data.Items[item].Loadings.ToArray(), factors, factors);

    /// <summary>Σ weight × a × values' over the anchors.</summary>
    private static Matrix AnchorProducts(FitData data, Func<int, double[]> values, int factors, int columns)
    {
        var sums = new Matrix(factors, columns);
        for (int item = 0; item < data.Items.Length; item++)
        {
            for (int factor = 0; AnchorWeight(data, item) > 0 && factor < factors; factor++)
            {
                MatrixMath.AddScaled(
                    sums.WritableRow(factor), AnchorWeight(data, item) * data.Items[item].Loadings[factor],
                    values(item));
            }
        }
        return sums;
    }

    /// <summary>The least-squares map under which the anchors predict what their exploratory estimates do.</summary>
    private static AffineMap OntoAnchors(FitData data, ItemParameters[] explored, int factors)
    {
        Matrix inverse = AnchorSpread(data, factors).Inverse()!;
        Matrix linear = inverse.Times(
            AnchorProducts(data, item => explored[item].Loadings.ToArray(), factors, factors));
        Matrix offset = inverse.Times(AnchorProducts(
            data, item => [explored[item].Intercepts.Average() - data.Items[item].Intercepts.Average()], factors, 1));
        return new AffineMap(IsRegular(linear) ? linear : Matrix.Identity(factors), offset.Values);
    }

    /// <summary>
    /// Each factor's loadings are the combination of the explored ones with the least share in its zeros.
    /// </summary>
    private static Matrix OntoPattern(Matrix loadings, ParameterMap map)
    {
        int factors = map.Factors;
        Matrix all = loadings.Transposed().Times(loadings), combinations = new(factors, factors);
        for (int factor = 0; factor < factors; factor++)
            all[factor, factor] += 1e-6;
        Matrix whitening = SymmetricEigen.Power(all, -0.5);
        for (int factor = 0; factor < factors; factor++)
        {
            Matrix free = loadings.Times(whitening);
            for (int item = 0; item < free.Rows; item++)
            {
                if (map.IsZero(item, factor))
                    free.WritableRow(item).Clear();
            }
            Matrix vectors = whitening.Times(SymmetricEigen.Decompose(free.Transposed().Times(free)).Vectors);
            for (int row = 0; row < factors; row++)
                combinations[row, factor] = vectors[row, 0];
        }

        // Factors that the data do not tell apart get nearly the same combination; a little of each one's own axis
        // parts them.
        Matrix axes = UnitRows(combinations.Inverse() ?? Matrix.Identity(factors));
        for (int factor = 0; !IsRegular(axes) && factor < 100 * factors; factor++)
            axes[factor % factors, factor % factors] += 0.05;
        return UnitRows(axes);
    }

    private static Matrix UnitRows(Matrix matrix)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            MatrixMath.AddScaled(
                matrix.WritableRow(row), 1 / Math.Sqrt(MatrixMath.Dot(matrix.Row(row), matrix.Row(row))) - 1,
                matrix.Row(row));
        }
        return matrix;
    }

    private static bool IsRegular(Matrix matrix)
    {
        double[] values = SymmetricEigen.Decompose(matrix.Times(matrix.Transposed())).Values;
        return values[^1] > 1e-4 * values[0];
    }
}
