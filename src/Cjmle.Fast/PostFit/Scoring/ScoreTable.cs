using System.Collections.Immutable;

namespace Cjmle.Fast;

/// <summary>The scores of a <see cref="ResponseMatrix"/>: one row for each person, in input order. Immutable.</summary>
public sealed class ScoreTable
{
    internal ScoreTable()
    {
    }

    /// <summary>The people's ids.</summary>
    public IReadOnlyList<string> PersonIds { get; internal init; } = [];

    /// <summary>People × factors; NaN for a person with no response.</summary>
    public Matrix Scores { get; internal init; } = null!;

    /// <summary>
    /// People × factors; NaN for a person with no response, and +∞ where the responses do not determine a factor.
    /// </summary>
    public Matrix StandardErrors { get; internal init; } = null!;

    /// <summary>What scoring made of each person.</summary>
    public ImmutableArray<ScoreStatus> Statuses { get; internal init; }

    /// <summary>The columns that are not items of the model. Their responses were passed over.</summary>
    public ImmutableArray<string> UnknownItems { get; internal init; }

    /// <summary>
    /// The columns that the model lists without parameters, as nobody answered them in the fit. Their responses were
    /// passed over.
    /// </summary>
    public ImmutableArray<string> UnestimatedItems { get; internal init; }

    /// <summary>
    /// The items that got a point of the scale which nobody gave them in the fit. It was scored as its neighbour.
    /// </summary>
    public ImmutableArray<string> MergedItems { get; internal init; }
}
