using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Errors from each item's own block of the marginal information. That takes the other items as known, and with them
/// the scale, so the error of the scale is added: that of the people's mean and covariance, or of the link to anchors.
/// </summary>
/// <param name="fit">The fit.</param>
/// <param name="free">For each item, its free parameters.</param>
/// <param name="blocks">For each item, their covariance given the other items; null if there is none.</param>
/// <param name="sums">The items' information and the people's moments.</param>
/// <param name="people">Those who set the scale: the effective size of the reference group.</param>
internal sealed class BlockErrors(Solution fit, int[][] free, Matrix?[] blocks, PosteriorSums sums, double people)
    : ILoadingCovariance
{
    private readonly int factors = fit.Model.Factors;
    private readonly Matrix covariance = fit.Model.Population.Covariance;
    private readonly Matrix precision = fit.Model.Population.Covariance.Inverse()!;
    private readonly Matrix loadings = Rescaling.Loadings(fit.Model.Items.AsSpan(), fit.Model.Factors);

    /// <summary>With covariates, the point where they are 0 has an error of its own, with this covariance.</summary>
    public ParameterErrors Run(ItemShape shape, Matrix? origin, WorkerPool pool)
    {
        var errors = ParameterErrors.Unknown(free.Length, shape, ErrorBasis.ItemBlocks);
        Identification settled = fit.Parameters.Settles;
        Matrix? link = settled == Identification.AxesAndScale ? AnchorInformation(shape).Inverse() : null;
        for (int item = 0; item < free.Length; item++)
        {
            ReadOnlySpan<double> own = loadings.Row(item);
            double shift = MatrixMath.Dot(own, (link ?? covariance).Times(own)) / (link is null ? people : 1);
            for (int at = 0; at < blocks[item]?.Rows; at++)
            {
                int parameter = free[item][at];
                double square = parameter < factors ? own[parameter] * own[parameter] / people : 0;
                errors.SetVariance(item, parameter, blocks[item]![at, at] + (
                    parameter >= shape.Parameters ? 0
                    : parameter >= factors ? shift + (origin is null ? 0 : MatrixMath.Dot(own, origin.Times(own)))
                    : settled == Identification.Nothing ? (shift * precision[parameter, parameter] + square) / 4
                    : settled == Identification.Axes ? square / 2
                    : shift * precision[parameter, parameter]));
            }
        }

        if (settled == Identification.Nothing)
            RotatedErrors.Apply(fit, this, errors, pool);
        return errors;
    }

    /// <summary>For exploratory loadings. An error D in the people's covariance moves them by A D Φ⁻¹ / 2.</summary>
    public Matrix Times(Matrix vectors)
    {
        Matrix product = new(vectors.Rows, vectors.Columns), byFactor = new(factors * factors, vectors.Columns);
        for (int at = 0; at < vectors.Rows * factors; at++)
        {
            (int row, int other) = Math.DivRem(at, factors);
            (int item, int factor) = Math.DivRem(row, factors);
            if (blocks[item] is { } block)
                MatrixMath.AddScaled(product.WritableRow(row), block[factor, other], vectors.Row(row - factor + other));
            MatrixMath.AddScaled(
                byFactor.WritableRow(other * factors + factor), loadings[item, other], vectors.Row(row));
        }

        // The covariance of D Φ⁻¹ / 2, entry by entry, when D is Wishart.
        var wishart = new Matrix(factors * factors, factors * factors);
        for (int at = 0; at < wishart.Values.Length; at++)
        {
            ((int k, int l), (int m, int n)) =
                (Math.DivRem(at / wishart.Rows, factors), Math.DivRem(at % wishart.Rows, factors));
            wishart.Values[at] = (covariance[k, m] * precision[l, n] + (k == n && l == m ? 1 : 0)) / (4 * people);
        }

        byFactor = wishart.Times(byFactor);
        for (int at = 0; at < vectors.Rows * factors; at++)
        {
            (int row, int other) = Math.DivRem(at, factors);
            ReadOnlySpan<double> moved = byFactor.Row(other * factors + row % factors);
            MatrixMath.AddScaled(product.WritableRow(row), loadings[row / factors, other], moved);
        }

        return product;
    }

    /// <summary>What the anchors tell about a shift of the scale.</summary>
    private Matrix AnchorInformation(ItemShape shape)
    {
        var information = new Matrix(factors, factors);
        for (int item = 0; item < free.Length; item++)
        {
            int width = shape.Parameters;
            Matrix own = PassSums.Square(sums.Item(item)[shape.Unknowns..], width);
            double shift = free[item].Length > 0 ? 0
                : own.Values.Where((_, at) => Math.Min(at / width, at % width) >= factors).Sum();
            for (int row = 0; row < factors; row++)
                MatrixMath.AddScaled(information.WritableRow(row), shift * loadings[item, row], loadings.Row(item));
        }

        return information;
    }

    /// <summary>The variance of the logarithm of a factor's standard deviation, in the same way as below.</summary>
    public double OfScale(int factor, double mass) =>
        Math.Pow(mass * (Noisy()?[factor, factor] ?? double.NaN), 2) / (2 * people);

    public void SetCorrelations(ParameterErrors errors, double mass)
    {
        if (Noisy() is not { } noisy)
            return;
        double Wishart(int k, int l, int m, int n) =>
            mass * mass / people * (noisy[k, m] * noisy[l, n] + noisy[k, n] * noisy[l, m]);
        for (int k = 0; k < factors; k++)
        {
            for (int l = 0; l < k; l++)
            {
                double half = covariance[k, l] / 2;
                errors.SetCorrelationVariance(
                    k, l,
                    Wishart(k, l, k, l) - 2 * half * (Wishart(k, l, k, k) + Wishart(k, l, l, l))
                        + half * half * (Wishart(k, k, k, k) + 2 * Wishart(k, k, l, l) + Wishart(l, l, l, l)));
            }
        }
    }

    /// <summary>As for the covariance of scores that are measured with error, which is Φ Cov(E[θ])⁻¹ Φ.</summary>
    private Matrix? Noisy() => Cholesky.Inverse(PassSums.Square(sums.MeanProducts, factors)) is { } inverse
        ? covariance.Times(inverse).Times(covariance)
        : null;
}
