namespace Cjmle.Fast;

/// <summary>Where a fit's time went.</summary>
public sealed record FitTimings
{
    internal FitTimings()
    {
    }

    /// <summary>Laying out the data, and the SVD start.</summary>
    public TimeSpan Start { get; internal init; }

    /// <summary>The sweeps.</summary>
    public TimeSpan Optimize { get; internal init; }

    /// <summary>The rounds of a marginal fit.</summary>
    public TimeSpan Refine { get; internal init; }

    /// <summary>Standardising and rotating.</summary>
    public TimeSpan Rotate { get; internal init; }

    /// <summary>The sum of the above.</summary>
    public TimeSpan Total => Start + Optimize + Refine + Rotate;
}
