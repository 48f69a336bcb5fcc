using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Points and weights for an integral over N(0, I). A person's nodes are these, moved and shaped to their posterior.
/// </summary>
internal sealed class NodeRule
{
    /// <summary>The corners of a lattice weigh less than this, and are left out.</summary>
    private const double LeastWeight = 1e-6;

    private NodeRule(int count, float[]? points, float[]? logWeights, long seed) =>
        (Count, Points, LogWeights, Seed) = (count, points, logWeights, seed);

    public int Count { get; }

    /// <summary>Count × K, the same for everyone; null if each person draws their own.</summary>
    public float[]? Points { get; }

    public float[]? LogWeights { get; }

    public long Seed { get; }

    /// <summary>The standard deviation of the draws.</summary>
    public float Spread { get; private init; } = 1;

    public bool IsSampled => Points is null;

    /// <summary>The normal distribution's 4,096 quantiles, scaled to a variance of exactly 1.</summary>
    public static float[] Quantiles => Table.Quantiles;

    /// <summary>The product of Gauss–Hermite rules of this order.</summary>
    public static NodeRule Lattice(int factors, int order)
    {
        var recurrence = new Matrix(order, order);
        for (int at = 1; at < order; at++)
            recurrence[at, at - 1] = recurrence[at - 1, at] = Math.Sqrt(at);
        (double[] roots, Matrix vectors) = SymmetricEigen.Decompose(recurrence);

        List<float> points = [];
        List<double> weights = [];
        float[] point = new float[factors];

        // A skewed posterior reaches further than the normal one, and a fine lattice is there to follow it.
        double total = 0, leastWeight = Math.Min(LeastWeight, Math.Pow(10, 3 - order));
        for (int node = 0; node < Math.Pow(order, factors); node++)
        {
            double weight = 1;
            for (int factor = 0, rest = node; factor < factors; factor++, rest /= order)
            {
                point[factor] = (float)roots[rest % order];
                weight *= vectors[0, rest % order] * vectors[0, rest % order];
            }

            if (factors > 1 && weight < leastWeight)
                continue;
            points.AddRange(point);
            weights.Add(weight);
            total += weight;
        }

        float[] logWeights = new float[weights.Count];
        for (int node = 0; node < logWeights.Length; node++)
            logWeights[node] = (float)Math.Log(weights[node] / total);
        return new NodeRule(logWeights.Length, [.. points], logWeights, 0);
    }

    /// <summary>Each person's own draws, in mirrored pairs. They are the same in every pass with this seed.</summary>
    public static NodeRule Sampled(int factors, int pairs, long seed) =>
        new(2 * pairs, null, null, seed) { Spread = SpreadOf(factors) };

    /// <summary>Fine enough for one person's posterior mean, and the same for everyone.</summary>
    public static NodeRule ForScoring(int factors) => factors < StatisticalConstants.Integrals.ScoringOrder.Length
        ? Lattice(factors, StatisticalConstants.Integrals.ScoringOrder[factors])
        : Balanced(factors, Math.Max(StatisticalConstants.Integrals.ScoringPairs, 4 * factors));

    /// <summary>One set of mirrored draws, with a covariance of exactly Spread² I.</summary>
    public static NodeRule Balanced(int factors, int pairs)
    {
        var random = new SeededRandom(0);
        var draws = new Matrix(pairs, factors);
        foreach (ref double draw in draws.Values.AsSpan())
            draw = random.NextNormal();
        draws = draws.Times(SymmetricEigen.Power(draws.Transposed().Times(draws), -0.5));

        float[] points = new float[2 * draws.Values.Length], logWeights = new float[2 * pairs];
        for (int at = 0; at < draws.Values.Length; at++)
            points[at + draws.Values.Length] = -(points[at] = (float)(draws.Values[at] * Math.Sqrt(pairs)));
        Array.Fill(logWeights, -MathF.Log(logWeights.Length));
        return new NodeRule(logWeights.Length, points, logWeights, 0) { Spread = SpreadOf(factors) };
    }

    /// <summary>Nodes × factors: the points in a population, with no spread. Also fills their weights.</summary>
    public Matrix Placed(Population population, Span<double> weights)
    {
        AffineMap map = population.FromStandard();
        var scores = new Matrix(Count, population.Factors, Array.ConvertAll(Points!, point => (double)point));
        for (int node = 0; node < Count; node++)
        {
            map.Apply(scores.Row(node)).CopyTo(scores.WritableRow(node));
            weights[node] = Math.Exp(LogWeights![node]);
        }

        return scores;
    }

    private static float SpreadOf(int factors) =>
        (float)(1 + StatisticalConstants.Integrals.Overdispersion / Math.Sqrt(factors));

    /// <summary>Apart, so that a fit that samples nothing does not wait for it.</summary>
    private static class Table
    {
        public static readonly float[] Quantiles = Make();

        private static float[] Make()
        {
            float[] quantiles = new float[4096];
            double squares = 0;
            for (int at = 0; at < quantiles.Length / 2; at++)
            {
                Link.Probit.Invert((at + 0.5) / quantiles.Length, out quantiles[at]);
                quantiles[^(at + 1)] = -quantiles[at];
                squares += 2.0 * quantiles[at] * quantiles[at];
            }

            foreach (ref float quantile in quantiles.AsSpan())
                quantile *= (float)Math.Sqrt(quantiles.Length / squares);
            return quantiles;
        }
    }
}
