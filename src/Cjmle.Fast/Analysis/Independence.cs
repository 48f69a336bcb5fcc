using Cjmle.Fast.Data;

namespace Cjmle.Fast.Analysis;

/// <summary>The model with no factor: each item's responses follow its own margin.</summary>
internal sealed class Independence
{
    public Independence(ResponseCounts counts, int items)
    {
        int parameters = -counts.AnsweredItems;
        for (int item = 0; item < items; item++)
        {
            foreach (double count in counts[item])
            {
                LogLikelihood += count > 0 ? count * Math.Log(count / counts.Total(item)) : 0;
                parameters += count > 0 ? 1 : 0;
            }
        }

        Bic = -2 * LogLikelihood + parameters * Math.Log(counts.AnsweringPeople);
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
}
