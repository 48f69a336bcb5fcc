using System.Runtime.CompilerServices;

namespace Cjmle.Fast.Numerics;

/// <summary>Positive definite systems, solved in place. Only the lower triangle is read.</summary>
internal static class Cholesky
{
    /// <summary>
    /// Overwrites the lower triangle of a row-major matrix with L. False if it is not positive definite.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryFactor(Span<double> matrix, int size)
    {
        for (int row = 0; row < size; row++)
        {
            Span<double> own = matrix.Slice(row * size, size);
            for (int column = 0; column < row; column++)
            {
                own[column] = (own[column] - MatrixMath.Dot(own[..column], matrix[(column * size)..]))
                    / matrix[column * size + column];
            }
            double pivot = own[row] - MatrixMath.Dot(own[..row], own);
            if (!(pivot > 1e-14 * own[row]))
                return false;
            own[row] = Math.Sqrt(pivot);
        }
        return true;
    }

    /// <summary>Replaces <paramref name="vector"/> by (L L')⁻¹ times it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        int size = vector.Length;
        for (int row = 0; row < size; row++)
        {
            vector[row] = (vector[row] - MatrixMath.Dot(vector[..row], factor[(row * size)..]))
                / factor[row * size + row];
        }
        for (int row = size - 1; row >= 0; row--)
        {
            vector[row] /= factor[row * size + row];
            for (int column = 0; column < row; column++)
                vector[column] -= vector[row] * factor[row * size + column];
        }
    }

    /// <summary>The inverse of a symmetric matrix, or null if it is not positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix? Inverse(Matrix matrix)
    {
        int size = matrix.Rows;
        Matrix lower = new(size, size), root = new(size, size), inverse = new(size, size);
        for (int row = 0; row < size; row++)
        {
            Span<double> own = lower.WritableRow(row), inverted = root.WritableRow(row)[..(row + 1)];
            for (int column = 0; column < row; column++)
            {
                double known = LongVectors.LongDot(own[..column], lower.Row(column)[..column]);
                own[column] = (matrix[row, column] - known) / lower[column, column];
            }

            double pivot = matrix[row, row] - LongVectors.LongDot(own[..row], own[..row]);
            if (!(pivot > 1e-12 * matrix[row, row]))
                return null;
            inverted[row] = 1 / (own[row] = Math.Sqrt(pivot));
            for (int column = 0; column < row; column++)
                MatrixMath.AddScaled(inverted[..(column + 1)], -own[column] * inverted[row], root.Row(column));
        }

        // L'⁻¹ L⁻¹, as products of the rows of L'⁻¹.
        root = root.Transposed();
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                inverse[row, column] = inverse[column, row] =
                    LongVectors.LongDot(root.Row(row)[row..], root.Row(column)[row..]);
            }
        }

        return inverse;
    }
}
