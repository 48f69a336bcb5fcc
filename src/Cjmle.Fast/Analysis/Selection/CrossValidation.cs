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
    private readonly WorkerPool pool;

    /// <summary>The candidates differ in K or in the penalty alone, and the last has the largest K.</summary>
    public CrossValidation(
        ResponseMatrix responses, ResponseCounts counts, FitOptions[] candidates, int folds, WorkerPool pool)
    {
        if (folds is < 2 or > MostFolds)
            throw InvalidInputException.Of($"The number of folds must be from 2 to {MostFolds}, not {folds}.");
        (this.candidates, this.pool) = (candidates, pool);
        Folds = new Folds(responses, folds, candidates[0].Seed, counts.PeopleBefore, pool);
        FoldErrors = new Matrix(candidates.Length, folds);
        Errors = new double[candidates.Length];
    }

    public Folds Folds { get; }

    /// <summary>Candidates × folds: the mean squared error.</summary>
    public Matrix FoldErrors { get; }

    /// <summary>For each candidate, the mean squared error over all folds.</summary>
    public double[] Errors { get; }

    /// <summary>Fits each candidate in turn.</summary>
    public static IEnumerable<Estimate> FitAll(FitData data, IReadOnlyList<FitOptions> candidates)
    {
        var svd = new ResidualSvd(data, candidates[^1].FactorCount);
        foreach (FitOptions candidate in candidates)
        {
            yield return AutomaticChoices.Estimator(candidate)
                .Run(FitRun.Problem(data, candidate), () => svd, null, null);
        }
    }

    public IEnumerable<Estimate> FitWithout(int fold)
    {
        ResponseMatrix training = Folds.Training(fold);
        var counts = new ResponseCounts(training, pool, candidates[0].Ranks);
        return counts.Responses > 0
            ? FitAll(FitRun.LayOut(training, counts, candidates[0], pool), candidates)
            : throw TooFew();
    }

    public void Run(Action fitted)
    {
        FitOptions shared = candidates[0];
        double heldOut = 0;
        for (int fold = 0; fold < Folds.Count; fold++)
        {
            foreach ((int candidate, Estimate estimate) in FitWithout(fold).Index())
            {
                (double squares, double responses) = Folds.HeldOutError(
                    fold, estimate, ItemFamily.Of(shared.ItemModel, shared.Link), shared.Ranks);
                FoldErrors[candidate, fold] = responses > 0 ? squares / responses : throw TooFew();
                Errors[candidate] += squares;
                heldOut += candidate == 0 ? responses : 0;
                fitted();
            }
        }
        foreach (ref double error in Errors.AsSpan())
            error /= heldOut;
    }

    private InvalidInputException TooFew() =>
        InvalidInputException.Of($"There are too few responses to split into {Folds.Count} folds.");
}
