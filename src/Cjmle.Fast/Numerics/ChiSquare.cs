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
        // ln(x^shape e^−x / Γ(shape)), from Γ(1) or Γ(½) upwards.
        double front = shape * Math.Log(x) - x - (degrees % 2 == 0 ? 0 : Math.Log(Math.PI) / 2);
        for (double factor = shape - 1; factor > 0; factor--)
            front -= Math.Log(factor);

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
}
