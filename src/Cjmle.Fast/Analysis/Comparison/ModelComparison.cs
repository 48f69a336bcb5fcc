namespace Cjmle.Fast;

/// <summary>One of several fits of the same data. Their AIC and BIC are in <see cref="FitResult.Marginal"/>.</summary>
public sealed class ModelComparison
{
    internal ModelComparison() { }

    /// <summary>Its AIC less the lowest.</summary>
    public double AicExcess { get; internal init; }

    /// <summary>Its BIC less the lowest.</summary>
    public double BicExcess { get; internal init; }

    /// <summary>The position of the largest other model that is a special case of this one; null if none is.</summary>
    public int? Nested { get; internal init; }

    /// <summary>
    /// The likelihood ratio test against that model; null if there is none, or the data are weighted.
    /// </summary>
    public ChiSquareTest? LikelihoodRatio { get; internal init; }

    /// <summary>Why that test is only rough, as a sentence; null if nothing speaks against it.</summary>
    public string? Caution { get; internal init; }
}
