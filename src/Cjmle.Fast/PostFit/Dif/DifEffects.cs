using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Differences between groups' expected scores on an item, averaged over the people whom they touch.</summary>
internal sealed class DifEffects
{
    private readonly ItemFamily family;
    private readonly NodeRule rule;

    /// <summary>For each group, nodes × factors: where its people are.</summary>
    private readonly Matrix[] nodes;

    public DifEffects(FactorModel model, Background background, GroupSample[] groups)
    {
        (family, rule) = (model.Family, NodeRule.ForScoring(model.Factors));
        var standard = new Matrix(rule.Count, model.Factors, Array.ConvertAll(rule.Points!, point => (double)point));
        nodes = new Matrix[groups.Length];
        for (int group = 0; group < groups.Length; group++)
        {
            (Population own, Matrix coefficients) = (groups[group].Population, groups[group].Coefficients);
            Matrix explained = coefficients.Transposed().Times(background.Scatter).Times(coefficients);
            var whole = new Population([.. own.Mean], own.Covariance.Copy());
            MatrixMath.AddScaled(whole.Mean, 1, background.Centres.Times(coefficients).Row(group));
            MatrixMath.AddScaled(whole.Covariance.Values, 1 / background.Masses.Sum(), explained.Values);
            Rescaling.Scores(nodes[group] = standard.Copy(), whole.FromStandard(), WorkerPool.Inline);
        }
    }

    /// <summary>Of the group that differs most from the first one compared; NaN and −1 if there is none.</summary>
    public (double Signed, double Unsigned, int Group) Largest(ItemParameters?[] byGroup, int[] compared) =>
        compared.Skip(1).Where(group => byGroup[group] is not null)
            .Select(group => Of(byGroup[group]!, byGroup[compared[0]]!, group))
            .DefaultIfEmpty((Signed: double.NaN, Unsigned: double.NaN, Group: -1)).MaxBy(effect => effect.Unsigned);

    private (double Signed, double Unsigned, int Group) Of(ItemParameters own, ItemParameters baseline, int group)
    {
        double signed = 0, unsigned = 0;
        for (int node = 0; node < rule.Count; node++)
        {
            ReadOnlySpan<double> scores = nodes[group].Row(node);
            double gap = Math.Exp(rule.LogWeights![node]) * (family.Expectation(own, ItemFamily.Predictor(own, scores))
                - family.Expectation(baseline, ItemFamily.Predictor(baseline, scores)));
            (signed, unsigned) = (signed + gap, unsigned + Math.Abs(gap));
        }
        return (signed, unsigned, group);
    }
}
