namespace Cjmle.Fast;

/// <summary>Chooses K, or the L1 penalty.</summary>
internal static class Selector
{
    /// <summary>Penalties to try, in units of 1 / sqrt(responses per item): the scale of the noise in a zero loading's gradient.</summary>
    private static readonly double[] PenaltyGrid = [0.5, 0.7, 1, 1.4, 2, 2.8, 4];

    public static SelectionResult Factors(ResponseMatrix responses, SelectionOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        if (options.MinFactors < 1 || options.MaxFactors < options.MinFactors || options.MaxFactors > FitOptions.MaxFactors)
            throw InvalidInputException.Of($"The range of factors must rise and lie within 1..{FitOptions.MaxFactors}, not {options.MinFactors}..{options.MaxFactors}.");
        if (options.MinFactors < options.MaxFactors && (options.Fit.Pattern is not null || options.Fit.Anchors is not null))
            throw new InvalidInputException($"Selecting the number of factors cannot be combined with {options.Fit.Structure}, which fixes it.");
        FitOptions[] candidates = [.. Enumerable.Range(options.MinFactors, options.MaxFactors - options.MinFactors + 1).Select(factors => Bare(options.Fit) with { Factors = factors })];
        OptionCheck.Check(candidates[^1]);

        using var pool = WorkerPool.Rent(options.Fit.Threads, cancellation);
        FitData data = FitRun.Prepare(responses, candidates[^1], pool);
        var validation = new CrossValidation(responses, data.Census, candidates, options.Folds, pool);
        Action fitted = Counter(progress, (options.Folds + 1) * candidates.Length);
        validation.Run(fitted);

        // The criterion is defined for the joint likelihood.
        List<SelectionCandidate> curve = [];
        foreach ((int at, Estimate estimate) in CrossValidation.FitAll(data, Array.ConvertAll(candidates, candidate => candidate with { Refine = false })).Index())
        {
            int factors = candidates[at].Factors;
            curve.Add(new SelectionCandidate(factors, validation.Errors[at], [.. validation.FoldErrors.Row(at)], Jic(estimate.LogLikelihood, factors, data.Census)));
            fitted();
        }
        return new SelectionResult([.. curve], [.. FitWarnings.OfDesign(data)]);
    }

    /// <summary>
    /// The largest penalty whose error is within one standard error of the smallest. The smallest error itself
    /// keeps many loadings that are noise.
    /// </summary>
    public static double Penalty(ResponseMatrix responses, FitOptions options, int folds, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        OptionCheck.Check(options with { L1 = 0 });
        using var pool = WorkerPool.Rent(options.Threads, cancellation);
        Census census = FitRun.Prepare(responses, options, pool).Census;
        double unit = Math.Sqrt((double)census.AnsweredItems / census.Responses);
        FitOptions[] candidates = Array.ConvertAll(PenaltyGrid, multiple => Bare(options) with { L1 = multiple * unit });
        var validation = new CrossValidation(responses, census, candidates, folds, pool);
        validation.Run(Counter(progress, folds * candidates.Length));

        int best = Array.IndexOf(validation.Errors, validation.Errors.Min());
        return candidates[Enumerable.Range(0, candidates.Length).Last(IsAsGood)].L1!.Value;

        // Folds differ far more than candidates do, so the standard error is that of the paired differences.
        bool IsAsGood(int candidate)
        {
            double[] gaps = [.. Enumerable.Range(0, folds).Select(fold => validation.FoldErrors[candidate, fold] - validation.FoldErrors[best, fold])];
            return gaps.Average() <= SelectionCandidate.Deviation(gaps) / Math.Sqrt(folds);
        }
    }

    private static FitOptions Bare(FitOptions options) => options with { Rotation = null, CheckpointDirectory = null, Resume = false };

    private static double? Jic(double logLikelihood, int factors, Census census)
    {
        double longer = Math.Max(census.AnsweringPeople, census.AnsweredItems);
        return census.Responses > longer ? -2 * logLikelihood + factors * longer * Math.Log(census.Responses / longer) : null;
    }

    private static Action Counter(IProgress<FitProgress>? progress, int fits)
    {
        int done = 0;
        void Report() => progress?.Report(new FitProgress(FitPhase.Select, done++, fits, double.NaN));
        Report();
        return Report;
    }
}
