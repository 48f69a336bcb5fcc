using Cjmle.Fast.Numerics;

namespace Cjmle.Fast;

/// <summary>A χ² test. Without degrees of freedom there is none, and its numbers are NaN.</summary>
public sealed class ChiSquareTest
{
    internal ChiSquareTest(double statistic, int degrees) =>
        (Statistic, DegreesOfFreedom) = degrees > 0 ? (statistic, degrees) : (double.NaN, 0);

    /// <summary>The statistic.</summary>
    public double Statistic { get; }

    /// <summary>Its degrees of freedom.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>The chance of one at least as large, if the model holds.</summary>
    public double P => ChiSquare.Tail(Statistic, DegreesOfFreedom);

    internal static ChiSquareTest None { get; } = new(0, 0);
}

/// <summary>
/// How well a model gives back the items' margins and their pairwise associations. NaN marks no value.
/// </summary>
public sealed class OverallFit
{
    internal OverallFit() { }

    /// <summary>Maydeu-Olivares and Joe's M2; for rating scales, Cai and Monroe's C2.</summary>
    public ChiSquareTest M2 { get; internal init; } = ChiSquareTest.None;

    /// <summary>Why there is no <see cref="M2"/>, as a clause to follow "because"; null if there is one.</summary>
    public string? Omission { get; internal init; }

    /// <summary>
    /// The root mean square error of approximation: the misfit for each degree of freedom and person.
    /// </summary>
    public double Rmsea { get; internal init; } = double.NaN;

    /// <summary>The lower end of its 90% interval.</summary>
    public double RmseaLow { get; internal init; } = double.NaN;

    /// <summary>The upper end.</summary>
    public double RmseaHigh { get; internal init; } = double.NaN;

    /// <summary>The comparative fit index, against independent items.</summary>
    public double Cfi { get; internal init; } = double.NaN;

    /// <summary>Tucker and Lewis's index, against independent items.</summary>
    public double Tli { get; internal init; } = double.NaN;

    /// <summary>The root mean square difference between the items' observed and expected correlations.</summary>
    public double Srmsr { get; internal init; } = double.NaN;

    /// <summary>The items whose pairs it rests on: all that were answered, or on large data a random sample.</summary>
    public int SrmsrItems { get; internal init; }
}
