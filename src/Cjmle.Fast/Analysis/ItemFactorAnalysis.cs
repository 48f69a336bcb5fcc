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

    /// <summary>Standard errors, reliability, item and person fit, and the most correlated residuals.</summary>
    /// <param name="responses">The data that were fitted.</param>
    /// <param name="fit">Their fit, in any rotation.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The responses are not those of the fit.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static FitDiagnostics Diagnose(
        ResponseMatrix responses, FitResult fit, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(responses);
        ArgumentNullException.ThrowIfNull(fit);
        using var pool = WorkerPool.Rent(fit.Options.Threads, cancellation);
        var counts = new ResponseCounts(responses, pool, fit.Options.Ranks);
        bool matches = counts.Checksum == fit.Checksum && counts.Responses == fit.Responses
            && responses.People == fit.Scores.Rows && responses.Items == fit.Model.Items.Length;
        for (int item = 0; matches && item < responses.Items; item++)
            matches = responses.ItemNames[item] == fit.Model.Items[item].Name;
        if (fit.Options.Ranks.Sum(matches ? 0 : 1) > 0)
            throw new InvalidInputException("Diagnostics need the responses that the fit was made from.");
        return new Diagnoser(responses, counts, fit.Solution, fit.Options.On(pool)).Run();
    }
}
