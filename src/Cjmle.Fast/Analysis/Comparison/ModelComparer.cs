using System.Collections.Immutable;

namespace Cjmle.Fast.Analysis;

/// <summary>Compares fits of the same data.</summary>
internal static class ModelComparer
{
    public static ImmutableArray<ModelComparison> Run(FitRecord[] fits)
    {
        if (fits.Length < 2)
            throw new InvalidInputException("A comparison needs at least two fits.");
        if (Array.Find(fits, fit => fit.Likelihood is null) is { } joint)
        {
            throw new InvalidInputException(
                $"There is no marginal likelihood to compare in {joint.Name}, which is a joint fit; "
                + $"fit it with {Setting.Estimator.Named("marginal")}.");
        }

        if (Array.Find(fits, fit => fit.Data != fits[0].Data) is { } other)
        {
            throw new InvalidInputException(
                $"The data of {fits[0].Name} and of {other.Name} differ{Difference(fits[0], other)}, "
                + "so their likelihoods cannot be compared.");
        }

        return [.. fits.Select(fit => Row(fit, fits))];
    }

    private static string Difference(FitRecord one, FitRecord other) =>
        !one.Model.Items.Select(item => item.Name).ToHashSet().SetEquals(other.Model.Items.Select(item => item.Name))
            ? " in their items"
            : one.Form.IsWeighted != other.Form.IsWeighted ? " in their weights"
            : "";

    private static ModelComparison Row(FitRecord fit, FitRecord[] all)
    {
        FitLikelihood own = fit.Likelihood!;
        FitRecord? inner =
            all.Where(other => other.Likelihood!.Parameters < own.Parameters && Nesting.Holds(other, fit))
            .MaxBy(other => other.Likelihood!.Parameters);
        return new ModelComparison
        {
            AicExcess = own.Aic - all.Min(other => other.Likelihood!.Aic),
            BicExcess = own.Bic - all.Min(other => other.Likelihood!.Bic),
            Nested = inner is null ? null : Array.IndexOf(all, inner),
            LikelihoodRatio = inner is null || fit.Form.IsWeighted ? null : new ChiSquareTest(
                Math.Max(0, 2 * (own.Value - inner.Likelihood!.Value)), own.Parameters - inner.Likelihood.Parameters),
            Caution = inner is null ? null : Caution(inner, fit),
        };
    }

    private static string? Caution(FitRecord inner, FitRecord outer)
    {
        (FitLikelihood small, FitLikelihood large) = (inner.Likelihood!, outer.Likelihood!);
        return outer.Form.IsWeighted ? "With survey weights the ratio is no chi-square, so there is no test."
            : !small.Converged || !large.Converged ? "One of the two fits had not converged."
            : large.Value < small.Value - 0.01 - 3 * (small.Error + large.Error)
                ? "The larger model fits worse, so it is not at its maximum, or a prior holds it back."
            : outer.Model.Factors > inner.Model.Factors || outer.Form.EstimatesFloors != inner.Form.EstimatesFloors
                ? "The smaller model lies on the edge of the larger, where p is rough: go by BIC as well."
            : small.ItemsWithPrior + large.ItemsWithPrior > 0
                ? $"Items borrowed from a prior; for an exact test, fit both with {Setting.ItemPrior.Named("none")}."
            : null;
    }
}
