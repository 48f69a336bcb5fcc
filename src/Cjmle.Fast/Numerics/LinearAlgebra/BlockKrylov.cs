namespace Cjmle.Fast.Numerics;

/// <summary>
/// The leading eigenvectors of a positive semi-definite matrix that is known only by its products. Vectors are rows.
/// </summary>
internal static class BlockKrylov
{
    private const int MostBlocks = 8;

    /// <summary>
    /// Each block cuts the error by orders of magnitude, so the values are far closer than their last change.
    /// </summary>
    private const double SettledChange = 2e-3;

    /// <summary>They have also settled if their residuals put them within this share of the true values.</summary>
    private const double SettledError = 1e-4;

    /// <summary>Products are float32: a direction with a smaller share of their energy is rounding.</summary>
    private const double Rounding = 1e-10;

    /// <summary>
    /// Up to <paramref name="wanted"/> pairs, and the matrix times each vector; fewer if the matrix has a lower rank.
    /// <paramref name="seeds"/> sets the block size.
    /// </summary>
    public static (double[] Values, Matrix Vectors, Matrix Images) Leading(
        Func<Matrix, Matrix> multiply, Matrix seeds, int wanted, DenseAlgebra algebra)
    {
        int length = seeds.Columns;
        Matrix basis = new(0, length), projected = new(0, 0);
        Matrix block = Orthonormal(seeds, algebra.MultiplyTransposed(seeds, seeds), Energy(seeds), algebra);
        (double[] values, Matrix vectors) = (Array.Empty<double>(), projected);
        Matrix images = basis;
        for (int depth = 1; block.Rows > 0; depth++)
        {
            Matrix image = multiply(block);
            (basis, images) = (Stacked(basis, block), Stacked(images, image));
            Matrix overlaps = algebra.MultiplyTransposed(image, basis);
            projected = Extended(projected, overlaps);
            double[] earlier = values;
            (values, vectors) = algebra.Eigen(projected);
            if (depth == MostBlocks || LargestChange(earlier, values, wanted) <= SettledChange)
                break;

            // The second subtraction removes what cancellation left of the first.
            double energy = Energy(image);
            MatrixMath.AddScaled(image.Values, -1, algebra.Multiply(overlaps, basis).Values);
            MatrixMath.AddScaled(
                image.Values, -1, algebra.Multiply(algebra.MultiplyTransposed(image, basis), basis).Values);
            Matrix gram = algebra.MultiplyTransposed(image, image);
            if (AreSettled(values, vectors, gram, wanted))
                break;
            block = Orthonormal(image, gram, energy, algebra);
        }

        int rank = 0;
        while (rank < Math.Min(wanted, values.Length) && values[rank] > 1e-6 * values[0])
            rank++;
        vectors = FirstRows(vectors, rank);
        double[] along = basis.Times(seeds.Row(0));
        for (int row = 0; row < rank; row++)
            FixSign(vectors.WritableRow(row), along);
        return (values[..rank], algebra.Multiply(vectors, basis), algebra.Multiply(vectors, images));
    }

    private static Matrix Stacked(Matrix upper, Matrix lower) =>
        new(upper.Rows + lower.Rows, upper.Columns, [.. upper.Values, .. lower.Values]);

    /// <summary>As a share of the value; 1 while some are lacking.</summary>
    private static double LargestChange(double[] earlier, double[] values, int wanted)
    {
        double largest = earlier.Length < wanted ? 1 : 0;
        for (int at = 0; at < Math.Min(wanted, earlier.Length); at++)
            largest = Math.Max(largest, values[at] > 0 ? (values[at] - earlier[at]) / values[at] : 1);
        return largest;
    }

    /// <summary>
    /// A value's error is about |residual|² / the gap to the unwanted values. Residuals come from what the last block's
    /// image has outside the basis, whose Gram matrix is given.
    /// </summary>
    private static bool AreSettled(double[] values, Matrix vectors, Matrix outside, int wanted)
    {
        for (int at = 0; at < wanted && wanted < values.Length; at++)
        {
            ReadOnlySpan<double> last = vectors.Row(at)[^outside.Rows..];
            if (MatrixMath.Dot(last, outside.Times(last)) >= SettledError * values[at] * (values[at] - values[wanted]))
                return false;
        }
        return wanted < values.Length;
    }

    /// <summary>The symmetric matrix with these further rows.</summary>
    private static Matrix Extended(Matrix symmetric, Matrix rows)
    {
        var whole = new Matrix(rows.Columns, rows.Columns);
        for (int row = 0; row < whole.Rows; row++)
        {
            ReadOnlySpan<double> source = row < symmetric.Rows ? symmetric.Row(row) : rows.Row(row - symmetric.Rows);
            for (int column = 0; column <= row; column++)
                whole[row, column] = whole[column, row] = source[column];
        }
        return whole;
    }

    private static Matrix Orthonormal(Matrix rows, Matrix gram, double energy, DenseAlgebra algebra)
    {
        (double[] values, Matrix vectors) = algebra.Eigen(gram);
        int kept = 0;
        for (; kept < values.Length && values[kept] > Rounding * energy; kept++)
        {
            foreach (ref double weight in vectors.WritableRow(kept))
                weight /= Math.Sqrt(values[kept]);
        }
        return algebra.Multiply(FirstRows(vectors, kept), rows);
    }

    private static Matrix FirstRows(Matrix matrix, int rows) =>
        new(rows, matrix.Columns, matrix.Values[..(rows * matrix.Columns)]);

    private static double Energy(Matrix rows) => MatrixMath.Dot(rows.Values, rows.Values);

    /// <summary>
    /// Libraries differ in the signs they return. A random reference has no ties, as the largest element could.
    /// </summary>
    private static void FixSign(Span<double> vector, ReadOnlySpan<double> reference)
    {
        if (MatrixMath.Dot(vector, reference) < 0)
            MatrixMath.AddScaled(vector, -2, vector);
    }
}
