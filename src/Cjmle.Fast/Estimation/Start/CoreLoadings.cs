using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Principal components of a core of items that were all answered together, such as one booklet's, so that every pair
/// has a correlation.
/// </summary>
internal static class CoreLoadings
{
    private const int MostItems = 160, MostGroups = 32;

    /// <summary>
    /// Items × factors: the loadings of one core in each connected group of items, and 0 for every other item.
    /// </summary>
    public static Matrix Of(FitData data, int factors)
    {
        int[] centres =
        [
            .. Enumerable.Range(0, data.Items.Length).Where(item => data.Standardiser(item).Scale > 0)
                .OrderByDescending(data.Counts.Total).DistinctBy(item => data.Design.Groups[item]).Take(MostGroups),
        ];
        Matrix counts = data.Design.AnsweredWith(centres), loadings = new(data.Items.Length, factors);
        for (int group = 0; group < centres.Length; group++)
        {
            // Ties are broken at random, since items are often listed scale by scale.
            int[] near =
            [
                .. Enumerable.Range(0, data.Items.Length)
                    .Where(item => counts[group, item] > 0 && data.Standardiser(item).Scale > 0)
                    .OrderByDescending(item => counts[group, item]).ThenBy(item => SeededRandom.Mix((ulong)item))
                    .Take(MostItems),
            ];
            if (near.Length > 0)
                SetComponents(data, near, loadings);
        }
        return loadings;
    }

    private static void SetComponents(FitData data, int[] near, Matrix loadings)
    {
        (Matrix people, Matrix products) = PairSums(data, near);
        List<int> core = [];
        for (int at = 0; at < near.Length; at++)
        {
            if (core.All(earlier => people[at, earlier] >= Math.Max(
                StatisticalConstants.Starts.LeastPeoplePerPair,
                StatisticalConstants.Starts.LeastOverlap * Math.Min(people[at, 0], people[earlier, 0]))))
            {
                core.Add(at);
            }
        }

        var correlations = new Matrix(core.Count, core.Count);
        for (int at = 0; at < correlations.Values.Length; at++)
        {
            correlations.Values[at] = products[core[at / core.Count], core[at % core.Count]]
                / people[core[at / core.Count], core[at % core.Count]];
        }
        (double[] values, Matrix vectors) = SymmetricEigen.Decompose(correlations);
        for (int at = 0; at < core.Count; at++)
        {
            for (int factor = 0; factor < Math.Min(loadings.Columns, core.Count); factor++)
            {
                loadings[near[core[at]], factor] = vectors[at, factor]
                    * Math.Sqrt(Math.Max(values[factor] - StatisticalConstants.Starts.NoiseVariance, 0.1));
            }
        }
    }

    /// <summary>
    /// For each pair, the probed people who answered both, and the sum of the products of their standardised responses.
    /// </summary>
    private static (Matrix People, Matrix Products) PairSums(FitData data, int[] items)
    {
        int[] positions = new int[data.Items.Length], answered = new int[items.Length];
        Array.Fill(positions, -1);
        for (int at = 0; at < items.Length; at++)
            positions[items[at]] = at;
        (double Scale, double Shift)[] standardisers = Array.ConvertAll(items, data.Standardiser);
        Matrix people = new(items.Length, items.Length), products = new(items.Length, items.Length);
        double[] ones = new double[items.Length], residuals = new double[items.Length];
        for (int person = 0; person < data.Responses.People; person++)
        {
            data.Pool.ThrowIfCancelled();
            int count = 0;
            foreach (uint entry in data.Design.IsProbed(person) ? data.Responses.Row(person) : [])
            {
                if (positions[Entry.Index(entry)] is >= 0 and int at)
                {
                    (answered[count++], ones[at], residuals[at]) =
                        (at, 1, Entry.Value(entry) * standardisers[at].Scale + standardisers[at].Shift);
                }
            }
            foreach (int at in answered.AsSpan(0, count))
            {
                MatrixMath.AddScaled(people.WritableRow(at), 1, ones);
                MatrixMath.AddScaled(products.WritableRow(at), residuals[at], residuals);
            }
            foreach (int at in answered.AsSpan(0, count))
                (ones[at], residuals[at]) = (0, 0);
        }
        data.Ranks.Sum(people.Values);
        data.Ranks.Sum(products.Values);
        return (people, products);
    }
}
