namespace Cjmle.Fast.Kernels;

internal enum PersonAction
{
    /// <summary>One projected-gradient step within the radius.</summary>
    Step,

    /// <summary>
    /// Output = the gradient. With the product form, that is the standardised responses times the item table.
    /// </summary>
    Gradient,

    /// <summary>Scores = the posterior mode.</summary>
    Maximise,

    /// <summary>
    /// Output = the diagonal of the inverse information with the prior, and SecondOutput without; NaN where singular.
    /// </summary>
    Variances,

    /// <summary>
    /// Output = Snijders' lz*, signed so that misfit is positive; NaN where the responses leave nothing to test.
    /// </summary>
    Misfit,

    /// <summary>Output = the sums of <see cref="Detail.Residuals"/>, and Residuals is told each person's.</summary>
    Residuals,
}

/// <summary>
/// Receives one person's residuals. <paramref name="residuals"/>[slot × stride] belongs to item slot if
/// <paramref name="byItem"/>, else to the row's entry slot.
/// </summary>
internal delegate void ResidualSink(int person, ReadOnlySpan<float> residuals, int stride, bool byItem);

/// <summary>What a <see cref="PersonPass"/> does to every person.</summary>
internal readonly record struct PersonTask(PersonAction Action, ItemRows Items, PersonRows Scores)
{
    public PersonRows? Output { get; init; }

    public PersonRows? SecondOutput { get; init; }

    public NormalPrior? Prior { get; init; }

    public float Radius { get; init; }

    /// <summary>The Newton step below which a mode counts as found; by default the scorer's.</summary>
    public float? Tolerance { get; init; }

    public ResidualSink? Residuals { get; init; }
}
