using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// H = L L' for a different matrix in each lane. Triangles are packed row by row, with 1 / L on the diagonal.
/// </summary>
internal sealed unsafe class LaneCholesky<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>A pivot below this share of its diagonal entry has lost too many of float32's digits.</summary>
    private const float SmallestPivot = 1e-4f;

    private readonly Scratch scratch = new();
    private readonly TLanes* lower, inverse;
    private readonly int size;

    public LaneCholesky(int size)
    {
        this.size = size;
        lower = scratch.Take<TLanes>(PassSums.Triangle(size));
        inverse = scratch.Take<TLanes>(PassSums.Triangle(size));
    }

    /// <summary>
    /// Returns 1 in lanes where the matrix is safely positive definite, else 0. The factor is finite either way.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public TLanes Decompose(TLanes* matrix)
    {
        // Column by column: a column's entries do not wait for each other, as a row's do.
        TLanes regular = 1f;
        TLanes* pivots = lower;
        for (int column = 0; column < size; pivots += ++column, matrix += column)
        {
            TLanes diagonal = matrix[column];
            TLanes pivot = diagonal - Dot(pivots, pivots, column);
            TLanes least = TLanes.MultiplyAdd(diagonal, SmallestPivot, 1e-20f);
            regular = TLanes.IfLess(least, pivot, regular, 0f);
            TLanes scale = pivots[column] = 1f / TLanes.Sqrt(TLanes.IfLess(least, pivot, pivot, diagonal + 1f));
            TLanes* own = pivots + column + 1, given = matrix + column + 1;
            for (int row = column + 1; row < size; own += ++row, given += row)
                own[column] = (given[column] - Dot(own, pivots, column)) * scale;
        }
        return regular;
    }

    /// <summary>result = L⁻¹ vector.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void SolveLower(TLanes* vector, TLanes* result)
    {
        TLanes* own = lower;
        for (int row = 0; row < size; own += ++row)
            result[row] = (vector[row] - Dot(own, result, row)) * own[row];
    }

    /// <summary>vector = L'⁻¹ vector.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void SolveUpper(TLanes* vector)
    {
        for (int row = size - 1; row >= 0; row--)
        {
            TLanes* own = lower + PassSums.Triangle(row);
            TLanes value = vector[row] *= own[row];
            for (int column = 0; column < row; column++)
                vector[column] -= value * own[column];
        }
    }

    /// <summary>ln det L⁻¹: the volume that <see cref="SolveUpper"/> gives a unit cube.</summary>
    [MethodImpl(AggressiveOptimization)]
    public TLanes LogVolume()
    {
        TLanes total = 0f;
        for (int row = 0; row < size; row++)
            total += LaneMath<TLanes>.Log(lower[PassSums.Triangle(row) + row]);
        return total;
    }

    /// <summary>The diagonal of H⁻¹: the column sums of squares of L⁻¹.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void InverseDiagonal(TLanes* diagonal)
    {
        TLanes* own = lower, result = inverse;
        for (int row = 0; row < size; own += ++row, result += row)
        {
            for (int column = 0; column < row; column++)
            {
                TLanes sum = 0f;
                for (int middle = column; middle < row; middle++)
                    sum = TLanes.MultiplyAdd(own[middle], inverse[PassSums.Triangle(middle) + column], sum);
                TLanes value = result[column] = -sum * own[row];
                diagonal[column] = TLanes.MultiplyAdd(value, value, diagonal[column]);
            }
            result[row] = own[row];
            diagonal[row] = own[row] * own[row];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TLanes Dot(TLanes* left, TLanes* right, int count)
    {
        TLanes sum = 0f;
        for (TLanes* end = left + count; left < end; left++, right++)
            sum = TLanes.MultiplyAdd(*left, *right, sum);
        return sum;
    }
}
