namespace Cjmle.Fast;

/// <summary>
/// λ Σ_j n_j Σ_k w_jk |a_jk| sd(θ_k). Charging the standardised loadings pins the scale: shrinking A and growing Θ
/// saves nothing. Since sd ≤ (variance / s + s) / 2 with equality at sd = s, a ridge on the scores bounds the
/// penalty from above, and a person step against that ridge cannot lower the objective.
/// </summary>
internal sealed class SparsityPenalty
{
    private const double HalfWeightLoading = 0.1;
    private const double SmallestDeviation = 1e-3;

    private readonly FitData data;
    private readonly ItemRules rules;
    private readonly FitState state;
    private readonly double strength;
    private readonly ScoreMoments? moments;
    private readonly NormalPrior ridge;

    /// <summary>Anchors fix the scale themselves, so with them the loadings are charged as they stand.</summary>
    public SparsityPenalty(FitData data, ItemRules rules, FitState state, double strength, bool isAnchored)
    {
        (this.data, this.rules, this.state, this.strength) = (data, rules, state, strength);
        moments = isAnchored ? null : new ScoreMoments(data, state.Scores);
        ridge = new NormalPrior(state.Scores.Factors);
        rules.Penalties = new double[state.Scores.Factors];
        rules.PenaltyWeights = state.PenaltyWeights;
        FollowScores();
    }

    /// <summary>
    /// Sets w from the rotated exploratory loadings, as in the adaptive lasso. With equal weights the shrinkage
    /// of large loadings tilts the factors, and the tilt shows up as small loadings that should be 0.
    /// </summary>
    public static void Weigh(FitState state)
    {
        int factors = state.Scores.Factors;
        for (int at = 0; at < state.PenaltyWeights.Length; at++)
            state.PenaltyWeights[at] = HalfWeightLoading / (HalfWeightLoading + Math.Abs(state.Items[at / factors][at % factors]));
    }

    /// <summary>Sets the items' penalties from the scores as they now are.</summary>
    public void FollowScores()
    {
        moments?.Measure();
        for (int factor = 0; factor < rules.Penalties!.Length; factor++)
            rules.Penalties[factor] = strength * Deviation(factor);
    }

    /// <summary>The penalty as the people see it.</summary>
    public NormalPrior Ridge()
    {
        for (int factor = 0; factor < moments?.Mean.Length; factor++)
        {
            double load = 0;
            foreach (int item in rules.Moving)
                load += data.Census.Total(item) * state.PenaltyWeights[item * moments.Mean.Length + factor] * Math.Abs(state.Items[item][factor]);
            ridge.Mean[factor] = (float)moments.Mean[factor];
            ridge.Precision[factor * (moments.Mean.Length + 1)] = (float)(strength * load / (Deviation(factor) * data.Census.AnsweringPeople));
        }
        return ridge;
    }

    private double Deviation(int factor) => moments is null ? 1 : Math.Max(Math.Sqrt(moments.Covariance[factor, factor]), SmallestDeviation);
}
