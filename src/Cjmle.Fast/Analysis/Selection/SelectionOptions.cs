namespace Cjmle.Fast;

/// <summary>The range of K to compare, and how each is fitted.</summary>
public sealed record SelectionOptions
{
    /// <summary>The smallest K.</summary>
    public int MinFactors { get; init; } = 1;

    /// <summary>The largest K.</summary>
    public required int MaxFactors { get; init; }

    /// <summary>The number of folds that the responses are split into, from 2 to 100.</summary>
    public int Folds { get; init; } = StatisticalConstants.Choosing.Folds;

    /// <summary>How each candidate is fitted. Its factors, rotation and checkpoint are not used.</summary>
    public FitOptions Fit { get; init; } = new();
}
