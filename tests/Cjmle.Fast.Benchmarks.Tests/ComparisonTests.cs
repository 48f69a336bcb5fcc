using Cjmle.Fast.Bench;

namespace Cjmle.Fast.Benchmarks.Tests;

public class ComparisonTests
{
    [Theory]
    [InlineData(1.2, 990, 1000)]
    [InlineData(1.0, 0, 2)]
    [InlineData(0.8, 0, 0)]
    public void A_real_slowdown_is_caught_and_noise_is_not(double ratio, int fewest, int most)
    {
        // Three percent of jitter, a machine that drifts, and one measurement in twenty disturbed by half.
        var random = new Random(1);
        double speed = 1;
        double Time(double cost) =>
            cost * (speed *= 0.98 + 0.04 * random.NextDouble()) * (0.97 + 0.06 * random.NextDouble())
            * (random.Next(20) == 0 ? 1.5 : 1);

        int alarms = Enumerable.Range(0, 1000)
            .Count(_ => SlowdownRule.Decide(() => Time(1), () => Time(ratio)).Verdict == Verdict.Slower);

        Assert.InRange(alarms, fewest, most);
    }

    [Theory]
    [InlineData(1.03, "NotSlower", 4)]
    [InlineData(1.07, "Slower", 7)]
    public void Steady_times_are_settled_in_few_rounds(double ratio, string verdict, int rounds)
    {
        var outcome = SlowdownRule.Decide(() => 1, () => ratio);

        Assert.Equal((verdict, rounds), (outcome.Verdict.ToString(), outcome.Rounds.Count));
    }

    [Fact]
    public void A_few_lucky_rounds_do_not_hide_a_slowdown()
    {
        int round = 0;

        Assert.Equal(Verdict.Slower, SlowdownRule.Decide(() => 1, () => ++round <= 3 ? 0.95 : 1.2).Verdict);
    }

    [Fact]
    public void Erratic_times_end_as_unclear()
    {
        int round = 0;

        Assert.Equal(Verdict.Unclear, SlowdownRule.Decide(() => 1, () => ++round % 3 == 0 ? 0.5 : 2).Verdict);
        Assert.Equal(SlowdownRule.MostRounds, round);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(0)]
    [InlineData(double.PositiveInfinity)]
    public void A_missing_time_fails(double time)
    {
        Assert.Throws<MeasurementException>(() => SlowdownRule.Decide(() => 1, () => time));
        Assert.Throws<MeasurementException>(() => SlowdownRule.Decide(() => time, () => 1));
    }

    [Fact]
    public void An_empty_run_fails()
    {
        Assert.Throws<MeasurementException>(() =>
            CommitComparison.Compare(["old"], ["new"], (_, _) => 1, new MarkdownTable("")));
        Assert.Throws<MeasurementException>(() => SuiteRunner.Run(["no such benchmark"], Effort.Once));
    }

    [Fact]
    public void Commits_take_turns_and_one_slower_benchmark_fails_the_comparison()
    {
        List<int> sides = [];
        var table = new MarkdownTable("");

        bool passed = CommitComparison.Compare(["a", "b", "c", "gone"], ["a", "b", "c"], Time, table);

        Assert.False(passed);
        Assert.Equal([0, 1, 1, 0, 0, 1, 1, 0], sides[..8]);
        Assert.Contains("| b | 1.00 s | 1.20 s | 1.200 | 7 | SLOWER |", table.ToString());
        Assert.Contains("| gone |  |  |  | 0 | removed |", table.ToString());
        Assert.True(CommitComparison.Compare(["a", "c"], ["a", "c"], Time, table));

        double Time(int side, string name)
        {
            sides.Add(side);
            return side == 1 && name == "b" ? 1.2 : 1;
        }
    }

    [Fact]
    public void Each_name_selects_exactly_its_own_benchmark()
    {
        string[] names = SuiteRunner.Names(["*"]);

        Assert.Distinct(names, StringComparer.OrdinalIgnoreCase);
        Assert.All(names, name => Assert.Equal(-1, name.IndexOfAny(['*', '?', '\\'])));
        Assert.Equal([PeakBenchmarks.NameFor("portable")], SuiteRunner.Names([PeakBenchmarks.NameFor("portable")]));
    }
}
