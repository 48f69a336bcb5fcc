namespace Cjmle.Fast;

/// <summary>Why the sweeps ended.</summary>
public enum StopReason
{
    /// <summary>A sweep gained less than the tolerance asks for.</summary>
    Tolerance,

    /// <summary><see cref="FitOptions.MaxSweeps"/> was reached first.</summary>
    SweepLimit,
}
