using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>The covariance of exploratory loadings, item by item, while their factors' correlations are held.</summary>
internal interface ILoadingCovariance
{
    /// <summary>The product with (items × factors) rows.</summary>
    Matrix Times(Matrix vectors);
}

/// <summary>
/// Carries errors through the rotation, by the delta method. When the loadings A move, the rotation answers with
/// θ → (I + E) θ, which moves them again by −A E and the correlations by E Φ + Φ E'.
/// </summary>
internal static class RotatedErrors
{
    /// <summary>Takes errors that hold the correlations, and makes them those of the rotated solution.</summary>
    public static void Apply(Solution fit, ILoadingCovariance covariance, ParameterErrors errors, WorkerPool pool)
    {
        (int items, int factors) = (fit.Model.Items.Length, fit.Model.Factors);
        if (factors == 1 || items * Math.Pow(factors, 5) > StatisticalConstants.Errors.MostRotationWork)
            return;
        if (RotationResponse.Of(fit, pool) is not { } response)
        {
            Array.Fill(errors.Loadings.Values, double.NaN);
            return;
        }

        Matrix withTurn = covariance.Times(response), ofTurn = response.Transposed().Times(withTurn);
        Matrix loadings = Rescaling.Loadings(fit.Model.Items.AsSpan(), factors), phi = fit.Model.FactorCorrelations;
        for (int at = 0; at < loadings.Values.Length; at++)
        {
            (int item, int factor) = Math.DivRem(at, factors);
            double variance = errors.Loadings.Values[at] * errors.Loadings.Values[at];
            for (int one = 0; one < factors; one++)
            {
                double sum = -2 * withTurn[at, one * factors + factor];
                for (int other = 0; other < factors; other++)
                    sum += loadings[item, other] * ofTurn[one * factors + factor, other * factors + factor];
                variance += loadings[item, one] * sum;
            }

            errors.SetVariance(item, factor, variance);
        }

        bool isOblique = !fit.Model.Rotation.IsOrthogonal();
        for (int row = 0; isOblique && row < factors; row++)
        {
            for (int column = 0; column < row; column++)
            {
                double[] change = new double[factors * factors];
                phi.Row(column).CopyTo(change.AsSpan(row * factors));
                phi.Row(row).CopyTo(change.AsSpan(column * factors));
                errors.SetCorrelationVariance(row, column, MatrixMath.Dot(change, ofTurn.Times(change)));
            }
        }
    }
}
