using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Analysis;

/// <summary>Chooses K, or the L1 penalty.</summary>
internal static class Selector
{
    public static SelectionResult Factors(
        ResponseMatrix responses, SelectionOptions options, IProgress<FitProgress>? progress,
        CancellationToken cancellation)
    {
        if (options.MinFactors < 1 || options.MaxFactors < options.MinFactors
            || options.MaxFactors > ModelCheck.MaxFactors)
        {
            throw InvalidInputException.Of(
                $"The range of factors must rise and lie within 1..{ModelCheck.MaxFactors}, "
                + $"not {options.MinFactors}..{options.MaxFactors}.");
        }
        if (options.MinFactors < options.MaxFactors
            && (options.Fit.Pattern is not null || options.Fit.Anchors is not null))
        {
            throw new InvalidInputException(
                $"Selecting the number of factors cannot be combined with {options.Fit.Structure}, which fixes it.");
        }
        FitOptions[] candidates =
        [
            .. Enumerable.Range(options.MinFactors, options.MaxFactors - options.MinFactors + 1)
                .Select(factors => Bare(options.Fit) with { Factors = factors }),
        ];
        OptionCheck.Check(candidates[^1]);

        using var pool = WorkerPool.Rent(options.Fit.Threads, cancellation);
        responses = FittedPeople.Of(responses, options.Fit).Responses;
        FitData data = FitRun.Prepare(responses, candidates[^1], pool);

        // A marginal fit predicts a little better than a joint one, so one estimator must serve every K.
        EstimatorChoice choice = EstimatorChoice.For(data, candidates[^1]);
        bool isMarginal = choice.Estimator == Estimator.Marginal;
        var validation = new CrossValidation(responses, data.Counts, candidates, choice.Estimator, options.Folds, pool);
        Action fitted = Counter(progress, (options.Folds + 1) * candidates.Length);
        validation.Run(fitted);

        List<SelectionCandidate> curve = [];
        using IEnumerator<Estimate> marginal =
            CrossValidation.FitAll(data, candidates, Estimator.Marginal).GetEnumerator();
        foreach ((int at, Estimate joint) in CrossValidation.FitAll(data, candidates, Estimator.Joint).Index())
        {
            int factors = candidates[at].Factors;
            curve.Add(new SelectionCandidate(
                factors, validation.Errors[at], [.. validation.FoldErrors.Row(at)],
                Jic(joint.LogLikelihood, factors, data.Counts))
            {
                Bic = isMarginal && marginal.MoveNext() ? marginal.Current.Marginal!.Bic : null,
            });
            fitted();
        }

        List<FitWarning> warnings = [.. responses.Warnings, .. FitWarnings.OfDesign(data, choice.Estimator)];
        if (validation.NoFactorError <= validation.Errors.Min())
            warnings.Add(ModelWarnings.NoFactor("The items' means predict held-out responses as well as any K tried"));
        return new SelectionResult([.. curve], [.. warnings])
        {
            Estimator = choice.Estimator,
            EstimatorReason = choice.Reason,
            NoFactorError = validation.NoFactorError,
            NoFactorBic = isMarginal ? new Independence(data).Bic : null,
        };
    }

    /// <summary>
    /// The largest penalty whose error is within one standard error of the smallest. The smallest error itself
    /// keeps many loadings that are noise.
    /// </summary>
    public static double Penalty(
        ResponseMatrix responses, FitOptions options, int folds, IProgress<FitProgress>? progress,
        CancellationToken cancellation)
    {
        OptionCheck.Check(options with { L1 = 0 });
        using var pool = WorkerPool.Rent(options.Threads, cancellation);
        responses = FittedPeople.Of(responses, options).Responses;
        FitData data = FitRun.Prepare(responses, options, pool);
        (ResponseCounts counts, Estimator estimator) = (data.Counts, EstimatorChoice.For(data, options).Estimator);
        double unit = Math.Sqrt((double)counts.AnsweredItems / counts.Responses);
        FitOptions[] candidates = Array.ConvertAll(
            StatisticalConstants.Lasso.Candidates.ToArray(), multiple => Bare(options) with { L1 = multiple * unit });
        var validation = new CrossValidation(responses, counts, candidates, estimator, folds, pool);
        validation.Run(Counter(progress, folds * candidates.Length));

        int best = Array.IndexOf(validation.Errors, validation.Errors.Min());
        return candidates[Enumerable.Range(0, candidates.Length).Last(IsAsGood)].L1!.Value;

        // Folds differ far more than candidates do, so the standard error is that of the paired differences.
        bool IsAsGood(int candidate)
        {
            double[] gaps =
            [
                .. Enumerable.Range(0, folds)
                    .Select(fold => validation.FoldErrors[candidate, fold] - validation.FoldErrors[best, fold]),
            ];
            return gaps.Average() <= SelectionCandidate.Deviation(gaps) / Math.Sqrt(folds);
        }
    }

    private static FitOptions Bare(FitOptions options) =>
        options with { Rotation = null, CheckpointDirectory = null, Resume = false };

    private static double? Jic(double logLikelihood, int factors, ResponseCounts counts)
    {
        double longer = Math.Max(counts.AnsweringPeople, counts.AnsweredItems);
        return counts.Responses > longer
            ? -2 * logLikelihood + factors * longer * Math.Log(counts.Responses / longer)
            : null;
    }

    private static Action Counter(IProgress<FitProgress>? progress, int fits)
    {
        int done = 0;
        void Report() => progress?.Report(new FitProgress(FitPhase.Select, done++, fits, double.NaN));
        Report();
        return Report;
    }
}
