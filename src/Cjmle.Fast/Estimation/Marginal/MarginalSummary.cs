using System.Collections.Immutable;
using Cjmle.Fast.Estimation;

namespace Cjmle.Fast;

/// <summary>What a marginal fit adds to a result.</summary>
public sealed record MarginalSummary
{
    internal MarginalSummary()
    {
    }

    /// <summary>The log-likelihood with the scores integrated out. No prior on the items is part of it.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>The standard error of <see cref="LogLikelihood"/> if the integrals were sampled; else null.</summary>
    public double? MonteCarloError { get; internal init; }

    /// <summary>The number of free parameters of the items and the population.</summary>
    public int Parameters { get; internal init; }

    /// <summary>−2ℓ + 2 × parameters.</summary>
    public double Aic => -2 * LogLikelihood + 2.0 * Parameters;

    /// <summary>−2ℓ + parameters × ln(the people with a response).</summary>
    public double Bic => -2 * LogLikelihood + Parameters * Math.Log(People);

    /// <summary>The rounds run from the chosen start.</summary>
    public int Rounds => Trace.Length;

    /// <summary>The number of thinly answered items that borrowed from a prior fitted to all items.</summary>
    public int ItemsWithPrior => Prior.Borrowers;

    /// <summary>The log-likelihood after each round, by that round's integrals.</summary>
    internal ImmutableArray<double> Trace { get; init; }

    internal long People { get; init; }

    /// <summary>How the last rounds integrated, in words.</summary>
    internal string Integration { get; init; } = "";

    /// <summary>In the fit's own coordinates.</summary>
    internal FittedItemPrior Prior { get; init; } = null!;

    /// <summary>The items whose likelihood has no maximum at finite parameters, or none that can be trusted.</summary>
    internal ImmutableArray<int> RunawayItems { get; init; }

    internal bool HasMergedFactors { get; init; }
}
