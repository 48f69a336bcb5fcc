using System.Diagnostics;

namespace Cjmle.Fast.Estimation;

/// <summary>What only a marginal fit can be told.</summary>
internal sealed record MarginalSettings
{
    /// <summary>Rounds stop when less than Tolerance × parameters is left to gain. Null leaves it to the fit.</summary>
    public double? Tolerance { get; init; }

    public required int MaxRounds { get; init; }

    public required bool UsesItemPrior { get; init; }

    /// <summary>Whether the fit only has to predict responses, so that its rough legs will do.</summary>
    public bool IsRough { get; init; }
}

/// <summary>Marginal maximum likelihood under a normal population, started from the joint fit.</summary>
internal sealed class MarginalEstimator(MarginalSettings settings) : IEstimator
{
    public (double ForScore, double ForParameter) Memory(int factors) =>
        (16, 8 * (factors + 1 + 2 * MarginalState.Memory));

    public Estimate Run(
        FitProblem problem, Func<ResidualSvd> start, Checkpoint? checkpoint, IProgress<FitProgress>? progress)
    {
        long began = Stopwatch.GetTimestamp();
        var state = new MarginalState(problem, settings.UsesItemPrior);
        var fit = new MarginalFit(problem, settings, state, progress);
        var timings = new FitTimings();
        if (checkpoint?.Restore(state) == true)
        {
            fit.HoldChosenZeros();
        }
        else
        {
            Estimate joint = GeneralStart.IsNeeded(problem)
                ? GeneralStart.Run(problem, progress)
                : new JointEstimator().Run(problem, start, checkpoint, progress);
            timings = joint.Timings;
            fit.Start(joint);
        }

        Estimate estimate = new MarginalOutcome(problem, fit, state).Report(fit.Run(checkpoint), settings.IsRough);
        return estimate with { Timings = timings with { Refine = Stopwatch.GetElapsedTime(began) - timings.Total } };
    }
}
