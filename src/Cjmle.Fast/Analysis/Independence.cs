using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Analysis;

/// <summary>The model with no factor: each item's responses follow its own margin.</summary>
internal sealed class Independence
{
    public Independence(FitData data)
    {
        Matrix? weighted = data.Responses.Background?.Weights is { } weights ? WeightedCounts(data, weights) : null;
        int parameters = -data.Counts.AnsweredItems;
        for (int item = 0; item < data.Items.Length; item++)
        {
            double[] counts = (weighted is null ? data.Counts[item] : weighted.Row(item)).ToArray();
            double total = counts.Sum();
            foreach (double count in counts)
            {
                LogLikelihood += count > 0 ? count * Math.Log(count / total) : 0;
                parameters += count > 0 ? 1 : 0;
            }
        }
        Bic = -2 * LogLikelihood + parameters * Math.Log(data.Counts.AnsweringPeople);
    }

    public double LogLikelihood { get; }

    public double Bic { get; }

    /// <summary>
    /// Σ (response − the item's mean in training)² over the responses that training lacks, but for items it never saw.
    /// </summary>
    public static double HeldOutSquares(ResponseCounts all, ResponseCounts training, int items)
    {
        double squares = 0;
        for (int item = 0; item < items; item++)
        {
            double mean = 0, total = training.Total(item);
            for (int value = 0; total > 0 && value < training[item].Length; value++)
                mean += value * training[item][value] / total;
            for (int value = 0; total > 0 && value < all[item].Length; value++)
                squares += (all[item][value] - training.Count(item, value)) * (value - mean) * (value - mean);
        }

        return squares;
    }

    private static Matrix WeightedCounts(FitData data, float[] weights)
    {
        var counts = new Matrix(data.Items.Length, ItemFamily.MostIntercepts(data.Items) + 1);
        for (int person = 0; person < weights.Length; person++)
        {
            foreach (uint entry in data.Responses.Row(person))
                counts[Entry.Index(entry), Entry.Value(entry)] += weights[person];
        }
        data.Ranks.Sum(counts.Values);
        return counts;
    }
}
