namespace Cjmle.Fast;

/// <summary>Why the sweeps, or the rounds of a marginal fit, ended.</summary>
public enum StopReason
{
    /// <summary>A sweep gained less than the tolerance asks for.</summary>
    Tolerance,

    /// <summary>The most sweeps allowed were run first.</summary>
    SweepLimit,

    /// <summary>A marginal fit stopped gaining, although it was not yet at a maximum.</summary>
    Stalled,
}
