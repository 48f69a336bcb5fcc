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
        FitData data = FitRun.Prepare(responses, candidates[^1], pool);
        var validation = new CrossValidation(responses, data.Counts, candidates, options.Folds, pool);
        Action fitted = Counter(progress, (options.Folds + 1) * candidates.Length);
        validation.Run(fitted);

        // The criterion is defined for the joint likelihood.
        List<SelectionCandidate> curve = [];
        foreach ((int at, Estimate estimate) in CrossValidation.FitAll(
            data, Array.ConvertAll(candidates, candidate => candidate with { Refine = false })).Index())
        {
            int factors = candidates[at].Factors;
            curve.Add(new SelectionCandidate(
                factors, validation.Errors[at], [.. validation.FoldErrors.Row(at)],
                Jic(estimate.LogLikelihood, factors, data.Counts)));
            fitted();
        }
        return new SelectionResult([.. curve], [.. FitWarnings.OfDesign(data)]);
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
        ResponseCounts counts = FitRun.Prepare(responses, options, pool).Counts;
        double unit = Math.Sqrt((double)counts.AnsweredItems / counts.Responses);
        FitOptions[] candidates = Array.ConvertAll(
            StatisticalConstants.Lasso.Candidates.ToArray(), multiple => Bare(options) with { L1 = multiple * unit });
        var validation = new CrossValidation(responses, counts, candidates, folds, pool);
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
