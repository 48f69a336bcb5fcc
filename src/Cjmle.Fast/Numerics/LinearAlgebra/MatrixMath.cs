using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cjmle.Fast.Numerics;

/// <summary>Double-precision arithmetic for the small matrices around the kernels.</summary>
internal static class MatrixMath
{
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int at = 0; at < left.Length; at++)
            sum += left[at] * right[at];
        return sum;
    }

    /// <summary>target += scale × source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        int at = 0;
        for (; at <= target.Length - Vector<double>.Count; at += Vector<double>.Count)
            (new Vector<double>(target[at..]) + scale * new Vector<double>(source[at..])).CopyTo(target[at..]);
        for (; at < target.Length; at++)
            target[at] += scale * source[at];
    }

    /// <summary>Clears the rest of a square matrix.</summary>
    public static void KeepDiagonal(Span<double> square, int size)
    {
        for (int at = 0; at < square.Length; at++)
            square[at] = at % (size + 1) == 0 ? square[at] : 0;
    }

    /// <summary>These rows, with NaN for −1.</summary>
    public static Matrix Pick(this Matrix table, int[] rows)
    {
        var picked = new Matrix(rows.Length, table.Columns);
        for (int at = 0; at < rows.Length; at++)
        {
            if (rows[at] < 0)
                picked.WritableRow(at).Fill(double.NaN);
            else
                table.Row(rows[at]).CopyTo(picked.WritableRow(at));
        }
        return picked;
    }

    public static Matrix Transposed(this Matrix matrix)
    {
        var result = new Matrix(matrix.Columns, matrix.Rows);
        for (int row = 0; row < matrix.Rows; row++)
        {
            ReadOnlySpan<double> values = matrix.Row(row);
            for (int column = 0; column < values.Length; column++)
                result.Values[column * matrix.Rows + row] = values[column];
        }
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Times(this Matrix left, Matrix right)
    {
        var product = new Matrix(left.Rows, right.Columns);
        for (int row = 0; row < left.Rows; row++)
        {
            for (int inner = 0; inner < left.Columns; inner++)
                AddScaled(product.WritableRow(row), left[row, inner], right.Row(inner));
        }
        return product;
    }

    public static double[] Times(this Matrix matrix, ReadOnlySpan<double> vector)
    {
        double[] product = new double[matrix.Rows];
        for (int row = 0; row < matrix.Rows; row++)
            product[row] = Dot(matrix.Row(row), vector);
        return product;
    }

    /// <summary>The inverse by Gauss–Jordan elimination with row pivoting, or null for a singular matrix.</summary>
    public static Matrix? Inverse(this Matrix matrix)
    {
        int size = matrix.Rows;
        Matrix work = matrix.Copy(), inverse = Matrix.Identity(size);
        for (int column = 0; column < size; column++)
        {
            int best = column;
            for (int row = column + 1; row < size; row++)
                best = Math.Abs(work[row, column]) > Math.Abs(work[best, column]) ? row : best;
            double pivot = work[best, column];
            if (!(Math.Abs(pivot) > 1e-300))
                return null;
            for (int at = 0; at < size; at++)
            {
                (work[best, at], work[column, at]) = (work[column, at], work[best, at] / pivot);
                (inverse[best, at], inverse[column, at]) = (inverse[column, at], inverse[best, at] / pivot);
            }
            for (int row = 0; row < size; row++)
            {
                double factor = row == column ? 0 : -work[row, column];
                AddScaled(work.WritableRow(row), factor, work.Row(column));
                AddScaled(inverse.WritableRow(row), factor, inverse.Row(column));
            }
        }
        return inverse;
    }
}
