using Cjmle.Fast.Kernels;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// λ Σ_j n_j Σ_k w_jk |a_jk| sd(θ_k). Charging the standardised loadings pins the scale: shrinking A and growing Θ
/// saves nothing. Since sd ≤ (variance / s + s) / 2 with equality at sd = s, a ridge on the scores bounds the
/// penalty from above, and a person step against that ridge cannot lower the objective.
/// </summary>
internal sealed class SparsityPenalty
{
    private const double SmallestDeviation = 1e-3;

    private readonly FitData data;
    private readonly ParameterMap map;
    private readonly ItemRows items;
    private readonly double strength;
    private readonly double[] prices;
    private readonly ScoreMoments? moments;
    private readonly NormalPrior ridge;

    /// <summary>Anchors fix the scale themselves, so with them the loadings are charged as they stand.</summary>
    public SparsityPenalty(FitData data, ParameterMap map, JointState state)
    {
        (this.data, this.map, items, strength) = (data, map, state.Items, map.Penalty!.Value);
        moments = map.Settles == Identification.AxesAndScale ? null : new ScoreMoments(data, state.Scores);
        (ridge, prices) = (new NormalPrior(map.Factors), new double[map.Factors]);
        FollowScores();
    }

    /// <summary>The w of a loading that had this size without the penalty, as in the adaptive lasso.</summary>
    public static double WeightOf(double loading) =>
        StatisticalConstants.Lasso.HalfWeightLoading
        / (StatisticalConstants.Lasso.HalfWeightLoading + Math.Abs(loading));

    public double Price(int item, int parameter) =>
        parameter < prices.Length ? prices[parameter] * map.Weight(item, parameter) * data.Counts.Total(item) : 0;

    /// <summary>Sets the prices from the scores as they now are.</summary>
    public void FollowScores()
    {
        moments?.Measure();
        for (int factor = 0; factor < prices.Length; factor++)
            prices[factor] = strength * Deviation(factor);
    }

    /// <summary>The penalty as the people see it.</summary>
    public NormalPrior Ridge()
    {
        for (int factor = 0; factor < moments?.Mean.Length; factor++)
        {
            double load = 0;
            foreach (int item in map.Moving)
                load += data.Counts.Total(item) * map.Weight(item, factor) * Math.Abs(items[item][factor]);
            ridge.Mean[factor] = (float)moments.Mean[factor];
            ridge.Precision[factor * (moments.Mean.Length + 1)] =
                (float)(strength * load / (Deviation(factor) * data.Counts.AnsweringPeople));
        }
        return ridge;
    }

    private double Deviation(int factor) =>
        moments is null ? 1 : Math.Max(Math.Sqrt(moments.Covariance[factor, factor]), SmallestDeviation);
}
