namespace Cjmle.Fast;

/// <summary>The stages of a fit, in order.</summary>
public enum FitPhase
{
    /// <summary>Cross-validation, when selecting.</summary>
    Select,

    /// <summary>Laying out the data, and the SVD start.</summary>
    Start,

    /// <summary>Person and item sweeps.</summary>
    Optimize,

    /// <summary>The rounds of a marginal fit.</summary>
    Refine,

    /// <summary>Standardising and rotating.</summary>
    Rotate,
}

/// <summary>Where a fit stands. Reported on the calling thread.</summary>
/// <param name="Phase">The current stage.</param>
/// <param name="Step">The sweeps, rounds or fits that the stage has finished.</param>
/// <param name="ExpectedSteps">An estimate of the stage's steps in all; 0 when there is none yet.</param>
/// <param name="LogLikelihood">The latest log-likelihood; NaN where the stage has none.</param>
public readonly record struct FitProgress(FitPhase Phase, int Step, int ExpectedSteps, double LogLikelihood);
