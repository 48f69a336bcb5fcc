namespace Cjmle.Fast;

/// <summary>How to rotate.</summary>
public sealed record RotationOptions
{
    internal const int MostStarts = 100_000;

    /// <summary>The criterion. Geomin by default.</summary>
    public RotationMethod Method { get; init; }

    /// <summary>Geomin's δ &gt; 0, and the bifactor rotation's.</summary>
    public double GeominDelta { get; init; } = 0.01;

    /// <summary>Items × factors loadings to approach, in item order, with NaN in free cells.</summary>
    public Matrix? Target { get; init; }

    /// <summary>The seeded random starts tried beside the identity.</summary>
    public int RandomStarts { get; init; } = 30;

    internal void Validate(int items, int factors)
    {
        if (!Enum.IsDefined(Method))
            throw InvalidInputException.Of($"{Method} is not a rotation.");
        if (!(GeominDelta > 0 && double.IsFinite(GeominDelta)))
            throw InvalidInputException.Of($"Geomin's delta must be a positive number, not {GeominDelta}.");
        if (RandomStarts is < 0 or > MostStarts)
        {
            throw InvalidInputException.Of(
                $"The number of random starts must be from 0 to {MostStarts}, not {RandomStarts}.");
        }
        if (Method == RotationMethod.Bifactor && factors < 3)
        {
            throw InvalidInputException.Of(
                $"The bifactor rotation needs a general factor and at least two others, and K is {factors}.");
        }

        if (Method == RotationMethod.Target != Target is not null)
            throw new InvalidInputException("Target rotation and a target matrix go together: give both or neither.");
        if (Target is null)
            return;
        if (Target.Rows != items || Target.Columns != factors)
        {
            throw InvalidInputException.Of(
                $"The target is {Target.Rows} × {Target.Columns}, but there are {items} items and {factors} factors.");
        }
        if (Target.Values.Any(double.IsInfinity) || Target.Values.All(double.IsNaN))
        {
            throw new InvalidInputException(
                "The target needs at least one fixed cell, and every fixed cell must be finite.");
        }
    }
}
