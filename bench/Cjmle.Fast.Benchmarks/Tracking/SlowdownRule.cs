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
    public const int FewestRounds = 4, MostRounds = 20;

    /// <summary>Builds of the same code differ by a few percent, through where their loops and data land.</summary>
    private const double Allowance = 1.05;

    private const double FalseAlarmChance = 0.01;

    /// <summary>Runs rounds until they settle it. Which commit goes first alternates, so that drift favours neither.</summary>
    /// <exception cref="MeasurementException">A time is missing.</exception>
    public static (Verdict Verdict, List<(double Before, double After)> Rounds) Decide(Func<double> timeBefore, Func<double> timeAfter)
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

            if (rounds.Count >= FewestRounds && Ratio(rounds) <= Allowance)
                return (Verdict.NotSlower, rounds);
            if (ChanceOfLosing(rounds.Count(round => round.After > round.Before), rounds.Count) <= FalseAlarmChance)
                return (Verdict.Slower, rounds);
        }
        return (Verdict.Unclear, rounds);
    }

    public static double Ratio(IEnumerable<(double Before, double After)> rounds) => rounds.Select(round => round.After / round.Before).Median();

    /// <summary>The sign test: the chance that one of two equals loses at least this many rounds.</summary>
    private static double ChanceOfLosing(int lost, int rounds)
    {
        double chance = 0, ways = 1;
        for (int won = 0; won <= rounds - lost; ways *= (double)(rounds - won) / ++won)
            chance += ways;
        return Math.ScaleB(chance, -rounds);
    }
}
