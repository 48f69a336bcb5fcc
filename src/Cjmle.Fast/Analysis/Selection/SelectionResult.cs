using System.Collections.Immutable;

namespace Cjmle.Fast;

/// <summary>The cross-validation curve over a range of K.</summary>
public sealed class SelectionResult
{
    internal SelectionResult(ImmutableArray<SelectionCandidate> candidates, ImmutableArray<FitWarning> warnings) =>
        (Candidates, Warnings) = (candidates, warnings);

    /// <summary>One for each K tried, rising.</summary>
    public ImmutableArray<SelectionCandidate> Candidates { get; }

    /// <summary>The K with the smallest cross-validation error.</summary>
    public int Best => Candidates.MinBy(candidate => candidate.Error)!.Factors;

    /// <summary>The K with the smallest joint information criterion; null where that is undefined.</summary>
    public int? BestByJic =>
        Candidates.Where(candidate => candidate.Jic is not null).MinBy(candidate => candidate.Jic)?.Factors;

    /// <summary>The K with the smallest BIC, which is 0 if no factor has; null under the joint estimator.</summary>
    public int? BestByBic => Candidates.MinBy(candidate => candidate.Bic) is { Bic: double bic } best
        ? NoFactorBic <= bic ? 0 : best.Factors
        : null;

    /// <summary>The estimator of every candidate: the one that a fit with the largest K would use.</summary>
    public Estimator Estimator { get; internal init; }

    /// <summary>The cross-validation error with no factor, each response being predicted by its item's mean.</summary>
    public double NoFactorError { get; internal init; }

    /// <summary>The BIC with no factor; null under the joint estimator.</summary>
    public double? NoFactorBic { get; internal init; }

    internal string EstimatorReason { get; init; } = "";

    /// <summary>Whether a K outside the range might be better still.</summary>
    public bool BestIsAtEdge => Best == Candidates[^1].Factors || (Best > 1 && Best == Candidates[0].Factors);

    /// <summary>Reasons to read the result with care.</summary>
    public ImmutableArray<FitWarning> Warnings { get; }
}

/// <summary>One K on the curve.</summary>
public sealed class SelectionCandidate
{
    internal SelectionCandidate(int factors, double error, ImmutableArray<double> foldErrors, double? jic) =>
        (Factors, Error, FoldErrors, Jic) = (factors, error, foldErrors, jic);

    /// <summary>K.</summary>
    public int Factors { get; }

    /// <summary>The mean over all held-out responses of (response − its expectation)².</summary>
    public double Error { get; }

    /// <summary>The same mean within each fold.</summary>
    public ImmutableArray<double> FoldErrors { get; }

    /// <summary>The standard deviation of <see cref="FoldErrors"/>.</summary>
    public double Spread => Deviation(FoldErrors);

    /// <summary>−2ℓ + K max(N, J) ln(n / max(N, J)); null when n ≤ max(N, J).</summary>
    public double? Jic { get; }

    /// <summary>That of the marginal fit to all responses; null under the joint estimator.</summary>
    public double? Bic { get; internal init; }

    internal static double Deviation(IReadOnlyList<double> values)
    {
        double mean = values.Average();
        return Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1));
    }
}
