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
        (CommandFit One, double Two, double Pair)[] rounds =
            [.. Enumerable.Range(0, size.Replications(5)).Select(_ => (Fit(1), Fit(2).Seconds, Together()))];
        string title = $"`cjmle fit` at {Designs.Describe(design)}, medians of {rounds.Length} rounds";

        var serial = new MarkdownTable($"{title}: one thread", "Part", "Time", "Share");
        AddPart("The whole process", run => run.Seconds);
        AddPart("Outside the loops that threads can share", run => run.Seconds - run.Phases["parallel"]);
        AddPart("Of that, before reading and after writing", run => run.Seconds - run.Phases["total"]);
        yield return serial;

        var threads = new MarkdownTable($"{title}: two cores", "Run", "Time", "Throughput against one thread");
        AddRun("2 threads", rounds.Select(round => round.Two), fits: 1);
        AddRun("2 processes of 1 thread", rounds.Select(round => round.Pair), fits: 2);
        yield return threads;

        void AddPart(string name, Func<CommandFit, double> seconds) => serial.Add(
            name, rounds.Select(round => seconds(round.One)).Median().Duration(),
            $"{100 * rounds.Select(round => seconds(round.One) / round.One.Seconds).Median():F1}%");

        void AddRun(string name, IEnumerable<double> times, int fits) => threads.Add(
            name, times.Median().Duration(),
            $"{rounds.Zip(times, (round, seconds) => fits * round.One.Seconds / seconds).Median():F2}");
    }
}
