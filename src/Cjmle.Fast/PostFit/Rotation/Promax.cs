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
        Matrix varimax = loadings.Times(varimaxAxes.Transposed()), transposed = varimax.Transposed();

        // Loadings of less than full rank have no such regression, and stay at varimax.
        return Axes(transposed.Times(varimax), transposed.Times(Sharpened(varimax)), varimaxAxes) ?? varimaxAxes;
    }

    public static Matrix Sharpened(Matrix varimax) => new(
        varimax.Rows, varimax.Columns,
        Array.ConvertAll(varimax.Values, value => value * value * value * Math.Abs(value)));

    /// <summary>From V'V and V' × the sharpened V: the axes in terms of varimax's, or of what those are in.</summary>
    public static Matrix? Axes(Matrix gram, Matrix products, Matrix? varimaxAxes = null)
    {
        if (!Cholesky.TryFactor(gram.Copy().Values, gram.Rows) || products.Inverse() is not { } inverse)
            return null;
        Matrix axes = inverse.Times(gram).Times(varimaxAxes ?? Matrix.Identity(gram.Rows));
        for (int factor = 0; factor < gram.Rows; factor++)
        {
            double length = Math.Sqrt(MatrixMath.Dot(axes.Row(factor), axes.Row(factor)));
            foreach (ref double element in axes.WritableRow(factor))
                element /= length;
        }

        return axes;
    }
}
