using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>The term −(θ − Mean)' Precision (θ − Mean) / 2 in a person's objective. A new one is 0.</summary>
internal sealed class NormalPrior(int factors)
{
    public float[] Mean { get; } = new float[factors];

    /// <summary>K × K, row by row.</summary>
    public float[] Precision { get; } = new float[factors * factors];

    public static NormalPrior Standard(int factors) => Of(Population.Centred(Matrix.Identity(factors)));

    public static NormalPrior Of(Population population)
    {
        var prior = new NormalPrior(population.Factors);
        Matrix precision = population.Covariance.Inverse()
            ?? throw new InvalidOperationException("The factors' covariance is singular.");
        for (int at = 0; at < precision.Values.Length; at++)
            prior.Precision[at] = (float)precision.Values[at];
        for (int factor = 0; factor < population.Factors; factor++)
            prior.Mean[factor] = (float)population.Mean[factor];
        return prior;
    }
}
