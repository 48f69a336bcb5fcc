using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Analysis;

/// <summary>
/// A random split of the observed responses. A response's fold depends on its person, its item and the seed, never
/// on its value, and a fold's fit is made from its training matrix alone: nothing held out can leak into it.
/// </summary>
internal sealed class Folds(ResponseMatrix responses, int count, long seed, long peopleBefore, WorkerPool pool)
{
    private const long FoldStream = 0xF0_1D;
    private const int PeoplePerChunk = 256;

    public int Count => count;

    public int FoldOf(int person, int item) => FoldOf(Key(person), item);

    public ResponseMatrix Training(int fold) =>
        RowRewriter.Rewrite(responses, (person, row, target) => Keep(Key(person), fold, row, target), pool);

    /// <summary>
    /// Σ (response − its expectation)² over the fold, and the number of terms. An item that training never saw has no
    /// expectation.
    /// </summary>
    public (double Squares, double Responses) HeldOutError(
        int fold, Estimate estimate, ItemFamily model, RankGroup ranks)
    {
        var sums = new Matrix((responses.People + PeoplePerChunk - 1) / PeoplePerChunk, 2);
        pool.Run(sums.Rows, (chunk, _) => (sums[chunk, 0], sums[chunk, 1]) = ChunkError(chunk, fold, estimate, model));
        double[] total = new double[2];
        for (int chunk = 0; chunk < sums.Rows; chunk++)
            MatrixMath.AddScaled(total, 1, sums.Row(chunk));
        ranks.Sum(total);
        return (total[0], total[1]);
    }

    private ulong Key(int person) => new SeededRandom(seed, FoldStream, peopleBefore + person).NextBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FoldOf(ulong key, int item) => (int)((SeededRandom.Mix(key + (ulong)item) >> 32) * (ulong)count >> 32);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Keep(ulong key, int fold, ReadOnlySpan<uint> row, Span<uint> target)
    {
        int kept = 0;
        foreach (uint entry in row)
        {
            target[kept] = entry;
            kept += FoldOf(key, Entry.Index(entry)) == fold ? 0 : 1;
        }
        return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Squares, double Responses) ChunkError(int chunk, int fold, Estimate estimate, ItemFamily model)
    {
        Span<double> scores = stackalloc double[estimate.Population.Factors];
        double squares = 0, terms = 0;
        for (int person = chunk * PeoplePerChunk;
            person < Math.Min(responses.People, (chunk + 1) * PeoplePerChunk);
            person++)
        {
            for (int factor = 0; factor < scores.Length; factor++)
                scores[factor] = estimate.Scores[person][factor];
            ulong key = Key(person);
            foreach (uint entry in responses.Row(person))
            {
                if (FoldOf(key, Entry.Index(entry)) != fold
                    || estimate.Items[Entry.Index(entry)] is not { IsEstimated: true } item)
                {
                    continue;
                }
                double residual = Entry.Value(entry) - model.Expectation(item, ItemFamily.Predictor(item, scores));
                squares += residual * residual;
                terms++;
            }
        }
        return (squares, terms);
    }
}
