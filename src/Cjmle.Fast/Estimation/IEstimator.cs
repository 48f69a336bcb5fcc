using System.Collections.Immutable;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Estimation;

/// <summary>A way to estimate items, scores and their population. It keeps nothing between fits.</summary>
internal interface IEstimator
{
    /// <summary>The bytes that it needs for each person's score and each item's parameter, at the least.</summary>
    (double ForScore, double ForParameter) Memory(int factors);

    /// <summary>Continues from the checkpoint if that holds a state, and otherwise begins from the start.</summary>
    Estimate Run(FitProblem problem, Func<ResidualSvd> start, Checkpoint? checkpoint, IProgress<FitProgress>? progress);
}

/// <summary>What to estimate.</summary>
/// <param name="Data">The responses.</param>
/// <param name="Parameters">Which parameters are free.</param>
/// <param name="SimplestAxes">
/// From loadings to the linear map of the scores that makes them simplest. A penalty starts there.
/// </param>
internal sealed record FitProblem(FitData Data, ParameterMap Parameters, Func<Matrix, Matrix> SimplestAxes)
{
    public int Factors => Parameters.Factors;

    /// <summary>C, if the user gave one.</summary>
    public double? Bound { get; init; }

    /// <summary>Joint sweeps stop when gain &lt; Tolerance × parameters. Null leaves it to the estimator.</summary>
    public double? Tolerance { get; init; }

    public required int MaxSweeps { get; init; }

    public required long Seed { get; init; }

    /// <summary>The rows in double precision; anchors exactly as they were given.</summary>
    public ItemParameters[] ItemsOf(ItemRows rows, ParameterMap map)
    {
        var items = new ItemParameters[rows.Rows];
        for (int item = 0; item < items.Length; item++)
        {
            items[item] = map.Settles == Identification.AxesAndScale && Data.IsAnchor(item)
                ? Data.Items[item]
                : rows.Get(item, Data.Items[item]);
        }
        return items;
    }
}

/// <summary>A finished fit in its own coordinates.</summary>
internal sealed record Estimate(ItemParameters[] Items, PersonRows Scores, Population Population)
{
    /// <summary>Of the responses, at the items and the scores.</summary>
    public required double LogLikelihood { get; init; }

    /// <summary>
    /// Null unless the scores were integrated out. They are then modes under the population's prior, and not maxima of
    /// the likelihood alone.
    /// </summary>
    public MarginalSummary? Marginal { get; init; }

    /// <summary>With groups or covariates. <see cref="Population"/> is then the reference group's.</summary>
    public PopulationModel? Populations { get; init; }

    /// <summary>Of the joint sweeps.</summary>
    public required ImmutableArray<double> Trace { get; init; }

    public required StopReason StopReason { get; init; }

    public required double Tolerance { get; init; }

    public required double Bound { get; init; }

    public required (long People, int Items) OnBound { get; init; }

    public required FitTimings Timings { get; init; }
}
