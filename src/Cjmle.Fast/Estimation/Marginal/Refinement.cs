using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Stochastic EM for the marginal likelihood: draw each person from their posterior, take a Newton step for each
/// item, and average the later rounds. The prior follows the draws' mean and covariance, which is the same as
/// standardising every round but needs no change of coordinates, so it serves patterns and anchors too.
/// </summary>
internal sealed class Refinement(FitProblem problem, JointFit fit)
{
    private readonly JointState state = fit.State;
    private readonly PersonPass people = fit.People;
    private readonly ScoreMoments moments = new ScoreMoments(problem.Data, fit.State.Scores).Measure();

    /// <summary>A penalty has chosen the zeros; the other loadings are refined without its shrinkage.</summary>
    private readonly ItemObjective objective = new(
        problem.Data,
        problem.Parameters.Penalty is null
            ? problem.Parameters
            : problem.Parameters.WithZerosOf((item, factor) => fit.State.Items[item][factor]),
        fit.Bound);

    public void Round()
    {
        if (state.Round == 0)
            state.Modes!.CopyFrom(state.Scores);
        people.Run(new PersonTask(PersonAction.Draw, state.Items, state.Scores)
        {
            Output = state.Modes,
            Prior = NormalPrior.Of(moments.Population),
            Seed = problem.Seed,
            Round = state.Round,
            PeopleBefore = problem.Data.Counts.PeopleBefore,
        });
        var ridge = new Matrix(moments.Mean.Length, moments.Mean.Length, Array.ConvertAll(
            moments.Covariance.Values, value => value / StatisticalConstants.Refining.LoadingVariance));
        fit.ItemStep.ByNewton(
            objective with { Ridge = ridge },
            state.Round < StatisticalConstants.Refining.FullStepRounds
                ? 1
                : StatisticalConstants.Refining.LaterStepShare);
        moments.Measure();
        if (++state.Round <= StatisticalConstants.Refining.BurnIn)
            return;

        int at = 0;
        for (int item = 0; item < state.Items.Rows; item++)
        {
            foreach (float parameter in state.Items[item][..state.Items.Shape.Parameters])
                state.RoundSums[at++] += parameter;
        }
        MatrixMath.AddScaled(state.RoundSums.AsSpan(at), 1, [.. moments.Mean, .. moments.Covariance.Values]);
    }

    /// <summary>
    /// Sets the items to their averages and the scores to the posterior modes, and returns the population.
    /// </summary>
    public Population Finish()
    {
        double[] averages = Array.ConvertAll(state.RoundSums, sum =>
            sum / (StatisticalConstants.Refining.Rounds - StatisticalConstants.Refining.BurnIn));
        int at = 0, factors = state.Scores.Factors;
        for (int item = 0; item < state.Items.Rows; item++)
        {
            foreach (ref float parameter in state.Items[item][..state.Items.Shape.Parameters])
                parameter = (float)averages[at++];
        }
        var population = new Population(
            averages[at..(at + factors)], new Matrix(factors, factors, averages[(at + factors)..]));
        state.Scores.CopyFrom(state.Modes!);
        people.Run(
            new PersonTask(PersonAction.Maximise, state.Items, state.Scores) { Prior = NormalPrior.Of(population) });
        return population;
    }
}
