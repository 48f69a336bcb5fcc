namespace Cjmle.Fast.Studies;

/// <summary>What keeps the whole command from gaining more by threads.</summary>
internal static class SerialStudy
{
    public static IEnumerable<MarkdownTable> Run(StudySize size, CommandUnderTest command)
    {
        SimulationOptions design = Designs.Of(size.Quick ? 2500 : 125_000, 500, 10);
        using var folder = new ScratchFolder();
        string csv = Designs.WriteCsv(design, folder);
        CommandFit Fit(int threads) => command.FitOnce(csv, design.Factors, ["--threads", $"{threads}"]);

        // What the hardware allows: two commands that share nothing.
        double Together()
        {
            Task<CommandFit> other = Task.Run(() => Fit(1));
            return (Fit(1).Seconds + other.GetAwaiter().GetResult().Seconds) / 2;
        }
        Round[] rounds =
            [.. Enumerable.Range(0, size.Replications(5)).Select(_ => new Round(Fit(1), Fit(2), Together()))];
        string title = $"`cjmle fit` at {Designs.Describe(design)}, medians of {rounds.Length} rounds";

        var serial = new MarkdownTable($"{title}: serial work", "Part", "Time", "Share of the one-thread time");
        AddPart("One thread: the whole process", round => round.One.Seconds);
        AddPart("One thread: outside the loops that threads can share", round => Serial(round.One));
        AddPart("Two threads: outside those loops", round => Serial(round.Two));
        AddPart("Of that, before reading and after writing", round => round.Two.Seconds - round.Two.Phases["total"]);
        yield return serial;

        var threads = new MarkdownTable($"{title}: two cores", "Run", "Time", "Throughput against one thread");
        AddRun("2 threads", rounds.Select(round => round.Two.Seconds), fits: 1);
        AddRun("2 processes of 1 thread", rounds.Select(round => round.Pair), fits: 2);
        yield return threads;

        void AddPart(string name, Func<Round, double> seconds) => serial.Add(
            name, rounds.Select(seconds).Median().Duration(),
            $"{100 * rounds.Select(round => seconds(round) / round.One.Seconds).Median():F1}%");

        void AddRun(string name, IEnumerable<double> times, int fits) => threads.Add(
            name, times.Median().Duration(),
            $"{rounds.Zip(times, (round, seconds) => fits * round.One.Seconds / seconds).Median():F2}");
    }

    private static double Serial(CommandFit run) => run.Seconds - run.Phases["parallel"];

    /// <summary>The command on one thread and on two, and the mean time of two one-thread commands at once.</summary>
    private sealed record Round(CommandFit One, CommandFit Two, double Pair);
}
