using Cjmle.Fast.Estimation;

namespace Cjmle.Fast.Analysis;

/// <summary>What a comparison needs of a fit. It can be stored, and read back.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Model">The fitted model.</param>
/// <param name="Form">What was held, and what estimated.</param>
/// <param name="Data">See <see cref="DataPrint"/>.</param>
/// <param name="Likelihood">Null for a joint fit.</param>
internal sealed record FitRecord(string Name, FactorModel Model, ModelForm Form, string Data, FitLikelihood? Likelihood)
{
    public static FitRecord Of(string name, FitResult fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return new(name, fit.Model, ModelForm.Of(fit), fit.DataPrint, fit.Marginal is not { } own ? null : new(
            own.LogLikelihood, own.MonteCarloError ?? 0, own.Parameters, own.Aic, own.Bic, own.ItemsWithPrior,
            fit.StopReason == StopReason.Tolerance));
    }
}

internal sealed record FitLikelihood(
    double Value, double Error, int Parameters, double Aic, double Bic, int ItemsWithPrior, bool Converged);

/// <summary>What a model's numbers do not show of how it was fitted.</summary>
internal sealed record ModelForm(
    bool IsRasch, bool IsUncorrelated, bool EstimatesFloors, bool HasPattern, bool IsPenalised, bool IsWeighted,
    IReadOnlyList<string> Anchors)
{
    public static ModelForm Of(FitResult fit)
    {
        ParameterMap map = fit.Solution.Parameters;
        return new(
            map.IsTied, map.IsUncorrelated, map.FreesFloors, map.HasPattern, map.Penalty is not null, fit.IsWeighted,
            [.. fit.Model.Items.Where((item, at) => item.IsEstimated && !map.Moves(at)).Select(item => item.Name)]);
    }
}
