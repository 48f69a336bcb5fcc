namespace Cjmle.Fast;

/// <summary>Why the sweeps ended.</summary>
public enum StopReason
{
    /// <summary>A sweep gained less than the tolerance asks for.</summary>
    Tolerance,

    /// <summary>The most sweeps allowed were run first.</summary>
    SweepLimit,
}
