namespace Cjmle.Fast.Kernels;

internal enum PersonAction
{
    /// <summary>One projected-gradient step within the radius. The pass returns the objective before it.</summary>
    Step,

    /// <summary>The same, but along Newton's direction for those whom that keeps within the radius.</summary>
    NewtonStep,

    /// <summary>The pass returns the same, to the bit, and takes no step.</summary>
    Measure,

    /// <summary>Output = the gradient.</summary>
    Gradient,

    /// <summary>Scores = the posterior mode.</summary>
    Maximise,

    /// <summary>Fills the task's <see cref="PersonChecks"/>.</summary>
    Check,
}

/// <summary>
/// Receives one person's residuals. <paramref name="residuals"/>[slot × stride] belongs to item slot if
/// <paramref name="byItem"/>, else to the row's entry slot.
/// </summary>
internal delegate void ResidualSink(int person, ReadOnlySpan<float> residuals, int stride, bool byItem);

/// <summary>What a pass finds out about each person. Variances are NaN where the information is singular.</summary>
/// <param name="Variances">The diagonal of the inverse information, with the prior.</param>
/// <param name="WithoutPrior">The same without, if it is wanted.</param>
/// <param name="Fit">
/// The sums of <see cref="Detail.Residuals"/>, then Snijders' lz*, signed so that misfit is positive and NaN where the
/// responses leave nothing to test.
/// </param>
/// <param name="Residuals">Told each person's.</param>
internal sealed record PersonChecks(Matrix Variances, PersonRows? WithoutPrior, PersonRows Fit, ResidualSink? Residuals)
{
    public const int Misfit = PassSums.Residuals, FitColumns = Misfit + 1;
}

/// <summary>What a <see cref="PersonPass"/> does to every person.</summary>
internal readonly record struct PersonTask(PersonAction Action, ItemRows Items, PersonRows Scores)
{
    public PersonRows? Output { get; init; }

    public NormalPrior? Prior { get; init; }

    public float Radius { get; init; }

    /// <summary>The Newton step below which a mode counts as found; by default the scorer's.</summary>
    public float? Tolerance { get; init; }

    public PersonChecks? Checks { get; init; }
}
