using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Studies;

/// <summary>Data from the special models, and with a planted fault. The tests use them too.</summary>
internal static class ModelSamples
{
    /// <summary>
    /// Three-parameter items with slopes U(0.8, 2.2), difficulties U(−2, 2) and floors in this range.
    /// </summary>
    public static (ResponseMatrix Responses, double[] Floors, double[] Slopes) Guessing(
        int people, int items, long seed, double lowest = 0.1, double highest = 0.3)
    {
        var random = new SeededRandom(seed, 31);
        double[] Uniform(double low, double high) =>
            [.. Enumerable.Range(0, items).Select(_ => double.Lerp(low, high, random.NextUniform()))];
        (double[] floors, double[] slopes, double[] places) =
            (Uniform(lowest, highest), Uniform(0.8, 2.2), Uniform(-2, 2));
        return (Binary(
            people, items, seed,
            (item, score) => double.Lerp(floors[item], 1, Logistic(slopes[item] * (score - places[item])))), floors,
            slopes);
    }

    /// <summary>One factor. The curve gives each item's chance of a 1 at a score.</summary>
    public static ResponseMatrix Binary(
        int people, int items, long seed, Func<int, double, double> curve, double observed = 1)
    {
        var random = new SeededRandom(seed, 32);
        sbyte[] cells = new sbyte[people * items];
        for (int person = 0; person < people; person++)
        {
            double score = random.NextNormal();
            for (int item = 0; item < items; item++)
            {
                cells[person * items + item] =
                    (sbyte)(random.NextUniform() >= observed ? -1 : random.NextUniform() < curve(item, score) ? 1 : 0);
            }
        }

        return ResponseMatrix.FromDense(cells, people, items);
    }

    public static double Logistic(double x) => 1 / (1 + Math.Exp(-x));

    /// <summary>Every fourth item is reversed. Item j's specific factor is 1 + j / (the items of each).</summary>
    public static (ResponseMatrix Responses, LoadingPattern Pattern, Matrix Loadings) Bifactor(
        int people, int specifics, int each, SimulationOptions options)
    {
        var random = new SeededRandom(options.Seed, 33);
        (int items, int steps) = (specifics * each, options.ItemModel == ItemModel.Binary ? 1 : 3);
        Matrix intercepts = new(items, steps), loadings = new(items, 1 + specifics), scores =
            new(people, 1 + specifics);
        bool[,] free = new bool[items, 1 + specifics];
        for (int item = 0; item < items; item++)
        {
            double unit = options.Link == Link.Logit ? 1 : 0.6, sign = item % 4 == 3 ? -unit : unit;
            double easiness = 2 * random.NextUniform() - 1;
            for (int step = 0; step < steps; step++)
                intercepts[item, step] = unit * (easiness + 1.1 * ((steps - 1) / 2.0 - step));
            loadings[item, 0] = sign * (0.8 + 1.2 * random.NextUniform());
            loadings[item, 1 + item / each] = sign * (0.6 + 0.9 * random.NextUniform());
            free[item, 0] = free[item, 1 + item / each] = true;
        }

        foreach (ref double score in scores.Values.AsSpan())
            score = random.NextNormal();
        ResponseMatrix responses = Simulator.Draw(
            intercepts, loadings, scores, options with { Categories = steps > 1 ? steps + 1 : null });
        return (responses, new(responses.ItemNames, ["general", .. new NumberedNames("S", specifics)], free), loadings);
    }
}
