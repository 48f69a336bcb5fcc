namespace Cjmle.Fast.Benchmarks;

internal enum Verdict
{
    NotSlower,
    Slower,

    /// <summary>Slower in the median, but too erratic to tell from noise.</summary>
    Unclear,
}

/// <summary>Judges one benchmark from rounds in which both commits ran back to back.</summary>
internal static class SlowdownRule
{
    public const int MostRounds = 20;

    /// <summary>Builds of the same code differ by a few percent, through where their loops and data land.</summary>
    private const double Allowance = 1.05;

    /// <summary>A benchmark passes early only once its rounds rule out a slowdown this large.</summary>
    private const double PlainSlowdown = 1.15;

    private const double FalseAlarmChance = 0.01, EarlyPassChance = 1.0 / 16;

    /// <summary>
    /// Runs rounds until they settle it. Which commit goes first alternates, so that drift favours neither.
    /// </summary>
    /// <exception cref="MeasurementException">A time is missing.</exception>
    public static (Verdict Verdict, List<(double Before, double After)> Rounds) Decide(
        Func<double> timeBefore, Func<double> timeAfter)
    {
        List<(double Before, double After)> rounds = [];
        while (rounds.Count < MostRounds)
        {
            double before, after;
            if (rounds.Count % 2 == 0)
                (before, after) = (timeBefore(), timeAfter());
            else
                (after, before) = (timeAfter(), timeBefore());
            if (!(before > 0 && after > 0 && double.IsFinite(before + after)))
                throw new MeasurementException("A benchmark gave no time.");
            rounds.Add((before, after));

            bool allowed = Ratio(rounds) <= Allowance;
            if (allowed
                && ChanceOfHeads(rounds.Count(round => round.After < PlainSlowdown * round.Before), rounds.Count)
                    <= EarlyPassChance)
            {
                return (Verdict.NotSlower, rounds);
            }
            if (!allowed
                && ChanceOfHeads(rounds.Count(round => round.After > round.Before), rounds.Count) <= FalseAlarmChance)
            {
                return (Verdict.Slower, rounds);
            }
        }
        return (Ratio(rounds) <= Allowance ? Verdict.NotSlower : Verdict.Unclear, rounds);
    }

    public static double Ratio(IEnumerable<(double Before, double After)> rounds) =>
        rounds.Select(round => round.After / round.Before).Median();

    /// <summary>The sign test: the chance of at least this many heads from a fair coin.</summary>
    private static double ChanceOfHeads(int heads, int tosses)
    {
        double chance = 0, ways = 1;
        for (int tails = 0; tails <= tosses - heads; ways *= (double)(tosses - tails) / ++tails)
            chance += ways;
        return Math.ScaleB(chance, -tosses);
    }
}
