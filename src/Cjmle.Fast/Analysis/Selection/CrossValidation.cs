using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Analysis;

/// <summary>
/// Compares candidate options on held-out responses. Within a fold they share the layout and the SVD.
/// </summary>
internal sealed class CrossValidation
{
    private const int MostFolds = 100;

    private readonly FitOptions[] candidates;
    private readonly Estimator estimator;
    private readonly ResponseCounts counts;
    private readonly WorkerPool pool;

    /// <summary>The candidates differ in K or in the penalty alone, and the last has the largest K.</summary>
    public CrossValidation(
        ResponseMatrix responses, ResponseCounts counts, FitOptions[] candidates, Estimator estimator, int folds,
        WorkerPool pool)
    {
        if (folds is < 2 or > MostFolds)
            throw InvalidInputException.Of($"The number of folds must be from 2 to {MostFolds}, not {folds}.");
        (this.counts, this.candidates, this.estimator, this.pool) = (counts, candidates, estimator, pool);
        Folds = new Folds(responses, folds, candidates[0].Seed, counts.PeopleBefore, pool);
        FoldErrors = new Matrix(candidates.Length, folds);
        Errors = new double[candidates.Length];
    }

    public Folds Folds { get; }

    /// <summary>Candidates × folds: the mean squared error.</summary>
    public Matrix FoldErrors { get; }

    /// <summary>For each candidate, the mean squared error over all folds.</summary>
    public double[] Errors { get; }

    /// <summary>The same for each item's mean, with no factor.</summary>
    public double NoFactorError { get; private set; }

    /// <summary>Fits each candidate in turn.</summary>
    public static IEnumerable<Estimate> FitAll(
        FitData data, IReadOnlyList<FitOptions> candidates, Estimator estimator, bool isRough = false)
    {
        var svd = new ResidualSvd(data, candidates[^1].FactorCount);
        foreach (FitOptions candidate in candidates)
        {
            yield return EstimatorChoice.Create(estimator, candidate, isRough)
                .Run(FitRun.Problem(data, candidate), () => svd, null, null);
        }
    }

    public FitData Without(int fold)
    {
        ResponseMatrix training = Folds.Training(fold);
        var own = new ResponseCounts(training, pool, candidates[0].Ranks);
        return own.Responses > 0 ? FitRun.LayOut(training, own, candidates[^1], pool) : throw TooFew();
    }

    public void Run(Action fitted)
    {
        FitOptions shared = candidates[0];
        double heldOut = 0;
        for (int fold = 0; fold < Folds.Count; fold++)
        {
            FitData training = Without(fold);
            NoFactorError += Independence.HeldOutSquares(counts, training.Counts, training.Items.Length);
            foreach ((int candidate, Estimate estimate) in FitAll(training, candidates, estimator, true).Index())
            {
                (double squares, double responses) = Folds.HeldOutError(
                    fold, estimate, ItemFamily.Of(shared.ItemModel, shared.Link), shared.Ranks);
                FoldErrors[candidate, fold] = responses > 0 ? squares / responses : throw TooFew();
                Errors[candidate] += squares;
                heldOut += candidate == 0 ? responses : 0;
                fitted();
            }
        }
        NoFactorError /= heldOut;
        foreach (ref double error in Errors.AsSpan())
            error /= heldOut;
    }

    private InvalidInputException TooFew() =>
        InvalidInputException.Of($"There are too few responses to split into {Folds.Count} folds.");
}
