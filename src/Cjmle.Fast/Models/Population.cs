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

    /// <summary>The map from N(0, I) to this population.</summary>
    public AffineMap FromStandard() => new(SymmetricEigen.Power(Covariance, 0.5), Mean);

    /// <summary>The least eigenvalue of the correlations.</summary>
    public double Narrowest() => SymmetricEigen.Decompose(Mapped(Scaling()).Covariance).Values[^1];

    /// <summary>With correlations shrunk, if need be, until they are safely positive definite.</summary>
    public Population Regular()
    {
        double least = Narrowest(), keep = (1 - StatisticalConstants.Marginal.LeastEigenvalue) / (1 - least);
        if (least >= StatisticalConstants.Marginal.LeastEigenvalue)
            return this;
        Matrix covariance = Covariance.Copy();
        for (int at = 0; at < covariance.Values.Length; at++)
            covariance.Values[at] *= at / Factors == at % Factors ? 1 : keep;
        return this with { Covariance = covariance };
    }

    /// <summary>The same people in other coordinates.</summary>
    public Population Mapped(AffineMap map) =>
        new(map.Apply(Mean), map.Linear.Times(Covariance).Times(map.Linear.Transposed()));

    private AffineMap Centring(Matrix linear) => new(linear, Array.ConvertAll(linear.Times(Mean), value => -value));
}
