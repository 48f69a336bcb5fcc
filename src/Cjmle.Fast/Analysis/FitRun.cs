using System.Diagnostics;
using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Analysis;

/// <summary>One whole fit, from responses and options to the result.</summary>
internal static class FitRun
{
    /// <summary>Checks valid options against the data and the machine, and lays the data out.</summary>
    public static FitData Prepare(ResponseMatrix responses, FitOptions options, WorkerPool pool)
    {
        Estimator leanest = EstimatorChoice.Asked(options)?.Estimator ?? Estimator.Joint;
        MemoryCheck.Demand(responses, options, EstimatorChoice.Create(leanest, options), pool.Threads);
        var counts = new ResponseCounts(responses, pool, options.Ranks);
        OptionCheck.CheckAgainst(options, responses, counts);
        FitData data = LayOut(responses, counts, options, pool);
        FittedPeople.CheckGroups(data, options.FactorCount);
        return data;
    }

    public static FitData LayOut(ResponseMatrix responses, ResponseCounts counts, FitOptions options, WorkerPool pool)
    {
        var templates = new ItemTemplates(
            ItemFamily.Of(options.ItemModel, options.Link), options.Anchors, options.LowerAsymptotes,
            options.UpperAsymptotes, options.EstimatesLowerAsymptotes);
        return new FitData(
            responses, counts, templates.For(responses.ItemNames, counts), templates.Family, options.On(pool),
            options.Algebra ?? DenseAlgebra.For(responses.Items, options.FactorCount, options.Ranks))
        {
            FreesFloors = options.EstimatesLowerAsymptotes,
        };
    }

    public static FitProblem Problem(FitData data, FitOptions options)
    {
        ParameterMap map = Constraints.Map(
            data, options.FactorCount, options.Anchors is not null, options.Pattern, options.L1,
            options.HasUncorrelatedFactors, options.Rasch);
        Matrix SimplestAxes(Matrix loadings) =>
            FactorRotation.Find(loadings, new RotationOptions(), options.Seed, data.Pool).Transform.Transposed();
        return new FitProblem(data, map, SimplestAxes)
        {
            Bound = options.Bound,
            Tolerance = options.ForSweeps.Tolerance,
            MaxSweeps = options.ForSweeps.MaxSweeps,
            Seed = options.Seed,
        };
    }

    public static FitResult Run(
        ResponseMatrix rows, FitOptions options, IProgress<FitProgress>? progress, WorkerPool pool)
    {
        long began = Stopwatch.GetTimestamp();
        (ResponseMatrix responses, CountedRows? counted) = FittedPeople.Of(rows, options);
        progress?.Report(new FitProgress(FitPhase.Start, 0, 0, double.NaN));
        FitData data = Prepare(responses, options, pool);
        FitProblem problem = Problem(data, options);
        EstimatorChoice choice = EstimatorChoice.For(data, options);
        IEstimator estimator = EstimatorChoice.Create(choice.Estimator, options);
        MemoryCheck.Demand(responses, options, estimator, pool.Threads);
        Checkpoint? checkpoint = CheckpointOf(problem, options, choice.Estimator);
        List<FitWarning> warnings = [.. responses.Warnings, .. FitWarnings.OfDesign(data, choice.Estimator)];
        TimeSpan preparing = Stopwatch.GetElapsedTime(began);

        Estimate estimate = estimator.Run(problem, () => new ResidualSvd(data, problem.Factors), checkpoint, progress);
        if (options.Resume && checkpoint is { WasResumed: false })
            warnings.Add(FitWarnings.NothingToResume());

        began = Stopwatch.GetTimestamp();
        progress?.Report(new FitProgress(FitPhase.Rotate, 0, 0, estimate.LogLikelihood));
        FitResult fit = InOwnCoordinates(problem, options, estimate) with { EstimatorReason = choice.Reason };
        fit = (fit with { Warnings = [.. warnings, .. FitWarnings.OfFit(data, fit)] })
            .Standardised(estimate.Population, pool);
        return fit with
        {
            Solution = fit.Solution with { Scores = counted?.Collapse(fit.Scores) ?? fit.Scores },
            PersonIds = rows.PersonIds,
            Timings = estimate.Timings with
            {
                Start = preparing + estimate.Timings.Start,
                Rotate = Stopwatch.GetElapsedTime(began),
            },
        };
    }

    /// <summary>The lists of settings are part of the checkpoint's format.</summary>
    private static Checkpoint? CheckpointOf(FitProblem problem, FitOptions options, Estimator estimator)
    {
        if (options.CheckpointDirectory is not { } folder)
            return null;
        int special = (options.Rasch ? 1 : 0) + (options.EstimatesLowerAsymptotes ? 2 : 0)
            + (options.HasUncorrelatedFactors ? 4 : 0);
        ulong Print(params double[] more) => Fingerprint.OfProblem(
            problem,
            [
                problem.Factors, (int)options.Link, (int)options.ItemModel, options.Bound ?? -1,
                problem.Tolerance ?? -1, options.L1 ?? -1, .. more, .. special == 0 ? [] : (double[])[special],
            ]);
        return new Checkpoint(folder, options.Resume, problem, estimator == Estimator.Joint
            ? new OptionPrints(Print(0), null, null)
            : new(Print(0), Print(1), Print(2, (int)options.ItemPrior, options.ForRounds.Tolerance ?? -1)));
    }

    private static FitResult InOwnCoordinates(FitProblem problem, FitOptions options, Estimate estimate)
    {
        (FitData data, int factors) = (problem.Data, problem.Factors);
        var model = new FactorModel(
            [.. estimate.Items],
            options.Anchors?.FactorNames ?? options.Pattern?.FactorNames ?? [.. new NumberedNames("F", factors)],
            options.Anchors?.FactorCorrelations ?? estimate.Population.Covariance, options.Link, options.ItemModel,
            estimate.Bound, AffineMap.Of(Matrix.Identity(factors)), RotationMethod.None, data.Responses.Coding)
        {
            Cohort = options.Anchors is null ? null : estimate.Population.Regular(),
            Populations = estimate.Populations,
        };

        // A prior keeps a thin item's loadings moderate.
        bool[] thin = data.ThinItems(factors);
        for (int item = 0; item < thin.Length; item++)
            thin[item] &= estimate.Marginal?.Prior.Borrows[item] != true;
        Matrix scores = estimate.Scores.ToMatrix(person => data.Responses.Count(person) == 0);
        return new FitResult
        {
            Solution = new Solution(model, scores, problem.Parameters, [.. thin]) { Marginal = estimate.Marginal },

            Checksum = data.Counts.Checksum,
            DataPrint = estimate.Marginal is null ? "" : DataPrint.Of(data),
            IsWeighted = data.Responses.Background?.Weights is not null,
            People = data.Counts.People,
            Responses = data.Counts.Responses,
            LogLikelihood = estimate.LogLikelihood,
            Trace = estimate.Trace,
            StopReason = estimate.StopReason,
            Tolerance = estimate.Tolerance,
            Options = options,
            PeopleOnBound = estimate.OnBound.People,
            ItemsOnBound = estimate.OnBound.Items,
            Kernel = data.Machine.Kernels.Name,
            LinearAlgebra = data.Algebra.Name,
        };
    }
}
