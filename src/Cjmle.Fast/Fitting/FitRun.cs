using System.Diagnostics;

namespace Cjmle.Fast;

/// <summary>One whole fit, from responses and options to the result.</summary>
internal static class FitRun
{
    /// <summary>Checks valid options against the data and the machine, and lays the data out.</summary>
    public static FitData Prepare(ResponseMatrix responses, FitOptions options, WorkerPool pool)
    {
        MemoryCheck.Demand(responses, options, pool.Threads);
        var census = new Census(responses, pool, options.Ranks);
        OptionCheck.CheckAgainst(options, responses, census);
        return new FitData(responses, census, options, pool);
    }

    public static FitResult Run(ResponseMatrix responses, FitOptions options, IProgress<FitProgress>? progress, WorkerPool pool)
    {
        long began = Stopwatch.GetTimestamp();
        progress?.Report(new FitProgress(FitPhase.Start, 0, 0, double.NaN));
        FitData data = Prepare(responses, options, pool);
        var estimator = new Estimator(data, options, progress) { Checkpoint = options.CheckpointDirectory is null ? null : new Checkpoint(data, options) };
        List<FitWarning> warnings = [.. FitWarnings.OfDesign(data)];
        if (estimator.Checkpoint?.Open(estimator.State) != true)
        {
            estimator.Start(new ResidualSvd(data, options.FactorCount));
            if (options.Resume)
                warnings.Add(FitWarnings.NothingToResume());
        }
        TimeSpan start = Stopwatch.GetElapsedTime(began);

        Estimate estimate = estimator.Run();
        began = Stopwatch.GetTimestamp();
        progress?.Report(new FitProgress(FitPhase.Rotate, 0, 0, estimate.LogLikelihood));
        FitResult fit = InOwnCoordinates(data, options, estimator, estimate);
        fit = Presentation.Present(fit with { Warnings = [.. warnings, .. FitWarnings.OfFit(data, fit)] }, estimate.Mean, estimate.Covariance, pool);
        return fit with { Timings = estimate.Timings with { Start = start, Rotate = Stopwatch.GetElapsedTime(began) } };
    }

    private static FitResult InOwnCoordinates(FitData data, FitOptions options, Estimator estimator, Estimate estimate)
    {
        int factors = options.FactorCount;
        (long peopleOnBound, int itemsOnBound) = estimator.CountOnBound();
        return new FitResult
        {
            Model = new FactorModel(
                [.. estimate.Items], options.Anchors?.FactorNames ?? options.Pattern?.FactorNames ?? [.. new NumberedNames("F", factors)],
                options.Anchors?.FactorCorrelations ?? estimate.Covariance, options.Link, options.ItemModel, estimator.Rules.Bound,
                AffineMap.Of(Matrix.Identity(factors)), RotationMethod.None, data.Responses.Coding),
            Scores = estimate.Scores.ToMatrix(person => data.Responses.Count(person) == 0),
            PersonIds = data.Responses.PersonIds,
            People = data.Census.People,
            Responses = data.Census.Responses,
            LogLikelihood = estimate.LogLikelihood,
            Trace = [.. estimator.State.Trace],
            StopReason = estimator.Stop.Verdict(estimator.State.Trace) ?? StopReason.SweepLimit,
            Tolerance = estimator.Stop.Tolerance,
            Options = options,
            ThinItems = [.. data.ThinItems(factors)],
            PeopleOnBound = peopleOnBound,
            ItemsOnBound = itemsOnBound,
            Kernel = data.Kernels.Name,
            LinearAlgebra = data.Algebra.Name,
        };
    }
}
