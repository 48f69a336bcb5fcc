using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.RotationCases;

namespace Cjmle.Fast.Tests;

public class SymmetricEigenTests
{
    [Theory]
    [InlineData(1, 1, 1.0)]
    [InlineData(2, 2, 1.0)]
    [InlineData(3, 3, 1e200)]
    [InlineData(17, 17, 1e-200)]
    [InlineData(9, 0, 1.0)]
    [InlineData(120, 3, 1.0)]
    [InlineData(120, 120, 1.0)]
    public void Vectors_are_orthonormal_and_rebuild_the_matrix(int size, int rank, double scale)
    {
        var random = new SeededRandom(size);
        Matrix root = Table(size, rank, (_, _) => random.NextNormal());
        Matrix matrix = root.Times(
            Table(rank, size, (row, column) => root[column, row] * (row % 2 == 0 ? scale : -scale)));

        (double[] values, Matrix vectors) = SymmetricEigen.Decompose(matrix);

        Matrix rebuilt = vectors.Times(Table(size, size, (row, column) => values[row] * vectors[column, row]));
        Assert.InRange(Distance(matrix, rebuilt), 0, 1e-13 * size * scale);
        Assert.InRange(Distance(Matrix.Identity(size), vectors.Transposed().Times(vectors)), 0, 1e-13);
        Assert.Equal(values.OrderDescending(), values);
        Assert.All(Enumerable.Range(0, size), column =>
            Assert.True(vectors.Transposed().Row(column).ToArray().MaxBy(Math.Abs) > 0));
    }

    [Fact]
    public void Finds_the_known_values_of_a_second_difference_from_its_lower_triangle()
    {
        double[] values = SymmetricEigen.Decompose(Table(30, 30, (row, column) =>
            column > row ? double.NaN : row == column ? 2 : row == column + 1 ? -1 : 0)).Values;

        Assert.All(values, (value, at) => Assert.Equal(2 + 2 * Math.Cos((at + 1) * Math.PI / 31), value, 1e-13));
    }
}
