using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cjmle.Fast.Numerics;

/// <summary>Eigenvalues and eigenvectors of a symmetric matrix: Householder reflections, then implicit QL.</summary>
internal static class SymmetricEigen
{
    private const double Epsilon = 1.0 / (1L << 52);
    private const int MostShiftsPerValue = 200;

    /// <summary>
    /// Values falling; vectors in columns, each signed so that its largest element is positive.
    /// Only the lower triangle is read.
    /// </summary>
    public static (double[] Values, Matrix Vectors) Decompose(Matrix symmetric)
    {
        int size = symmetric.Rows;
        Matrix work = Mirrored(symmetric, out double scale);
        double[] diagonal = new double[size], coupling = new double[size];
        Tridiagonalize(work, diagonal, coupling);
        Matrix basis = Basis(work);
        Diagonalize(diagonal, coupling, basis);

        double[] values = new double[size];
        var vectors = new Matrix(size, size);
        for (int found = 0; found < size; found++)
        {
            int rank = 0;
            for (int other = 0; other < size; other++)
            {
                rank += diagonal[other] > diagonal[found] || (diagonal[other] == diagonal[found] && other < found)
                    ? 1
                    : 0;
            }
            values[rank] = diagonal[found] * scale;
            ReadOnlySpan<double> vector = basis.Row(found);
            double largest = 0;
            foreach (double element in vector)
                largest = Math.Abs(element) > Math.Abs(largest) ? element : largest;
            for (int at = 0; at < size; at++)
                vectors.Values[at * size + rank] = largest < 0 ? -vector[at] : vector[at];
        }
        return (values, vectors);
    }

    /// <summary>The symmetric power of a positive definite matrix, such as its square root at 0.5.</summary>
    public static Matrix Power(Matrix symmetric, double exponent)
    {
        (double[] values, Matrix vectors) = Decompose(symmetric);
        Matrix scaled = vectors.Transposed();
        for (int row = 0; row < values.Length; row++)
        {
            double power = Math.Pow(Math.Max(values[row], 0), exponent);
            foreach (ref double element in scaled.WritableRow(row))
                element *= power;
        }
        return vectors.Times(scaled);
    }

