using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cjmle.Fast.Numerics;

/// <summary>
/// Symmetric matrices of thousands of rows, on all threads, with the same bits at any count of them. Every size is
/// <see cref="Padded"/>, and only lower triangles mean anything.
/// </summary>
internal static unsafe class LargeSystem
{
    private const int Multiple = 8, Panel = 32;

    public static int Padded(int size) => FloatTable.RoundUp(size, Multiple);

    /// <summary>Adds the products of the rows from this one on, each with each, to the top of the target.</summary>
    public static void AddGram(Matrix target, Matrix rows, int first, WorkerPool pool)
    {
        int size = rows.Rows - first, panels = (size + Panel - 1) / Panel;
        pool.Run(panels, (chunk, _) =>
        {
            int column = chunk * Panel, width = Math.Min(Panel, size - column);
            fixed (double* sums = target.Values, values = rows.Values)
            {
                double* own = values + (long)(first + column) * rows.Columns;
                AddProducts(
                    sums + (long)column * target.Columns + column, target.Columns, own, size - column, own, width,
                    rows.Columns, rows.Columns, 1);
            }
        });
    }

    /// <summary>
    /// Replaces the square on top by its Cholesky factor L, and each row r below it by L⁻¹ r. False if the square is
    /// not positive definite.
    /// </summary>
    public static bool TryWhiten(Matrix system, WorkerPool pool)
    {
        for (int first = 0; first < system.Columns; first += Panel)
        {
            int end = Math.Min(system.Columns, first + Panel);
            if (!Advance(system, first, end, first, end))
                return false;
            pool.Run(
                (system.Rows - end + Panel - 1) / Panel,
                (chunk, _) => Advance(
                    system, first, end, end + chunk * Panel, Math.Min(system.Rows, end + (chunk + 1) * Panel)));
        }

        return true;
    }

    /// <summary>Finishes a panel of columns in these rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Advance(Matrix system, int first, int end, int firstRow, int endRow)
    {
        nint stride = system.Columns;
        fixed (double* values = system.Values)
        {
            AddProducts(
                values + firstRow * stride + first, stride, values + firstRow * stride, endRow - firstRow,
                values + first * stride, end - first, stride, first, -1);
            for (int column = first; column < end; column++)
            {
                double* pivots = values + column * stride;
                for (int row = Math.Max(firstRow, column); row < endRow; row++)
                {
                    double* own = values + row * stride;
                    double rest = own[column];
                    for (int at = first; at < column; at++)
                        rest -= own[at] * pivots[at];
                    if (row == column && !(rest > 0))
                        return false;
                    own[column] = row == column ? Math.Sqrt(rest) : rest / pivots[column];
                }
            }
        }

        return true;
    }

    /// <summary>target[i, j] += sign × left[i] · right[j], eight products at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddProducts(
        double* target, nint targetStride, double* left, int rows, double* right, int columns, nint stride, int length,
        double sign)
    {
        Debug.Assert(rows % 2 == 0 && columns % 4 == 0 && length % Vector<double>.Count == 0);
        for (int row = 0; row < rows; row += 2, left += 2 * stride, target += 2 * targetStride)
        {
            for (int column = 0; column < columns; column += 4)
            {
                Vector<double> a0 = default, a1 = default, a2 = default, a3 = default;
                Vector<double> b0 = default, b1 = default, b2 = default, b3 = default;
                double* other = right + column * stride;
                for (double* own = left, end = left + length; own < end; own += Vector<double>.Count)
                {
                    Vector<double> a = Vector.Load(own), b = Vector.Load(own + stride), with = Vector.Load(other);
                    a0 = Vector.MultiplyAddEstimate(a, with, a0);
                    b0 = Vector.MultiplyAddEstimate(b, with, b0);
                    with = Vector.Load(other + stride);
                    a1 = Vector.MultiplyAddEstimate(a, with, a1);
                    b1 = Vector.MultiplyAddEstimate(b, with, b1);
                    with = Vector.Load(other + 2 * stride);
                    a2 = Vector.MultiplyAddEstimate(a, with, a2);
                    b2 = Vector.MultiplyAddEstimate(b, with, b2);
                    with = Vector.Load(other + 3 * stride);
                    a3 = Vector.MultiplyAddEstimate(a, with, a3);
                    b3 = Vector.MultiplyAddEstimate(b, with, b3);
                    other += Vector<double>.Count;
                }

                double* upper = target + column, lower = upper + targetStride;
                upper[0] += sign * Vector.Sum(a0);
                upper[1] += sign * Vector.Sum(a1);
                upper[2] += sign * Vector.Sum(a2);
                upper[3] += sign * Vector.Sum(a3);
                lower[0] += sign * Vector.Sum(b0);
                lower[1] += sign * Vector.Sum(b1);
                lower[2] += sign * Vector.Sum(b2);
                lower[3] += sign * Vector.Sum(b3);
            }
        }
    }
}
