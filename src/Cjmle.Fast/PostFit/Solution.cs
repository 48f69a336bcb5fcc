using System.Collections.Immutable;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>A model with its people's scores, and what fixed its coordinates.</summary>
/// <param name="Model">The items.</param>
/// <param name="Scores">People × factors; NaN for a person with no response.</param>
/// <param name="Parameters">What was estimated.</param>
/// <param name="ThinItems">The items that have no say in a rotation.</param>
internal sealed record Solution(
    FactorModel Model, Matrix Scores, ParameterMap Parameters, ImmutableArray<bool> ThinItems)
{
    /// <summary>Null unless the scores were integrated out.</summary>
    public MarginalSummary? Marginal { get; init; }

    /// <summary>
    /// Whether the scores are modes under the population's prior, and not maxima of the likelihood alone.
    /// </summary>
    public bool ScoresArePosteriorModes => Marginal is not null;

    /// <summary>What was estimated in the end: the zeros that a penalty chose are held.</summary>
    public ParameterMap Estimated => Parameters.Penalty is null
        ? Parameters
        : Parameters.WithZerosOf((item, factor) => Model.Items[item].Loadings[factor]);

    /// <summary>What the axes were rotated by.</summary>
    public RotationOptions Criterion { get; init; } = new() { Method = RotationMethod.None };

    /// <summary>Null if there was no rotation.</summary>
    public RotationSummary? Rotation { get; init; }

    /// <summary>The integration over these people, who are the fit's rows of these numbers, or else all.</summary>
    public NodeTask Integration(ItemRows items, ResponseMatrix people, int[]? rows, NodeRule rule, Machine machine)
    {
        var modes = new PersonRows(people.People, Model.Factors, machine.Pool);
        modes.CopyFrom(rows is null ? Scores : Scores.Pick(rows));
        return new NodeTask(
            items, modes, NormalPrior.Of(Model.Population, Model.Populations, people), rule,
            machine.Ranks.PeopleBefore(people.People))
        {
            Weights = people.Background?.Weights,
        };
    }
}