    /// <summary>A full copy whose largest element is 1, so that no square overflows.</summary>
    private static Matrix Mirrored(Matrix symmetric, out double scale)
    {
        int size = symmetric.Rows;
        double[] source = symmetric.Values, copy = new double[size * size];
        scale = double.Epsilon;
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
                scale = Math.Max(scale, Math.Abs(source[row * size + column]));
        }
        if (!double.IsFinite(scale))
            throw new ArithmeticException("A matrix to decompose holds a value that is not finite.");
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
                copy[row * size + column] = copy[column * size + row] = source[row * size + column] / scale;
        }
        return new Matrix(size, size, copy);
    }

    /// <summary>Leaves in each row, right of the diagonal, the v of that step's reflection I − v v'.</summary>
    private static void Tridiagonalize(Matrix work, double[] diagonal, double[] coupling)
    {
        int size = work.Rows;
        double[] buffer = new double[size];
        for (int step = 0; step < size; step++)
        {
            diagonal[step] = work[step, step];
            Span<double> normal = work.WritableRow(step)[(step + 1)..];
            double length = Math.Sqrt(MatrixMath.Dot(normal, normal));
            if (length < 1e-100)
            {
                normal.Clear();
                continue;
            }
            coupling[step] = -Math.CopySign(length, normal[0]);
            normal[0] -= coupling[step];
            double shrink = 1 / Math.Sqrt(length * Math.Abs(normal[0]));
            foreach (ref double element in normal)
                element *= shrink;

            // The rest B becomes B − v w' − w v', where w = B v − (v'B v / 2) v.
            Span<double> image = buffer.AsSpan(0, normal.Length);
            CombineRows(work, normal, image);
            MatrixMath.AddScaled(image, -MatrixMath.Dot(image, normal) / 2, normal);
            for (int at = 0; at < normal.Length; at++)
            {
                Span<double> row = work.WritableRow(step + 1 + at)[(step + 1)..];
                MatrixMath.AddScaled(row, -normal[at], image);
                MatrixMath.AddScaled(row, -image[at], normal);
            }
        }
    }

    /// <summary>The product of the reflections, with the tridiagonal form's axes in rows.</summary>
    private static Matrix Basis(Matrix reflections)
    {
        int size = reflections.Rows;
        Matrix product = Matrix.Identity(size);
        double[] buffer = new double[size];
        for (int first = size - 1; first > 0; first--)
        {
            ReadOnlySpan<double> normal = reflections.Row(first - 1)[first..];
            Span<double> image = buffer.AsSpan(0, normal.Length);
            CombineRows(product, normal, image);
            for (int at = 0; at < normal.Length; at++)
                MatrixMath.AddScaled(product.WritableRow(first + at)[first..], -normal[at], image);
        }
        return product.Transposed();
    }

    /// <summary>The weighted sum of the rows of the matrix's bottom right corner.</summary>
    private static void CombineRows(Matrix matrix, ReadOnlySpan<double> weights, Span<double> sum)
    {
        int first = matrix.Rows - weights.Length;
        sum.Clear();
        for (int at = 0; at < weights.Length; at++)
            MatrixMath.AddScaled(sum, weights[at], matrix.Row(first + at)[first..]);
    }

    private static void Diagonalize(double[] diagonal, double[] coupling, Matrix basis)
    {
        for (int top = 0, shifts = 0; top < diagonal.Length;)
        {
            // The matrix was scaled to a largest element of 1, so an absolute threshold is a relative one.
            int bottom = top;
            while (bottom < diagonal.Length - 1
                && Math.Abs(coupling[bottom])
                    > Epsilon * (0.01 + Math.Abs(diagonal[bottom]) + Math.Abs(diagonal[bottom + 1])))
            {
                bottom++;
            }
            if (bottom == top)
                (top, shifts) = (top + 1, 0);
            else if (++shifts <= MostShiftsPerValue)
                ChaseBulge(diagonal, coupling, basis, top, bottom);
            else
                throw new ArithmeticException("The eigenvalues did not converge.");
        }
    }

    /// <summary>One QL step with Wilkinson's shift on rows top to bottom, as a chain of plane rotations.</summary>
    private static void ChaseBulge(double[] diagonal, double[] coupling, Matrix basis, int top, int bottom)
    {
        double half = (diagonal[top + 1] - diagonal[top]) / 2, square = coupling[top] * coupling[top];
        double shift = diagonal[top] - square / (half + Math.CopySign(Math.Sqrt(half * half + square), half));
        double keep = diagonal[bottom] - shift, bulge = coupling[bottom - 1];
        for (int row = bottom - 1; row >= top; row--)
        {
            double length = Math.Sqrt(keep * keep + bulge * bulge);
            (double cosine, double sine) = length > 1e-150 ? (keep / length, bulge / length) : (1, 0);
            coupling[row + 1] = row + 1 < bottom ? cosine * keep + sine * bulge : 0;
            double gap = diagonal[row] - diagonal[row + 1], between = coupling[row];
            double moved = sine * (sine * gap + 2 * cosine * between);
            diagonal[row] -= moved;
            diagonal[row + 1] += moved;
            keep = coupling[row] = cosine * sine * gap + (cosine * cosine - sine * sine) * between;
            if (row > top)
                (bulge, coupling[row - 1]) = (sine * coupling[row - 1], cosine * coupling[row - 1]);
            Turn(basis.WritableRow(row), basis.WritableRow(row + 1), cosine, sine);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Turn(Span<double> upper, Span<double> lower, double cosine, double sine)
    {
        int at = 0;
        for (; at <= upper.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            Vector<double> above = new(upper[at..]), below = new(lower[at..]);
            (cosine * above - sine * below).CopyTo(upper[at..]);
            (sine * above + cosine * below).CopyTo(lower[at..]);
        }
        for (; at < upper.Length; at++)
            (upper[at], lower[at]) = (cosine * upper[at] - sine * lower[at], sine * upper[at] + cosine * lower[at]);
    }
}
