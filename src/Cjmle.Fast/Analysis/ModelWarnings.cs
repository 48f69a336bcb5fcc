using Cjmle.Fast.Estimation;

namespace Cjmle.Fast.Analysis;

/// <summary>The warnings that say the data cannot carry the model.</summary>
internal static class ModelWarnings
{
    public static IEnumerable<FitWarning> Of(FitData data, FitResult fit)
    {
        ParameterMap map = fit.Solution.Parameters;
        int items = data.Counts.AnsweredItems, factors = map.Factors;
        if (map.Settles != Identification.AxesAndScale && map.Penalty is null && HasTooFewPairs(map))
        {
            yield return new(
                "not-identified",
                $"The model is not identified: {items} items cannot determine "
                + $"{(factors == 1 ? "a factor" : $"{factors} factors")}, so other loadings fit just as well.",
                factors == 1 ? "A factor needs at least 3 items." : "Use fewer factors, or more items.");
        }
        else if (map is { IsUncorrelated: true, IsTied: false, Settles: Identification.Axes }
            && Enumerable.Range(0, factors).FirstOrDefault(factor => map.ItemsOf(factor) < 3, -1) is >= 0 and int thin)
        {
            yield return new(
                "not-identified",
                $"The model is not identified: factor '{fit.Model.FactorNames[thin]}' has two items and correlates "
                + $"with nothing, so only the product of their loadings is known.",
                "Give it a third item, or do not interpret those two loadings.");
        }
        else if (!IsSupported(data, fit))
        {
            yield return NoFactor("The model fits hardly better than it would fit independent items");
        }

        if (fit.Marginal is not { } marginal)
            yield break;
        if (fit.StopReason != StopReason.Tolerance)
        {
            string cause = fit.StopReason == StopReason.Stalled ? "stopped gaining" : "reached its limit";
            yield return new(
                "not-converged",
                $"The marginal fit had not converged after {marginal.Rounds} rounds, when it {cause}.",
                fit.Options.ForRounds.GivenMaxSweeps is null || fit.StopReason == StopReason.Stalled
                    ? "The data may not determine so many factors; try fewer."
                    : "Raise the sweep limit.");
        }

        if (!marginal.RunawayItems.IsEmpty)
        {
            yield return new(
                "runaway-items",
                $"The estimates of {FitWarnings.Listed(data, marginal.RunawayItems)} grow without limit, "
                + $"so their size means little.",
                "Look for items that repeat one another or that everyone answered alike, or use fewer factors.");
        }

        if (marginal.HasMergedFactors)
        {
            yield return new(
                "merged-factors",
                $"The factors' correlations are nearly singular: the data do not tell all {factors} apart.",
                "Merge the factors that correlate most, or collect more responses.");
        }

        if (map.Penalty is not null && data.Design.IsRouted)
        {
            yield return new(
                "routed-design",
                $"The penalty chose its zeros in a joint fit, which can be far from the truth "
                + $"when the items that people were given depend on their responses.",
                "Fit without the penalty, and give the zeros as a pattern.");
        }
    }

    public static FitWarning NoFactor(string evidence) => new(
        "no-factor", $"{evidence}, so no factor is supported.",
        "Do not interpret the loadings or the scores. Check the items' coding, and that each row is one person.");

    /// <summary>Whether there are more loadings and correlations to find than pairs of items (Ledermann).</summary>
    private static bool HasTooFewPairs(ParameterMap map)
    {
        double unknowns = map.Estimated - map.Moving.Sum(item => map.Unknowns(item) - map.Factors)
            + (map.IsUncorrelated ? 0 : map.HasPattern ? 0.5 : -0.5) * map.Factors * (map.Factors - 1);
        return unknowns > 0.5 * map.Moving.Length * (map.Moving.Length - 1);
    }

    /// <summary>Whether the factors gain more than they would on noise.</summary>
    private static bool IsSupported(FitData data, FitResult fit)
    {
        ParameterMap map = fit.Solution.Parameters;
        double items = data.Counts.AnsweredItems, none = new Independence(data).LogLikelihood;
        if (map.Settles == Identification.AxesAndScale || (fit.Marginal is null && data.Design.IsRouted))
            return true;
        if (fit.Marginal is { } marginal)
        {
            double multiple = (map.HasPattern ? 1 : map.Factors) + StatisticalConstants.Choosing.MarginalSupportMargin;
            return marginal.LogLikelihood - none > multiple * (map.IsTied ? map.Factors : items);
        }

        double onNoise = map.Factors * Math.Pow(Math.Sqrt(data.Counts.AnsweringPeople) + Math.Sqrt(items), 2) / 2;
        return fit.Sweeps == 0
            || fit.LogLikelihood - none > StatisticalConstants.Choosing.JointSupportMultiple * onNoise;
    }
}
