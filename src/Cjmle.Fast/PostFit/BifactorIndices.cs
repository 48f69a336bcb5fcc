using Cjmle.Fast.Estimation;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast;

/// <summary>
/// How far a bifactor model's items measure one thing. The omegas are those of the sum of the items' latent responses,
/// with reversed items turned round.
/// </summary>
public sealed class BifactorIndices
{
    private BifactorIndices() { }

    /// <summary>The position of the general factor.</summary>
    public int GeneralFactor { get; private init; }

    /// <summary>The share of the sum's variance that is the general factor's.</summary>
    public double OmegaHierarchical { get; private init; }

    /// <summary>The share that is any factor's.</summary>
    public double OmegaTotal { get; private init; }

    /// <summary>The general factor's share of the variance that all factors explain in the items.</summary>
    public double ExplainedCommonVariance { get; private init; }

    /// <summary>
    /// Null unless the factors are uncorrelated, and one of them is general by pattern or by rotation.
    /// </summary>
    internal static BifactorIndices? Of(Solution fit, StandardisedLoadings standardised)
    {
        (ParameterMap map, Matrix loadings) = (fit.Parameters, standardised.Loadings);
        int[] items = [.. Enumerable.Range(0, loadings.Rows).Where(item => fit.Model.Items[item].IsEstimated)];
        IEnumerable<int> factors = Enumerable.Range(0, map.Factors);
        int general = fit.Model.Rotation == RotationMethod.Bifactor ? 0
            : !map.IsUncorrelated ? -1
            : factors.FirstOrDefault(
                factor => items.All(item => loadings[item, factor] != 0 || standardised.Communalities[item] == 0), -1);
        if (general < 0)
            return null;
        double[] ofSum =
        [
            .. factors.Select(factor =>
                Math.Pow(items.Sum(item => loadings[item, factor] * (loadings[item, general] < 0 ? -1 : 1)), 2)),
        ];
        double total = ofSum.Sum() + items.Sum(item => 1 - standardised.Communalities[item]);
        return new()
        {
            GeneralFactor = general,
            OmegaHierarchical = ofSum[general] / total,
            OmegaTotal = ofSum.Sum() / total,
            ExplainedCommonVariance = standardised.Explained[general] / standardised.Explained.Sum(),
        };
    }
}
