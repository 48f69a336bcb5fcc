using Cjmle.Fast.Data;

namespace Cjmle.Fast.Analysis;

/// <summary>
/// Gives each person the unanswered item whose difficulty is nearest their posterior mean so far, give or take an
/// exponential amount that spreads the items' exposure.
/// </summary>
internal sealed class AdaptiveTest
{
    private const int Points = 41;
    private const double Reach = 4, MeanSlack = 0.3;

    private readonly double[] difficulties;

    /// <summary>Items × points: the probability of a correct answer.</summary>
    private readonly Matrix chances;

    public AdaptiveTest(double[] intercepts, double[] slopes)
    {
        difficulties = [.. intercepts.Zip(slopes, (intercept, slope) => -intercept / slope)];
        chances = new Matrix(slopes.Length, Points);
        for (int item = 0; item < slopes.Length; item++)
        {
            for (int at = 0; at < Points; at++)
                chances[item, at] = 1 / (1 + Math.Exp(-intercepts[item] - slopes[item] * Score(at)));
        }
    }

    /// <summary>One person's row of entries.</summary>
    public uint[] Give(int length, Func<int, int> answer, Func<double> uniform)
    {
        double[] posterior = [.. Enumerable.Range(0, Points).Select(at => Math.Exp(-0.5 * Score(at) * Score(at)))];
        bool[] given = new bool[difficulties.Length];
        uint[] row = new uint[length];
        double mean = 0;
        foreach (ref uint entry in row.AsSpan())
        {
            (int next, double least) = (0, double.PositiveInfinity);
            for (int item = 0; item < given.Length; item++)
            {
                double distance = Math.Abs(mean - difficulties[item]);
                if (!given[item] && distance < least && (distance -= MeanSlack * Math.Log(uniform())) < least)
                    (next, least) = (item, distance);
            }

            (given[next], entry) = (true, Entry.Pack(next, answer(next)));
            double total = 0, moment = 0;
            for (int at = 0; at < Points; at++)
            {
                posterior[at] *= Entry.Value(entry) == 1 ? chances[next, at] : 1 - chances[next, at];
                (total, moment) = (total + posterior[at], moment + posterior[at] * Score(at));
            }

            mean = moment / total;
        }

        Array.Sort(row);
        return row;
    }

    private static double Score(int point) => Reach * (2.0 * point / (Points - 1) - 1);
}
