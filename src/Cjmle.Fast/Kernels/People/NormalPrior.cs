namespace Cjmle.Fast;

/// <summary>The term −(θ − Mean)' Precision (θ − Mean) / 2 in a person's objective. A new one is 0.</summary>
internal sealed class NormalPrior(int factors)
{
    public float[] Mean { get; } = new float[factors];

    /// <summary>K × K, row by row.</summary>
    public float[] Precision { get; } = new float[factors * factors];

    /// <summary>The prior N(mean, covariance); an empty mean is 0.</summary>
    public static NormalPrior Of(Matrix covariance, ReadOnlySpan<double> mean = default)
    {
        var prior = new NormalPrior(covariance.Rows);
        Matrix precision = covariance.Inverse() ?? throw new InvalidOperationException("The factors' covariance is singular.");
        for (int at = 0; at < precision.Values.Length; at++)
            prior.Precision[at] = (float)precision.Values[at];
        for (int factor = 0; factor < mean.Length; factor++)
            prior.Mean[factor] = (float)mean[factor];
        return prior;
    }
}
