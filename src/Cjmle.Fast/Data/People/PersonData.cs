using Cjmle.Fast.Data;

namespace Cjmle.Fast;

/// <summary>
/// What is known about people besides their responses. Each list has one value for each row. Give it to
/// <see cref="ResponseMatrix.With"/> for a fit, or to a scorer.
/// </summary>
public sealed record PersonData
{
    /// <summary>Each person's group. Every group gets a mean and a covariance of its own.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>What the groups are, such as "grade". A model keeps it, to find that column in a new file.</summary>
    public string GroupColumn { get; init; } = "group";

    /// <summary>The predictors of a latent regression.</summary>
    public IReadOnlyList<Covariate> Covariates { get; init; } = [];

    /// <summary>Survey weights, at least 0. Only their ratios matter.</summary>
    public IReadOnlyList<double>? Weights { get; init; }

    /// <summary>How many people each row stands for. The fit is that of the table with each row repeated.</summary>
    public IReadOnlyList<int>? Counts { get; init; }

    /// <summary>Whether people differ in the population that they come from.</summary>
    internal bool HasPopulations => Groups is not null || Covariates.Count > 0;

    internal void CheckRows(int rows)
    {
        if (Covariates is null || Covariates.Contains(null))
            throw new InvalidInputException("A covariate is null.");
        if (Covariates.CountBy(one => one.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new InvalidInputException($"Covariate '{repeated}' is given twice.");
        foreach ((string what, int? count) in (IEnumerable<(string, int?)>)[
            ("groups", Groups?.Count), ("weights", Weights?.Count), ("counts", Counts?.Count),
            .. Covariates.Select(one => ($"values of covariate '{one.Name}'", (int?)one.Count)),
        ])
        {
            if (count is not null && count != rows)
                throw InvalidInputException.Of($"There are {count} {what} for {rows} people.");
        }
    }

    /// <summary>These rows, each counted once.</summary>
    internal PersonData Pick(int[] rows) => this with
    {
        Groups = PickedList.Of(Groups, rows),
        Covariates = [.. Covariates.Select(covariate => covariate.Pick(rows))],
        Weights = PickedList.Of(Weights, rows),
        Counts = null,
    };
}
