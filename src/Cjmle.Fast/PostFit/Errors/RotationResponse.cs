using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// How a rotation answers a small change in the loadings. Row j K + k holds the K × K matrix E, row by row, that a unit
/// of item j's loading k brings: the one that keeps the criterion at its optimum and the factors standardised.
/// </summary>
internal static class RotationResponse
{
    private const double Nudge = 1e-6;

    /// <summary>Null where the rotation is not locally unique.</summary>
    public static Matrix? Of(Solution fit, WorkerPool pool)
    {
        int factors = fit.Model.Factors;
        Matrix loadings = Rescaling.Loadings(fit.Model.Items.AsSpan(), factors), phi = fit.Model.FactorCorrelations;
        int[] counted =
        [
            .. Enumerable.Range(0, loadings.Rows).Where(item => fit.Model.Items[item].IsEstimated
                && (!fit.ThinItems[item] || fit.Criterion.Method == RotationMethod.None)),
        ];
        Matrix Counted(Matrix table) =>
            new(counted.Length, factors, [.. counted.SelectMany(item => table.Row(item).ToArray())]);
        RotationOptions options = fit.Criterion with { Target = fit.Criterion.Target is { } all ? Counted(all) : null };
        double[]? deviations = options.Method == RotationMethod.Bifactor
            ? StandardisedLoadings.Standardise(loadings, phi, fit.Model.Link)
            : null;
        if ((options.Method == RotationMethod.Promax
            ? OfPromax(Counted(loadings), phi, options, pool)
            : OfCriterion(Counted(loadings), phi, options)) is not { } own)
        {
            return null;
        }

        var response = new Matrix(loadings.Values.Length, factors * factors);
        for (int row = 0; row < own.Rows; row++)
            own.Row(row).CopyTo(response.WritableRow(counted[row / factors] * factors + row % factors));
        for (int item = 0; item < deviations?.Length; item++)
            ToSlopes(response, item, loadings.Row(item), phi, deviations[item]);
        return response;
    }

    /// <summary>
    /// A change e in an item's slopes moves its standardised loadings l by (e − l l'Φ e) / deviation.
    /// </summary>
    private static void ToSlopes(Matrix response, int item, ReadOnlySpan<double> loadings, Matrix phi, double deviation)
    {
        double[] along = new double[response.Columns], structure = phi.Times(loadings);
        for (int factor = 0; factor < phi.Rows; factor++)
            MatrixMath.AddScaled(along, loadings[factor], response.Row(item * phi.Rows + factor));
        for (int factor = 0; factor < phi.Rows; factor++)
        {
            Span<double> row = response.WritableRow(item * phi.Rows + factor);
            for (int at = 0; at < row.Length; at++)
                row[at] = (row[at] - structure[factor] * along[at]) / deviation;
        }
    }

    /// <summary>
    /// With G the criterion's gradient, A'GΦ⁻¹ stays diagonal under an oblique rotation, and A'G symmetric under an
    /// orthogonal one; on principal axes A'A stays diagonal. These and the correlations give K² equations in E.
    /// </summary>
    private static Matrix? OfCriterion(Matrix loadings, Matrix phi, RotationOptions options)
    {
        int factors = loadings.Columns, size = factors * factors;
        bool isOblique = !options.Method.IsOrthogonal();
        Matrix gradient = Gradient(loadings, options), precision = phi.Inverse()!;
        Matrix held = loadings.Transposed().Times(gradient).Times(precision);
        Matrix inLoadings = new(size, loadings.Values.Length), inTurn = new(size, size);
        for (int equation = 0; equation < size; equation++)
        {
            (int k, int l) = Math.DivRem(equation, factors);
            if (k == l || (k > l && !isOblique))
            {
                AddCorrelation(inTurn.WritableRow(equation), phi, k, l, 1);
                continue;
            }

            // The equation holds the sum of the entries of A'G times these.
            var weights = new Matrix(factors, factors);
            precision.Row(l).CopyTo(weights.WritableRow(k));
            if (!isOblique && options.Method != RotationMethod.None)
                weights[l, k] = -1;
            Matrix slope = gradient.Times(weights.Transposed()), direction = loadings.Times(weights);
            foreach (double nudge in (double[])[Nudge, -Nudge])
                slope = Moved(slope, 0.5 / nudge, Gradient(Moved(loadings, nudge, direction), options));
            slope.Values.CopyTo(inLoadings.WritableRow(equation));
            loadings.Transposed().Times(slope).Values.CopyTo(inTurn.WritableRow(equation));
            for (int other = 0; isOblique && other < factors; other++)
                AddCorrelation(inTurn.WritableRow(equation), phi, k, other, held[k, k] * precision[other, l]);
        }

        return inTurn.Inverse()?.Times(inLoadings).Transposed();
    }

