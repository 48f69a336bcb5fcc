namespace Cjmle.Fast;

/// <summary>A change of factor coordinates: θ ↦ Linear θ + Offset.</summary>
internal sealed record AffineMap(Matrix Linear, double[] Offset)
{
    public static AffineMap Of(Matrix linear) => new(linear, new double[linear.Rows]);

    public double[] Apply(ReadOnlySpan<double> scores)
    {
        double[] mapped = Linear.Times(scores);
        MatrixMath.AddScaled(mapped, 1, Offset);
        return mapped;
    }

    /// <summary>The map that applies <paramref name="first"/> and then this one.</summary>
    public AffineMap After(AffineMap first) => new(Linear.Times(first.Linear), Apply(first.Offset));

    public AffineMap Inverse()
    {
        Matrix inverse = Linear.Inverse() ?? throw new InvalidOperationException("The change of coordinates is singular.");
        return new AffineMap(inverse, Array.ConvertAll(inverse.Times(Offset), value => -value));
    }
}
