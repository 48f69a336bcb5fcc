using System.Collections.Immutable;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast;

/// <summary>
/// Item factor analysis by constrained joint maximum likelihood. Calls block, may run at the same time, and give
/// the same bits for the same data, options and seed at any thread count.
/// </summary>
public static class ItemFactorAnalysis
{
    /// <summary>Fits loadings and scores.</summary>
    /// <param name="responses">The data. People and items with no response keep their places.</param>
    /// <param name="options">What to fit.</param>
    /// <param name="progress">Told of each phase and sweep, on the calling thread.</param>
    /// <param name="cancellation">Stops the fit within a fraction of a sweep.</param>
    /// <exception cref="InvalidInputException">
    /// The options are wrong, do not suit the data, or need more memory than there is.
    /// </exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static FitResult Fit(
        ResponseMatrix responses, FitOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(responses);
        ArgumentNullException.ThrowIfNull(options);
        OptionCheck.Check(options);
        using var pool = WorkerPool.Rent(options.Threads, cancellation);
        return FitRun.Run(responses, options, progress, pool);
    }

    /// <summary>
    /// Compares numbers of factors by cross-validation over the observed responses, and by the joint information
    /// criterion.
    /// </summary>
    /// <param name="responses">The data.</param>
    /// <param name="options">The range of K, and how to fit each.</param>
    /// <param name="progress">Told of each finished fit, on the calling thread.</param>
    /// <param name="cancellation">Stops the selection.</param>
    /// <exception cref="InvalidInputException">The options are wrong or do not suit the data.</exception>
    /// <exception cref="OperationCanceledException">The selection was cancelled.</exception>
    public static SelectionResult Select(
        ResponseMatrix responses, SelectionOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(responses);
        ArgumentNullException.ThrowIfNull(options?.Fit, nameof(options));
        return Selector.Factors(responses, options, progress, cancellation);
    }

    /// <summary>
    /// Chooses <see cref="FitOptions.L1"/> by cross-validation: the largest penalty that predicts within one standard
    /// error of the best.
    /// </summary>
    /// <param name="responses">The data.</param>
    /// <param name="options">The fit that the penalty is for. Its own penalty is not used.</param>
    /// <param name="folds">The number of folds, from 2 to 100.</param>
    /// <param name="progress">Told of each finished fit, on the calling thread.</param>
    /// <param name="cancellation">Stops the selection.</param>
    /// <exception cref="InvalidInputException">The options are wrong or do not suit the data.</exception>
    /// <exception cref="OperationCanceledException">The selection was cancelled.</exception>
    public static double SelectL1(
        ResponseMatrix responses, FitOptions options, int folds = StatisticalConstants.Choosing.Folds,
        IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(responses);
        ArgumentNullException.ThrowIfNull(options);
        return Selector.Penalty(responses, options, folds, progress, cancellation);
    }

    /// <summary>
    /// Standard errors, reliability, overall, item and person fit, and the most correlated residuals. M2 and S-X2 are
    /// left out where they would take over half a second.
    /// </summary>
    /// <param name="responses">The data that were fitted.</param>
    /// <param name="fit">Their fit, in any rotation.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The responses are not those of the fit.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static FitDiagnostics Diagnose(
        ResponseMatrix responses, FitResult fit, CancellationToken cancellation = default) =>
        RunDiagnostics(responses, fit, isInFull: false, cancellation);

    /// <summary>
    /// As <see cref="Diagnose"/>, with M2 up to about 100 items and half a minute, and S-X2 likewise.
    /// </summary>
    /// <inheritdoc cref="Diagnose"/>
    public static FitDiagnostics DiagnoseInFull(
        ResponseMatrix responses, FitResult fit, CancellationToken cancellation = default) =>
        RunDiagnostics(responses, fit, isInFull: true, cancellation);

    /// <summary>Compares marginal fits of the same data by AIC and BIC, and tests those that are nested.</summary>
    /// <param name="fits">Two or more.</param>
    /// <returns>A row for each, in the same order.</returns>
    /// <exception cref="InvalidInputException">A fit is joint, or their data differ.</exception>
    public static ImmutableArray<ModelComparison> Compare(params IReadOnlyList<FitResult> fits)
    {
        ArgumentNullException.ThrowIfNull(fits);
        return ModelComparer.Run([.. fits.Select((fit, at) => FitRecord.Of(InvariantText.Of($"fit {at + 1}"), fit))]);
    }

    /// <summary>Tests each item for differential functioning between the groups of a fit.</summary>
    /// <param name="responses">The data that were fitted, with their <see cref="PersonData.Groups"/>.</param>
    /// <param name="fit">Their fit.</param>
    /// <param name="falseDiscoveryRate">The share of the flags that may be false, on average.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">
    /// There are fewer than two groups, too many parameters, or the responses are not those of the fit.
    /// </exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static DifResult Dif(
        ResponseMatrix responses, FitResult fit, double falseDiscoveryRate = StatisticalConstants.Dif.Rate,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(responses);
        ArgumentNullException.ThrowIfNull(fit);
        if (falseDiscoveryRate is not (> 0 and < 1))
        {
            throw InvalidInputException.Of(
                $"The false discovery rate must be between 0 and 1, not {falseDiscoveryRate}.");
        }

        if (fit.Model.Groups is { Length: < 2 } groups)
        {
            throw new InvalidInputException("Tests of item bias need at least two groups, and "
                + (groups is [var only] ? $"everyone is in '{only.Name}'."
                    : $"there are none: give {Setting.Group.Named()}."));
        }
        using var pool = WorkerPool.Rent(fit.Options.Threads, cancellation);
        (ResponseMatrix people, _, Solution solution, _) = FittedPeople.Again(responses, fit, pool);
        return new DifAnalysis(people, solution, falseDiscoveryRate, fit.Options.On(pool)).Run();
    }

    private static FitDiagnostics RunDiagnostics(
        ResponseMatrix responses, FitResult fit, bool isInFull, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(responses);
        ArgumentNullException.ThrowIfNull(fit);
        using var pool = WorkerPool.Rent(fit.Options.Threads, cancellation);
        (ResponseMatrix people, ResponseCounts counts, Solution solution, CountedRows? counted) =
            FittedPeople.Again(responses, fit, pool);
        FitDiagnostics diagnostics = new Diagnoser(people, counts, solution, fit.Options.On(pool))
            .Run(isInFull, () => FitRun.Run(responses, fit.Options.AsPlainMarginal, null, pool).Solution);
        return counted is null ? diagnostics : diagnostics.Collapsed(counted);
    }
}
