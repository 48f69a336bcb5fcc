using System.Runtime.CompilerServices;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast;

/// <summary>Draws data whose true parameters are known.</summary>
public static class Simulator
{
    // Apart from the streams of a fit, which by default has the same seed.
    private const long ScoreStream = 0x51_01, ItemStream = 0x51_02;
    private const int PeoplePerBlock = 4096;

    /// <summary>
    /// Simulates Study I of Chen, Li and Zhang (2019): normal scores cut off at a norm of 4√K, intercepts uniform on
    /// [−2, 2], and slopes uniform on [0.5, 2.5] on a random non-empty set of factors. The truth is then standardised.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// An option is out of range, or the data would not fit in memory.
    /// </exception>
    public static SimulatedData Simulate(SimulationOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        using WorkerPool pool = WorkerPool.Rent(options.Threads, cancellation);
        var intercepts = new Matrix(options.Items, options.Thresholds);
        var loadings = new Matrix(options.Items, options.Factors);
        for (int item = 0; item < options.Items; item++)
        {
            DrawItem(
                new SeededRandom(options.Seed, ItemStream, item), intercepts.WritableRow(item),
                loadings.WritableRow(item));
        }

        Matrix scores = DrawStandardizedScores(options, pool, out double[] mean, out Matrix covariance);
        for (int item = 0; item < options.Items; item++)
        {
            foreach (ref double intercept in intercepts.WritableRow(item))
                intercept += MatrixMath.Dot(mean, loadings.Row(item));
        }
        loadings = loadings.Times(SymmetricEigen.Power(covariance, 0.5));
        return new SimulatedData(
            new ResponseSampler(intercepts, loadings, scores, options).Draw(pool, null), intercepts, loadings, scores);
    }

    /// <summary>
    /// Responses from given parameters. The matrices settle the sizes and categories, whatever the design says;
    /// an item with fewer categories ends its intercepts with NaN.
    /// </summary>
    internal static ResponseMatrix Draw(
        Matrix intercepts, Matrix loadings, Matrix scores, SimulationOptions? design = null,
        IReadOnlyList<string>? itemNames = null)
    {
        design = (design ?? new()) with { People = scores.Rows, Items = loadings.Rows, Factors = loadings.Columns };
        using WorkerPool pool = WorkerPool.Rent(design.Threads);
        return new ResponseSampler(intercepts, loadings, scores, design).Draw(pool, itemNames);
    }

    private static void DrawItem(SeededRandom random, Span<double> intercepts, Span<double> loadings)
    {
        double centre = 4 * random.NextUniform() - 2;
        while (!loadings.ContainsAnyExcept(0))
        {
            foreach (ref double loading in loadings)
                loading = random.NextIndex(2) * (0.5 + 2 * random.NextUniform());
        }

        // A rating scale's intercepts fall in uneven steps around the centre, over a range of about 2 to 4.
        for (int step = 1; step < intercepts.Length; step++)
            intercepts[step] = intercepts[step - 1] - (0.5 + random.NextUniform()) * 4 / intercepts.Length;
        double shift = centre - intercepts[^1] / 2;
        foreach (ref double intercept in intercepts)
            intercept += shift;
    }

    private static Matrix DrawStandardizedScores(
        SimulationOptions options, WorkerPool pool, out double[] mean, out Matrix covariance)
    {
        int people = options.People, factors = options.Factors, blocks = (people - 1) / PeoplePerBlock + 1;
        var scores = new Matrix(people, factors);
        var moments = new Matrix[blocks];
        pool.Run(blocks, (block, _) => moments[block] = DrawBlock(options, block, scores));
        var total = new Matrix(factors + 1, factors);
        foreach (Matrix part in moments)
            MatrixMath.AddScaled(total.Values, 1.0 / people, part.Values);

        double[] centre = mean = total.Row(factors).ToArray();
        covariance = new Matrix(factors, factors, total.Values[..(factors * factors)]);
        for (int factor = 0; factor < factors; factor++)
            MatrixMath.AddScaled(covariance.WritableRow(factor), -mean[factor], mean);

        // The symmetric root moves the axes least, so the zeros of the loadings stay near zero.
        Matrix whitening = SymmetricEigen.Power(covariance, -0.5);
        pool.Run(blocks, (block, _) => WhitenBlock(block, scores, centre, whitening));
        return scores;
    }

    /// <summary>Returns the block's sums of products, and in a last row its sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix DrawBlock(SimulationOptions options, int block, Matrix scores)
    {
        int factors = scores.Columns;
        var moments = new Matrix(factors + 1, factors);
        for (int person = block * PeoplePerBlock; person < EndOf(block, scores); person++)
        {
            var random = new SeededRandom(options.Seed, ScoreStream, person);
            Span<double> own = scores.WritableRow(person);
            do
            {
                foreach (ref double score in own)
                    score = options.Skewed ? NextSkewed(ref random) : random.NextNormal();
            }
            while (MatrixMath.Dot(own, own) > 16 * factors);
            for (int row = 0; row <= factors; row++)
                MatrixMath.AddScaled(moments.WritableRow(row), row < factors ? own[row] : 1, own);
        }
        return moments;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WhitenBlock(int block, Matrix scores, double[] mean, Matrix whitening)
    {
        double[] raw = new double[mean.Length];
        for (int person = block * PeoplePerBlock; person < EndOf(block, scores); person++)
        {
            Span<double> own = scores.WritableRow(person);
            own.CopyTo(raw);
            own.Clear();
            for (int factor = 0; factor < raw.Length; factor++)
                MatrixMath.AddScaled(own, raw[factor] - mean[factor], whitening.Row(factor));
        }
    }

    private static int EndOf(int block, Matrix scores) => (int)Math.Min(scores.Rows, (block + 1L) * PeoplePerBlock);

    /// <summary>Beta(2, 5), which is the second smallest of six uniforms, with mean 0 and variance 1.</summary>
    private static double NextSkewed(ref SeededRandom random)
    {
        double smallest = 1, second = 1;
        for (int draw = 0; draw < 6; draw++)
        {
            double uniform = random.NextUniform();
            second = Math.Min(second, Math.Max(smallest, uniform));
            smallest = Math.Min(smallest, uniform);
        }
        return (second - 2.0 / 7) / Math.Sqrt(5.0 / 196);
    }
}
