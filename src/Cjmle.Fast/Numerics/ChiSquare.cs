namespace Cjmle.Fast.Numerics;

internal static class ChiSquare
{
    /// <summary>
    /// ln P(χ² &gt; statistic), which still ranks statistics whose chances are below the least double.
    /// </summary>
    public static double LogTail(double statistic, int degrees)
    {
        (double shape, double x) = (degrees / 2.0, statistic / 2);
        if (!(x > 0))
            return 0;
        double front = LogFront(x, degrees);
        if (x < shape + 1)
        {
            double sum = 0;
            for (double term = 1 / shape, next = shape + 1; term > 1e-17 * sum; term *= x / next++)
                sum += term;
            return Math.Log(1 - sum * Math.Exp(front));
        }
        // Legendre's continued fraction, from far enough down.
        double rest = 0;
        for (int level = 150 + (int)(6 * Math.Sqrt(shape)); level > 0; level--)
            rest = level * (level - shape) / (x + 2 * level + 1 - shape - rest);
        return front - Math.Log(x + 1 - shape - rest);
    }

    public static double Tail(double statistic, int degrees) =>
        degrees > 0 ? Math.Exp(LogTail(statistic, degrees)) : double.NaN;

    /// <summary>
    /// The noncentrality under which the statistic is exceeded with this chance; 0 if none is so low.
    /// </summary>
    public static double Noncentrality(double statistic, int degrees, double tail)
    {
        if (Tail(statistic, degrees) >= tail)
            return 0;
        (double low, double high) = (0, statistic + 10 * Math.Sqrt(statistic) + 20);
        while (high - low > 1e-7 * high)
        {
            double middle = (low + high) / 2;
            (low, high) = NoncentralTail(statistic, degrees, middle) < tail ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>A Poisson mixture of central tails, each of which is the one before plus a density.</summary>
    private static double NoncentralTail(double statistic, int degrees, double noncentrality)
    {
        (double mean, double x) = (noncentrality / 2, statistic / 2);

        // So far out the distribution is normal to four digits, and the mixture has thousands of terms.
        if (mean > 1e5)
        {
            double z = (statistic - degrees - noncentrality) / Math.Sqrt(2.0 * degrees + 4 * noncentrality);
            return z > 0 ? Tail(z * z, 1) / 2 : 1 - Tail(z * z, 1) / 2;
        }

        int first = (int)Math.Max(0, mean - 7 * Math.Sqrt(mean)), last = (int)(mean + 7 * Math.Sqrt(mean)) + 20;
        double shape = degrees / 2.0 + first, tail = Tail(statistic, degrees + 2 * first);
        double logStep = LogFront(x, degrees + 2 * first) - Math.Log(shape), weight = 1, weights = 0, sum = 0;
        for (int count = first; count <= last; count++)
        {
            (sum, weights) = (sum + weight * tail, weights + weight);
            (tail, weight) = (tail + Math.Exp(logStep), weight * mean / (count + 1));
            logStep += Math.Log(x / ++shape);
        }

        return sum / weights;
    }

    /// <summary>ln(x^shape e^−x / Γ(shape)) for half the degrees, from Γ(1) or Γ(½) upwards.</summary>
    private static double LogFront(double x, int degrees)
    {
        double front = degrees / 2.0 * Math.Log(x) - x - (degrees % 2 == 0 ? 0 : Math.Log(Math.PI) / 2);
        for (double factor = degrees / 2.0 - 1; factor > 0; factor--)
            front -= Math.Log(factor);
        return front;
    }
}
