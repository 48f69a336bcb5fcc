using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// The covariance of observed moments under the model: that of their expectations given the scores, plus, where two
/// share an item, its own noise. Two moments covary through the people whom they share.
/// </summary>
internal sealed class MomentCovariance(FactorModel model, int[] items, Moment[] moments, Machine machine)
{
    private readonly NodeRule rule = NodeRule.ForScoring(model.Factors);

    /// <summary>For each item, categories × nodes: their chances.</summary>
    private readonly Matrix[] chances = new Matrix[items.Length];

    private int Nodes => LargeSystem.Padded(rule.Count);

    /// <summary>Fills the lower triangle of the square on top, with 1 on the diagonal of its padding.</summary>
    public void Fill(Matrix system, ResponseMatrix responses, Stratum stratum, ItemSeries[] series)
    {
        double[] weights = new double[Nodes];
        Matrix scores = rule.Placed(stratum.Population, weights);

        // Items × nodes: the centred category's mean, and its variance.
        Matrix means = new(items.Length, Nodes), variances = new(items.Length, Nodes);
        machine.Pool.Run(items.Length, (item, _) =>
            Tabulate(item, scores, series[item].Mean, means.WritableRow(item), variances.WritableRow(item)));
        var expected = new Matrix(system.Columns, Nodes);
        double[] roots = Array.ConvertAll(weights, Math.Sqrt);
        machine.Pool.Run(moments.Length, (at, _) =>
        {
            Span<double> row = expected.WritableRow(at);
            if (moments[at].IsPair)
                LongVectors.Multiply(means.Row(moments[at].Item), means.Row(moments[at].Partner), row);
            else
                chances[moments[at].Item].Row(moments[at].Category).CopyTo(row);
            double mean = LongVectors.LongDot(row, weights);
            LongVectors.Multiply(row, roots, row);
            MatrixMath.AddScaled(row, -mean, roots);
        });
        LargeSystem.AddGram(system, expected, 0, machine.Pool);
        machine.Pool.Run(moments.Length, (at, _) => AddNoise(system, at, series, means, variances, weights));
        DivideByPeople(system, responses, stratum);
        for (int row = moments.Length; row < system.Columns; row++)
            system[row, row] = 1;
    }

    private void Tabulate(int item, Matrix scores, double centre, Span<double> means, Span<double> variances)
    {
        ItemParameters own = model.Items[items[item]];
        chances[item] = new Matrix(own.Categories.Length, Nodes);
        for (int node = 0; node < scores.Rows; node++)
        {
            double predictor = ItemFamily.Predictor(own, scores.Row(node)), mean = 0, square = 0;
            for (int category = 1; category < own.Categories.Length; category++)
            {
                double chance = chances[item][category, node] = model.Family.Probability(own, predictor, category);
                (mean, square) = (mean + category * chance, square + category * category * chance);
            }

            (means[node], variances[node]) = (mean - centre, Math.Max(0, square - mean * mean));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddNoise(Matrix system, int row, ItemSeries[] series, Matrix means, Matrix variances, double[] weights)
    {
        Moment own = moments[row];
        Span<double> target = system.WritableRow(row);
        double[] front = new double[Nodes], withScore = new double[Nodes], part = new double[Nodes];
        foreach ((int item, int partner) in (ReadOnlySpan<(int, int)>)[(own.Item, own.Partner),
            (own.Partner, own.Item)])
        {
            if (item < 0)
                continue;

            // Given the scores, the weighted covariance of this moment with the item's category.
            LongVectors.Multiply(weights, own.IsPair ? means.Row(partner) : chances[item].Row(own.Category), front);
            LongVectors.Multiply(front, own.IsPair ? variances.Row(item) : Distances(item, own.Category), withScore);
            for (int column = 0; column <= row; column++)
            {
                Moment other = moments[column];
                if (other.IsPair && (other.Item == item || other.Partner == item))
                {
                    target[column] += LongVectors.LongDot(withScore, means.Row(other.Item + other.Partner - item));
                }
                else if (other.Item == item)
                {
                    ReadOnlySpan<double> chance = chances[item].Row(other.Category);
                    LongVectors.Multiply(front, chance, part);
                    target[column] += own.IsPair
                        ? LongVectors.LongDot(part, Distances(item, other.Category))
                        : (column == row ? front.Sum() : 0) - part.Sum();
                }
            }
        }

        if (!own.IsPair)
            return;
        LongVectors.Multiply(weights, variances.Row(own.Item), part);
        target[row] += LongVectors.LongDot(part, variances.Row(own.Partner));

        // Of the category from the item's expected one, at each node.
        double[] Distances(int item, int category)
        {
            double[] distances = new double[Nodes];
            Array.Fill(distances, category - series[item].Mean);
            MatrixMath.AddScaled(distances, -1, means.Row(item));
            return distances;
        }
    }

    private void DivideByPeople(Matrix system, ResponseMatrix responses, Stratum stratum)
    {
        int[] gapped = Array.FindAll(stratum.Rows, person => responses.Count(person) < items.Length);
        int words = (gapped.Length + 63) / 64;
        ulong[] ofItems = new ulong[responses.Items * words], ofMoments = new ulong[moments.Length * words];
        foreach ((int at, int person) in gapped.Index())
        {
            foreach (uint entry in responses.Row(person))
                ofItems[Entry.Index(entry) * words + at / 64] |= 1UL << at;
        }

        for (int at = 0; at < ofMoments.Length; at++)
        {
            (Moment own, int word) = (moments[at / words], at % words);
            ofMoments[at] = ofItems[items[own.Item] * words + word]
                & ofItems[items[own.IsPair ? own.Partner : own.Item] * words + word];
        }

        double[] shared = new double[PassSums.Triangle(moments.Length)];
        machine.Pool.Run(moments.Length, (row, _) => CountShared(
            ofMoments, words, stratum.Rows.Length - gapped.Length, shared.AsSpan(PassSums.Triangle(row), row + 1)));
        machine.Ranks.Sum(shared);
        double[] shares = [.. moments.Select((_, row) => 1 / shared[PassSums.Triangle(row) + row])];
        machine.Pool.Run(moments.Length, (row, _) =>
        {
            Span<double> own = system.WritableRow(row)[..(row + 1)], both =
                shared.AsSpan(PassSums.Triangle(row), row + 1);
            LongVectors.Multiply(both, shares, both);
            LongVectors.Multiply(own, both, both);
            own.Clear();
            MatrixMath.AddScaled(own, shares[row], both);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountShared(ulong[] bits, int words, int complete, Span<double> row)
    {
        ReadOnlySpan<ulong> own = bits.AsSpan((row.Length - 1) * words, words);
        for (int column = 0; column < row.Length; column++)
        {
            ReadOnlySpan<ulong> other = bits.AsSpan(column * words, words);
            int count = complete;
            for (int word = 0; word < own.Length; word++)
                count += BitOperations.PopCount(own[word] & other[word]);
            row[column] = count;
        }
    }
}
