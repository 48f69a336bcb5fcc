using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Models;

/// <summary>A change of factor coordinates: θ ↦ Linear θ + Offset.</summary>
internal sealed record AffineMap(Matrix Linear, double[] Offset)
{
    public static AffineMap Of(Matrix linear) => new(linear, new double[linear.Rows]);

    public double[] Apply(ReadOnlySpan<double> scores)
    {
        double[] mapped = new double[Offset.Length];
        Apply(scores, mapped);
        return mapped;
    }

    public void Apply(ReadOnlySpan<double> scores, Span<double> mapped)
    {
        for (int row = 0; row < Offset.Length; row++)
            mapped[row] = MatrixMath.Dot(Linear.Row(row), scores) + Offset[row];
    }

    /// <summary>The map that applies <paramref name="first"/> and then this one.</summary>
    public AffineMap After(AffineMap first) => new(Linear.Times(first.Linear), Apply(first.Offset));

    public AffineMap Inverse()
    {
        Matrix inverse = Linear.Inverse()
            ?? throw new InvalidOperationException("The change of coordinates is singular.");
        return new AffineMap(inverse, Array.ConvertAll(inverse.Times(Offset), value => -value));
    }
}
