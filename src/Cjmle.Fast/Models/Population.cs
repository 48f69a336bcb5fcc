using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Models;

/// <summary>The normal distribution of the people's scores. Nothing changes its arrays once it is made.</summary>
internal sealed record Population(double[] Mean, Matrix Covariance)
{
    public int Factors => Mean.Length;

    public static Population Centred(Matrix covariance) => new(new double[covariance.Rows], covariance);

    /// <summary>The map to mean 0 and covariance I that moves the scores least.</summary>
    public AffineMap Whitening() => Centring(SymmetricEigen.Power(Covariance, -0.5));

    /// <summary>The map to mean 0 and variance 1, which keeps zero loadings zero.</summary>
    public AffineMap Scaling()
    {
        var linear = new Matrix(Factors, Factors);
        for (int factor = 0; factor < Factors; factor++)
            linear[factor, factor] = 1 / Math.Sqrt(Covariance[factor, factor]);
        return Centring(linear);
    }

    /// <summary>The same people in other coordinates.</summary>
    public Population Mapped(AffineMap map) =>
        new(map.Apply(Mean), map.Linear.Times(Covariance).Times(map.Linear.Transposed()));

    private AffineMap Centring(Matrix linear) => new(linear, Array.ConvertAll(linear.Times(Mean), value => -value));
}
