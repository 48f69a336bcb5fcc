namespace Cjmle.Fast;

/// <summary>How the search for a rotation went.</summary>
public sealed class RotationSummary
{
    internal RotationSummary(double criterion, int starts, int startsAtBest, bool converged) =>
        (Criterion, Starts, StartsAtBest, Converged) = (criterion, starts, startsAtBest, converged);

    /// <summary>The criterion at the best start.</summary>
    public double Criterion { get; }

    /// <summary>The starts tried, the identity included.</summary>
    public int Starts { get; }

    /// <summary>How many of them reached the best criterion. One alone hints at an unstable solution.</summary>
    public int StartsAtBest { get; }

    /// <summary>Whether the best start met the gradient tolerance.</summary>
    public bool Converged { get; }
}
