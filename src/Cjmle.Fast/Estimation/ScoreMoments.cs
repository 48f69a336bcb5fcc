using System.Runtime.CompilerServices;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// The weighted mean and covariance of the scores of people with responses, over all ranks. Measuring allocates
/// nothing.
/// </summary>
internal sealed class ScoreMoments
{
    private const int Stripes = 64;

    private readonly FitData data;
    private readonly PersonRows scores;
    private readonly ChunkBody addStripe;
    private readonly Matrix partials;

    public ScoreMoments(FitData data, PersonRows scores)
    {
        (this.data, this.scores) = (data, scores);
        addStripe = AddStripe;

        // The spare columns keep neighbouring stripes off each other's cache lines.
        partials = new Matrix(Stripes, PassSums.Triangle(scores.Factors + 1) + 8);
        Mean = new double[scores.Factors];
        Covariance = new Matrix(scores.Factors, scores.Factors);
    }

    public double[] Mean { get; }

    public Matrix Covariance { get; }

    /// <summary>A copy of the latest measurement.</summary>
    public Population Population => new([.. Mean], Covariance.Copy());

    public ScoreMoments Measure()
    {
        data.Pool.Run(Stripes, addStripe);
        Span<double> sums = partials.WritableRow(0);
        for (int stripe = 1; stripe < Stripes; stripe++)
            MatrixMath.AddScaled(sums, 1, partials.Row(stripe));
        data.Ranks.Sum(sums);

        double people = sums[PassSums.Triangle(Mean.Length + 1) - 1];
        for (int row = 0; row < Mean.Length; row++)
        {
            Mean[row] = sums[PassSums.Triangle(Mean.Length) + row] / people;
            for (int column = 0; column <= row; column++)
            {
                Covariance[row, column] = Covariance[column, row] = sums[PassSums.Triangle(row) + column] / people
                    - Mean[row] * Mean[column];
            }

            // Scores that have collapsed onto a plane must still give an invertible scale.
            Covariance[row, row] = Covariance[row, row] * (1 + 1e-11) + 1e-11;
        }
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddStripe(int stripe, int worker)
    {
        Span<double> sums = partials.WritableRow(stripe);
        sums.Clear();
        float[]? weights = data.Responses.Background?.Weights;
        for (int person = (int)((long)scores.Rows * stripe / Stripes);
            person < (long)scores.Rows * (stripe + 1) / Stripes;
            person++)
        {
            ReadOnlySpan<float> own = data.Responses.Count(person) > 0 ? scores[person][..(scores.Factors + 1)] : [];
            for (int row = 0, at = 0; row < own.Length; at += ++row)
            {
                double value = (double)own[row] * (weights?[person] ?? 1);
                Span<double> products = sums.Slice(at, row + 1);
                for (int column = 0; column < products.Length; column++)
                    products[column] += value * own[column];
            }
        }
    }
}
