namespace Cjmle.Fast;

/// <summary>
/// Stochastic EM for the marginal likelihood: draw each person from their posterior, take a Newton step for each
/// item, and average the later rounds. The prior follows the draws' mean and covariance, which is the same as
/// standardising every round but needs no change of coordinates, so it serves patterns and anchors too.
/// </summary>
internal sealed class Refinement(FitData data, FitState state, PersonPass people, ItemStep itemStep, ItemRules rules, long seed)
{
    public const int Rounds = 36;
    private const int FullStepRounds = 10;
    private const int BurnIn = 12;

    /// <summary>A full step fits each draw's noise, which inflates loadings once more. Short steps pool several draws.</summary>
    private const double LaterStepShare = 0.25;

    /// <summary>Of a weak normal prior on loadings. It offsets the outward bias of items with few responses, and fades with many.</summary>
    private const double LoadingVariance = 4;

    private readonly ScoreMoments moments = new ScoreMoments(data, state.Scores).Measure();

    public void Round()
    {
        if (state.Round == 0)
            state.Modes!.CopyFrom(state.Scores);
        people.Run(new PersonTask(PersonAction.Draw, state.Items, state.Scores)
        {
            Output = state.Modes,
            Prior = NormalPrior.Of(moments.Covariance, moments.Mean),
            Seed = seed,
            Round = state.Round,
            PeopleBefore = data.Census.PeopleBefore,
        });
        rules.Ridge = new Matrix(moments.Mean.Length, moments.Mean.Length, Array.ConvertAll(moments.Covariance.Values, value => value / LoadingVariance));
        itemStep.ByNewton(state.Round < FullStepRounds ? 1 : LaterStepShare);
        moments.Measure();
        if (++state.Round <= BurnIn)
            return;

        int at = 0;
        for (int item = 0; item < state.Items.Rows; item++)
        {
            foreach (float parameter in state.Items[item][..state.Items.Shape.Parameters])
                state.RoundSums[at++] += parameter;
        }
        MatrixMath.AddScaled(state.RoundSums.AsSpan(at), 1, [.. moments.Mean, .. moments.Covariance.Values]);
    }

    /// <summary>Sets the items to their averages and the scores to the posterior modes, and returns the population's mean and covariance.</summary>
    public (double[] Mean, Matrix Covariance) Finish()
    {
        double[] averages = Array.ConvertAll(state.RoundSums, sum => sum / (Rounds - BurnIn));
        int at = 0, factors = state.Scores.Factors;
        for (int item = 0; item < state.Items.Rows; item++)
        {
            foreach (ref float parameter in state.Items[item][..state.Items.Shape.Parameters])
                parameter = (float)averages[at++];
        }
        (double[] mean, var covariance) = (averages[at..(at + factors)], new Matrix(factors, factors, averages[(at + factors)..]));
        state.Scores.CopyFrom(state.Modes!);
        people.Run(new PersonTask(PersonAction.Maximise, state.Items, state.Scores) { Prior = NormalPrior.Of(covariance, mean) });
        return (mean, covariance);
    }
}
