using System.Runtime.CompilerServices;

namespace Cjmle.Fast.Kernels;

/// <summary>The layout of a pass's sums.</summary>
internal static class PassSums
{
    /// <summary>The number of sums of <see cref="Detail.Residuals"/>.</summary>
    public const int Residuals = 3;

    /// <summary>The number of sums of <see cref="Detail.Bend"/>.</summary>
    public const int Bend = 2;

    /// <summary>The number of sums of <see cref="Detail.Misfit"/>, which no other detail exceeds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Misfit(int factors) => Width(factors, factors) + factors + 1 + Residuals;

    /// <summary>One log-likelihood, a gradient, and the lower triangle of an information matrix of this size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Width(int gradient, int information) => 1 + gradient + Triangle(information);

    /// <summary>
    /// The entries in this many rows of a packed lower triangle, which is also where the next row starts.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Triangle(int rows) => rows * (rows + 1) / 2;

    /// <summary>Copies the leading size × size block of a packed triangle into the lower half of a square.</summary>
    public static void Unpack(ReadOnlySpan<double> triangle, int size, Span<double> square)
    {
        for (int row = 0; row < size; row++)
            triangle.Slice(Triangle(row), row + 1).CopyTo(square[(row * size)..]);
    }

    /// <summary>The whole symmetric matrix of a packed triangle.</summary>
    public static Matrix Square(ReadOnlySpan<double> triangle, int size)
    {
        var square = new Matrix(size, size);
        for (int row = 0, at = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
                square.Values[row * size + column] = square.Values[column * size + row] = triangle[at++];
        }

        return square;
    }
}
