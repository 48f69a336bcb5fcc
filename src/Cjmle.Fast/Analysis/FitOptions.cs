using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast;

/// <summary>What to fit, and how. Only <see cref="Factors"/> needs setting.</summary>
public sealed record FitOptions
{
    private const int UsualMaxSweeps = 1000;

    /// <summary>
    /// K, from 1 to 256. May be left at 0 when <see cref="Pattern"/> or <see cref="Anchors"/> settles it.
    /// </summary>
    public int Factors { get; init; }

    /// <summary>
    /// By default whichever is right for the data. While it is left so, <see cref="Refine"/> chooses if it is set, and
    /// setting <see cref="Tolerance"/> or <see cref="MaxSweeps"/> chooses the joint fit.
    /// </summary>
    public Estimator Estimator { get; init; }

    /// <summary>For a marginal fit. By default thinly answered items borrow from the others.</summary>
    public ItemPrior ItemPrior { get; init; }

    /// <summary>The link function. Logit by default.</summary>
    public Link Link { get; init; }

    /// <summary>Binary by default. The ordinal models take binary items as well.</summary>
    public ItemModel ItemModel { get; init; }

    /// <summary>Fixed guessing floors of binary items: one value for all, or one for each item. By default 0.</summary>
    public IReadOnlyList<double>? LowerAsymptotes { get; init; }

    /// <summary>
    /// Estimates a guessing floor for each binary item (the three-parameter model), by marginal likelihood. The floors'
    /// logits have a normal prior with a standard deviation of 0.4, about a mean that is estimated too.
    /// </summary>
    public bool EstimatesLowerAsymptotes { get; init; }

    /// <summary>
    /// Gives all binary or partial credit items one slope, which is estimated; with a <see cref="Pattern"/>, one for
    /// each factor. K is 1 unless a pattern or anchors say otherwise.
    /// </summary>
    public bool Rasch { get; init; }

    /// <summary>Fixed ceilings of binary items: one value for all, or one for each item. By default 1.</summary>
    public IReadOnlyList<double>? UpperAsymptotes { get; init; }

    /// <summary>
    /// By default geomin; and none with <see cref="Pattern"/>, <see cref="Anchors"/> or <see cref="L1"/>, which fix the
    /// axes.
    /// </summary>
    public RotationOptions? Rotation { get; init; }

    /// <summary>C &gt; 1 in sqrt(1 + |θ|²) ≤ C and sqrt(d² + |a|²) ≤ C. By default 5√K for a joint fit.</summary>
    public double? Bound { get; init; }

    /// <summary>
    /// Sweeps stop when one gains less than Tolerance × P in log-likelihood, P being the number of free parameters. By
    /// default max(0.02, 4P / (3 × responses)). At 0 the fit runs to the constrained maximum, which over-fits.
    /// Under <see cref="Estimator.Marginal"/>, rounds stop when less than Tolerance × P is left to gain.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// The most sweeps to run, by default 1000; under <see cref="Estimator.Marginal"/>, the most rounds. At 0 the
    /// result is the start.
    /// </summary>
    public int MaxSweeps
    {
        get => GivenMaxSweeps ?? UsualMaxSweeps;
        init => GivenMaxSweeps = value;
    }

    /// <summary>By default one for each core. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Seeds the rotation's starts, the folds and the draws of a marginal fit.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// True chooses the marginal estimator, and leaves <see cref="Tolerance"/> and <see cref="MaxSweeps"/> to the joint
    /// fit that starts it. Setting it to false chooses the joint estimator.
    /// </summary>
    public bool Refine
    {
        get => GivenRefine ?? false;
        init => GivenRefine = value;
    }

    /// <summary>Makes the fit confirmatory: loadings outside the pattern are exactly 0.</summary>
    public LoadingPattern? Pattern { get; init; }

    /// <summary>
    /// Holds the correlations of a <see cref="Pattern"/>'s factors at 0, by marginal likelihood. A bifactor pattern, in
    /// which every item loads on one general factor, is fitted so in any case.
    /// </summary>
    public bool Uncorrelated { get; init; }

    /// <summary>Items named in this model keep its parameters, which puts everything else on its scale.</summary>
    public FactorModel? Anchors { get; init; }

    /// <summary>
    /// λ ≥ 0: each item pays λ × (its responses) × Σ|a| in log-likelihood, which sets small loadings to 0.
    /// </summary>
    public double? L1 { get; init; }

    /// <summary>
    /// With <see cref="PersonData.Groups"/>, the one that has mean 0 and variances 1. By default the first in natural
    /// order.
    /// </summary>
    public string? ReferenceGroup { get; init; }

    /// <summary>A folder in which the state is saved between sweeps.</summary>
    public string? CheckpointDirectory { get; init; }

    /// <summary>
    /// Continues from <see cref="CheckpointDirectory"/>, which must come from the same data and options.
    /// </summary>
    public bool Resume { get; init; }

    internal int? GivenMaxSweeps { get; init; }

    internal bool? GivenRefine { get; init; }

    /// <summary>Whether the tolerance and the limit are those of the marginal rounds, and not of the sweeps.</summary>
    internal bool LimitsRounds => Estimator == Estimator.Marginal && !Refine;

    internal FitOptions ForSweeps => LimitsRounds ? this with { Tolerance = null, GivenMaxSweeps = null } : this;

    internal FitOptions ForRounds => LimitsRounds ? this : this with { Tolerance = null, GivenMaxSweeps = null };

    /// <summary>The same model, fitted marginally to convergence and left unrotated.</summary>
    internal FitOptions AsPlainMarginal => this with
    {
        Estimator = Estimator.Marginal,
        GivenRefine = null,
        GivenMaxSweeps = null,
        Tolerance = null,
        Bound = null,
        Rotation = new() { Method = RotationMethod.None },
        CheckpointDirectory = null,
        Resume = false,
    };

    /// <summary>The processes that share the people.</summary>
    internal RankGroup Ranks { get; init; } = RankGroup.Alone;

    /// <summary>Overrides the kernels that the processor and the environment would choose.</summary>
    internal KernelSet? Kernels { get; init; }

    /// <summary>Overrides the linear algebra that would be found.</summary>
    internal DenseAlgebra? Algebra { get; init; }

    /// <summary>Overrides the choice between packed tiles and sparse rows.</summary>
    internal bool? Packed { get; init; }

    internal int FactorCount =>
        Factors != 0 ? Factors : Pattern?.FactorNames.Length ?? Anchors?.Factors ?? (Rasch ? 1 : 0);

    /// <summary>With anchors, only if they are uncorrelated too.</summary>
    internal bool HasUncorrelatedFactors => FactorCount > 1
        && (Uncorrelated || (Pattern is { HasGeneralFactor: true } && Anchors?.AreFactorsUncorrelated != false));

    /// <summary>What only the marginal estimator can fit, in words; null if there is nothing.</summary>
    internal string? MarginalOnly => EstimatesLowerAsymptotes ? "guessing floors are estimated"
        : HasUncorrelatedFactors ? "the factors are held uncorrelated"
        : null;

    /// <summary>What fixes the axes, in words; null for an exploratory fit.</summary>
    internal string? Structure =>
        Anchors is not null ? "an anchor model"
        : Pattern is not null ? "a pattern"
        : L1 is not null ? "an L1 penalty"
        : Rasch ? "the Rasch model"
        : null;

    internal RotationOptions RotationOrDefault =>
        Rotation ?? new RotationOptions { Method = Structure is null ? RotationMethod.Geomin : RotationMethod.None };

    internal Machine On(WorkerPool pool) => new(pool, Ranks, Kernels ?? KernelSet.Current, Packed);
}
