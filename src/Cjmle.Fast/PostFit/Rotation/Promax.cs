using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Hendrickson and White's promax, with the power 4.</summary>
internal static class Promax
{
    /// <summary>
    /// The oblique axes whose loadings come closest, by least squares, to the signed fourth power of the varimax ones.
    /// </summary>
    public static Matrix Sharpen(Matrix loadings, Matrix varimaxAxes)
    {
        int factors = loadings.Columns;
        Matrix varimax = loadings.Times(varimaxAxes.Transposed()), transposed = varimax.Transposed();
        var sharpened = new Matrix(
            varimax.Rows, factors, Array.ConvertAll(varimax.Values, value => value * value * value * Math.Abs(value)));
        Matrix gram = transposed.Times(varimax);

        // Loadings of less than full rank have no such regression, and stay at varimax.
        if (!Cholesky.TryFactor(gram.Copy().Values, factors)
            || transposed.Times(sharpened).Inverse() is not { } inverse)
        {
            return varimaxAxes;
        }
        Matrix axes = inverse.Times(gram).Times(varimaxAxes);
        for (int factor = 0; factor < factors; factor++)
        {
            double length = Math.Sqrt(MatrixMath.Dot(axes.Row(factor), axes.Row(factor)));
            foreach (ref double element in axes.WritableRow(factor))
                element /= length;
        }
        return axes;
    }
}
