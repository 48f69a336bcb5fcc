using System.Diagnostics;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Estimation;

/// <summary>The joint fit, followed by a <see cref="Refinement"/>.</summary>
internal sealed class RefinedEstimator : IEstimator
{
    public (double ForScore, double ForParameter) Memory(int factors) => (16, 4 * (factors + 1));

    public Estimate Run(
        FitProblem problem, Func<ResidualSvd> start, Checkpoint? checkpoint, IProgress<FitProgress>? progress)
    {
        const int Rounds = StatisticalConstants.Refining.Rounds;
        var state = new JointState(problem, keepsDraws: true);
        var fit = new JointFit(problem, state, checkpoint, progress);
        FitTimings timings = fit.Run(start);

        long began = Stopwatch.GetTimestamp();
        state.Stage = FitStage.Refining;
        var refinement = new Refinement(problem, fit);
        while (state.Round < Rounds)
        {
            progress?.Report(new FitProgress(FitPhase.Refine, state.Round, Rounds, double.NaN));
            refinement.Round();
            checkpoint?.Save(state);
        }
        Population population = refinement.Finish();
        return fit.Result(timings with { Refine = Stopwatch.GetElapsedTime(began) }, population) with
        {
            ScoresArePosteriorModes = true,
        };
    }
}
