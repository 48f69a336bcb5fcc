using System.Collections.Concurrent;

namespace Cjmle.Fast.Native;

/// <summary>The <c>cjmle_fit_result</c> structures that C code holds.</summary>
internal static unsafe class FitResults
{
    private static readonly ConcurrentDictionary<nint, NativeBlocks> Live = new();

    public static CFitResult* Publish(FitResult fit, FitDiagnostics? diagnostics, DifResult? dif)
    {
        var memory = new NativeBlocks();
        FitWarning[] warnings = [.. fit.Warnings, .. dif?.Warnings ?? []];
        CFitResult* published = memory.Handle(new CFitResult
        {
            LogLikelihood = fit.LogLikelihood,
            L1 = fit.Options.L1 ?? double.NaN,
            Sweeps = fit.Sweeps,
            Converged = fit.StopReason == StopReason.Tolerance ? 1 : 0,
            Warnings = warnings.Length,
            Warning = memory.Texts(warnings.Select(warning => warning.ToString())),
            WarningCode = memory.Texts(warnings.Select(warning => warning.Code)),
            Scores = memory.Copy<double>(fit.Scores.Values),
            StandardizedLoadings = memory.Copy<double>(fit.StandardizedLoadings.Values),
            Diagnostics = diagnostics is null ? null : memory.One(Describe(diagnostics, memory)),
            Estimator = fit.Estimator,
            Parameters = fit.Marginal?.Parameters ?? 0,
            EstimatorReason = memory.Text(fit.EstimatorReason),
            MarginalLogLikelihood = fit.Marginal?.LogLikelihood ?? double.NaN,
            MonteCarloError = fit.Marginal?.MonteCarloError ?? double.NaN,
            Aic = fit.Marginal?.Aic ?? double.NaN,
            Bic = fit.Marginal?.Bic ?? double.NaN,
            Rounds = fit.Marginal?.Rounds ?? 0,
            OmegaHierarchical = fit.Bifactor?.OmegaHierarchical ?? double.NaN,
            OmegaTotal = fit.Bifactor?.OmegaTotal ?? double.NaN,
            ExplainedCommonVariance = fit.Bifactor?.ExplainedCommonVariance ?? double.NaN,
            ItemsWithPrior = fit.Marginal?.ItemsWithPrior ?? 0,
            Dif = (CDifItem**)memory.Copy(
                [.. (dif?.Items ?? []).Select(item => (nint)memory.One(Describe(item, fit.Model)))]),
        });
        Live[(nint)published] = memory;
        return published;
    }

    public static void Free(CFitResult* result)
    {
        if (result is not null)
        {
            (Live.TryRemove((nint)result, out NativeBlocks? memory)
                ? memory
                : throw new InvalidInputException("The argument result is not a live fit result.")).Dispose();
        }
    }

    private static CTest Describe(ChiSquareTest test) =>
        new() { Statistic = test.Statistic, P = test.P, DegreesOfFreedom = test.DegreesOfFreedom };

    private static CDifItem Describe(DifItem item, FactorModel model) => new()
    {
        Statistic = item.Statistic,
        P = item.P,
        AdjustedP = item.AdjustedP,
        Effect = item.Effect,
        UnsignedEffect = item.UnsignedEffect,
        Group = model.Populations!.Coding.Groups.IndexOf(item.Group!),
        DegreesOfFreedom = item.DegreesOfFreedom,
        Flagged = item.Flagged ? 1 : 0,
        IsAnchor = item.IsAnchor ? 1 : 0,
    };

    private static CDiagnostics Describe(FitDiagnostics diagnostics, NativeBlocks memory) => new()
    {
        Intercepts = diagnostics.InterceptErrors.Columns,
        Pairs = diagnostics.ResidualPairs.Length,
        LowerErrors = memory.Copy(diagnostics.LowerAsymptoteErrors.AsSpan()),
        ItemRmsd = memory.Copy(diagnostics.ItemRmsd.AsSpan()),
        ItemSX2 = memory.Copy([.. diagnostics.ItemSX2.Select(Describe)]),
        M2 = Describe(diagnostics.Overall.M2),
        M2Omission = diagnostics.Overall.Omission is { } omission ? memory.Text(omission) : null,
        Rmsea = diagnostics.Overall.Rmsea,
        RmseaLow = diagnostics.Overall.RmseaLow,
        RmseaHigh = diagnostics.Overall.RmseaHigh,
        Srmsr = diagnostics.Overall.Srmsr,
        Cfi = diagnostics.Overall.Cfi,
        Tli = diagnostics.Overall.Tli,
        InterceptErrors = memory.Copy<double>(diagnostics.InterceptErrors.Values),
        LoadingErrors = memory.Copy<double>(diagnostics.LoadingErrors.Values),
        CorrelationErrors = memory.Copy<double>(diagnostics.CorrelationErrors.Values),
        GroupMeanErrors = memory.Copy<double>(diagnostics.GroupMeanErrors.Values),
        GroupCovarianceErrors = memory.Copy([.. diagnostics.GroupCovarianceErrors.SelectMany(errors => errors.Values)]),
        CoefficientErrors = memory.Copy<double>(diagnostics.RegressionErrors.Values),
        ScoreErrors = memory.Copy<double>(diagnostics.ScoreErrors.Values),
        Reliability = memory.Copy(diagnostics.Reliability.AsSpan()),
        ItemInfit = memory.Copy(diagnostics.ItemInfit.AsSpan()),
        ItemOutfit = memory.Copy(diagnostics.ItemOutfit.AsSpan()),
        PersonInfit = memory.Copy(diagnostics.PersonInfit.AsSpan()),
        PersonOutfit = memory.Copy(diagnostics.PersonOutfit.AsSpan()),
        Pair = memory.Copy(
        [
            .. diagnostics.ResidualPairs.Select(pair => new CResidualPair
            {
                First = pair.First,
                Second = pair.Second,
                Correlation = pair.Correlation,
                People = pair.People,
            }),
        ]),
    };
}