    /// <summary>Promax is a smooth function S of the varimax loadings V, with A = V S⁻¹.</summary>
    private static Matrix? OfPromax(Matrix loadings, Matrix phi, RotationOptions options, WorkerPool pool)
    {
        int factors = loadings.Columns, size = factors * factors;
        options = options with { Method = RotationMethod.Varimax };
        Matrix root = SymmetricEigen.Power(phi, 0.5);
        Matrix axes = root.Times(FactorRotation.Find(loadings.Times(root), options, 0, pool).Transform);
        Matrix varimax = loadings.Times(axes), transposed = varimax.Transposed();
        Matrix gram = transposed.Times(varimax), products = transposed.Times(Promax.Sharpened(varimax));
        if (OfCriterion(varimax, Matrix.Identity(factors), options) is not { } turn
            || Promax.Axes(gram, products) is not { } plain)
        {
            return null;
        }

        // The reported factors are these in another order and with other signs.
        Matrix order = axes.Times(plain.Inverse()!), back = axes.Inverse()!, direct = new(varimax.Values.Length, size);
        for (int at = 0; at < direct.Rows; at++)
        {
            var before = new Matrix(1, factors, varimax.Row(at / factors).ToArray());
            Matrix after = before.Copy();
            after.Values[at % factors] += Nudge;
            Matrix Changed(Matrix sums, Func<Matrix, Matrix> right) => Moved(
                Moved(sums, 1, after.Transposed().Times(right(after))), -1, before.Transposed().Times(right(before)));
            Matrix moved = Promax.Axes(Changed(gram, row => row), Changed(products, Promax.Sharpened))!;
            Matrix change = order.Times(Moved(moved, -1, plain)).Times(back);
            MatrixMath.AddScaled(direct.WritableRow(at), 1 / Nudge, change.Values);
        }

        // What a unit of each entry of varimax's own E brings: itself, and the change in S as V moves by −V E.
        var ofTurn = new Matrix(size, size);
        for (int entry = 0; entry < size; entry++)
        {
            (int k, int l) = Math.DivRem(entry, factors);
            for (int at = 0; at < size; at++)
                ofTurn[entry, at] = axes[at / factors, k] * back[l, at % factors];
            for (int item = 0; item < varimax.Rows; item++)
                MatrixMath.AddScaled(ofTurn.WritableRow(entry), -varimax[item, k], direct.Row(item * factors + l));
        }

        Matrix inVarimax = Moved(direct, 1, turn.Times(ofTurn)), response = new(direct.Rows, size);
        for (int at = 0; at < response.Rows * factors; at++)
        {
            (int row, int l) = Math.DivRem(at, factors);
            MatrixMath.AddScaled(
                response.WritableRow(row), axes[row % factors, l], inVarimax.Row(row - row % factors + l));
        }

        return response;
    }

    /// <summary>Adds the coefficients of E in entry (k, l) of E Φ + Φ E'.</summary>
    private static void AddCorrelation(Span<double> equation, Matrix phi, int k, int l, double weight)
    {
        MatrixMath.AddScaled(equation.Slice(k * phi.Rows, phi.Rows), weight, phi.Row(l));
        MatrixMath.AddScaled(equation.Slice(l * phi.Rows, phi.Rows), weight, phi.Row(k));
    }

    private static Matrix Moved(Matrix from, double length, Matrix direction)
    {
        Matrix moved = from.Copy();
        MatrixMath.AddScaled(moved.Values, length, direction.Values);
        return moved;
    }

    private static Matrix Gradient(Matrix loadings, RotationOptions options)
    {
        if (options.Method == RotationMethod.None)
            return loadings;
        var panels = new ItemPanels(loadings);
        RotationCriterion criterion = FactorRotation.CriterionOf(panels, options);
        double[] meanSquares = new double[loadings.Columns];
        for (int at = 0; at < loadings.Values.Length; at++)
            meanSquares[at % loadings.Columns] += loadings.Values[at] * loadings.Values[at] / loadings.Rows;
        var gradient = new Matrix(loadings.Rows, loadings.Columns);
        for (int panel = 0; panel < panels.Count; panel++)
        {
            double[] slopes = [.. panels.ByFactor[panel]];
            criterion.Differentiate(panel, slopes, meanSquares);
            for (int at = 0; at < panels.ItemsIn(panel) * loadings.Columns; at++)
            {
                gradient.Values[panel * panels.Width * loadings.Columns + at] =
                    slopes[at % loadings.Columns * panels.Width + at / loadings.Columns];
            }
        }

        return gradient;
    }
}
