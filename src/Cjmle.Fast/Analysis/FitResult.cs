using System.Collections.Immutable;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast;

/// <summary>A fitted model, its people's scores, and how the fit went. Immutable.</summary>
public sealed record FitResult
{
    internal FitResult()
    {
    }

    /// <summary>The item parameters and their scale.</summary>
    public FactorModel Model => Solution.Model;

    /// <summary>People × factors, in input order; NaN for a person with no response.</summary>
    public Matrix Scores => Solution.Scores;

    /// <summary>The people's ids, one for each row of <see cref="Scores"/>.</summary>
    public IReadOnlyList<string> PersonIds { get; internal init; } = [];

    /// <summary>The number of people in the data.</summary>
    public long People { get; internal init; }

    /// <summary>The number of observed responses.</summary>
    public long Responses { get; internal init; }

    /// <summary>The log-likelihood of the responses at <see cref="Model"/> and <see cref="Scores"/>.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>The estimator that ran: joint or marginal.</summary>
    public Estimator Estimator => Marginal is null ? Estimator.Joint : Estimator.Marginal;

    /// <summary>Why that one, as a clause to follow "because".</summary>
    public string EstimatorReason { get; internal init; } = "";

    /// <summary>The marginal log-likelihood, AIC and BIC; null for a joint fit.</summary>
    public MarginalSummary? Marginal => Solution.Marginal;

    /// <summary>
    /// The log-likelihood (less the L1 penalty, if any) at the start and after each joint sweep. A marginal fit starts
    /// where they end.
    /// </summary>
    public ImmutableArray<double> Trace { get; internal init; }

    /// <summary>The number of joint sweeps run.</summary>
    public int Sweeps => Trace.Length - 1;

    /// <summary>Why the sweeps, or the rounds of a marginal fit, ended.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>The tolerance that applied to the joint sweeps.</summary>
    public double Tolerance { get; internal init; }

    /// <summary>The options given.</summary>
    public FitOptions Options { get; internal init; } = null!;

    /// <summary>
    /// Items × factors, on the scale of correlations with the latent response; NaN for an unanswered item.
    /// </summary>
    public Matrix StandardizedLoadings { get; internal init; } = null!;

    /// <summary>For each item, the share of its latent response's variance that the factors explain.</summary>
    public ImmutableArray<double> Communalities { get; internal init; }

    /// <summary>
    /// For each factor, its share of all items' latent variance. The shares sum to the mean communality.
    /// </summary>
    public ImmutableArray<double> VarianceExplained { get; internal init; }

    /// <summary>Omega and the explained common variance; null without a bifactor pattern or rotation.</summary>
    public BifactorIndices? Bifactor { get; internal init; }

    /// <summary>How the rotation went; null when there was none.</summary>
    public RotationSummary? Rotation => Solution.Rotation;

    /// <summary>The number of people whose scores sit on the bound.</summary>
    public long PeopleOnBound { get; internal init; }

    /// <summary>The number of items whose parameters sit on the bound.</summary>
    public int ItemsOnBound { get; internal init; }

    /// <summary>Reasons to read the result with care.</summary>
    public ImmutableArray<FitWarning> Warnings { get; internal init; }

    /// <summary>The kernel that ran: avx512, avx2 or portable.</summary>
    public string Kernel { get; internal init; } = "";

    /// <summary>The linear algebra that ran: mkl, openblas or managed.</summary>
    public string LinearAlgebra { get; internal init; } = "";

    /// <summary>Where the time went.</summary>
    public FitTimings Timings { get; internal init; } = null!;

    internal Solution Solution { get; init; } = null!;

    /// <summary>See <see cref="ResponseCounts.Checksum"/>.</summary>
    internal ulong Checksum { get; init; }

    /// <summary>See <see cref="Analysis.DataPrint"/>. Only a marginal fit, which can be compared, has one.</summary>
    internal string DataPrint { get; init; } = "";

    internal bool IsWeighted { get; init; }

    /// <summary>
    /// The same fit under another rotation. Nothing is estimated again, and every fitted probability stays the same.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// The options are wrong, or a pattern, anchors or a penalty fix the axes.
    /// </exception>
    public FitResult Rotate(RotationOptions rotation, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(rotation);
        FitOptions options = Options with { Rotation = rotation };
        OptionCheck.Check(options);
        rotation.Validate(Model.Items.Length, Model.Factors);
        using var pool = WorkerPool.Rent(options.Threads, cancellation);
        return (this with { Options = options, Solution = Solution with { Scores = Scores.Copy() } })
            .Standardised(Model.Population, pool);
    }

    /// <summary>
    /// The result on the scale that users read, given its population as it stands. The scores are changed in place.
    /// </summary>
    internal FitResult Standardised(Population population, WorkerPool pool)
    {
        Solution solution = Standardisation.Apply(Solution, population, Options.RotationOrDefault, Options.Seed, pool);
        StandardisedLoadings standardised = StandardisedLoadings.Of(solution.Model);
        return this with
        {
            Solution = solution,
            StandardizedLoadings = standardised.Loadings,
            Communalities = ImmutableArray.Create(standardised.Communalities),
            VarianceExplained = ImmutableArray.Create(standardised.Explained),
            Bifactor = BifactorIndices.Of(solution, standardised),
            Warnings = FitWarnings.WithRotation(Warnings, solution.Rotation),
        };
    }
}
