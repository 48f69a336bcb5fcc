using Cjmle.Fast.IO;

namespace Cjmle.Fast.Studies;

/// <summary>Time and memory on large data, and how they grow. A quick run has a fiftieth of the people.</summary>
internal static class ScaleStudy
{
    private const int Factors = 10;

    public static IEnumerable<MarkdownTable> Run(StudySize size, CommandUnderTest command)
    {
        int shrink = size.Quick ? 50 : 1;
        yield return LargeFits(
            Designs.Of(125_000 / shrink, 500, Factors), Designs.Of(1_000_000 / shrink, 10_000, Factors, 0.01), command);
        yield return Growth(Designs.Of(50_000 / shrink, 1000, Factors, 0.1));
        yield return Threads(Designs.Of(125_000 / shrink, 500, Factors));
        yield return Refinement(Designs.Of(size.Quick ? 1000 : 5000, 500, Factors));
    }

    private static MarkdownTable LargeFits(SimulationOptions dense, SimulationOptions sparse, CommandUnderTest command)
    {
        var table = new MarkdownTable(
            "Large fits with default options", "Data", "Through", "Time", "Start", "Sweeps", "Rotation", "Peak memory",
            "Loading error");
        foreach (SimulationOptions design in (SimulationOptions[])[dense, sparse])
        {
            IsolatedFit fit = IsolatedFit.Measure(design, repeats: design == dense ? 3 : 1);
            table.Add(
                Designs.Describe(design), "the library", fit.Seconds.Duration(), fit.Start.Duration(),
                $"{fit.Optimize.Duration()} ({fit.Sweeps})", fit.Rotate.Duration(), fit.PeakBytes.Megabytes(),
                fit.LoadingError.Rounded());
        }

        using var folder = new ScratchFolder();
        ResultFiles.WriteResponses(folder["responses.csv"], Simulator.Simulate(dense).Responses);
        (double seconds, long peak, _) = command.Fit(folder["responses.csv"], Factors, repeats: 3);
        table.Add(
            Designs.Describe(dense), "`cjmle fit`, CSV to all result files", seconds.Duration(), "", "", "",
            peak.Megabytes(), "");
        return table;
    }

    private static MarkdownTable Growth(SimulationOptions small)
    {
        var table = new MarkdownTable(
            "Three and ten times the responses", "Data", "Time", "Sweeps", "Peak memory", "Time ratio", "Memory ratio");
        SimulationOptions[] designs =
        [
            small,
            .. from grow in (Func<int, SimulationOptions>[])
               [
                   times => small with { People = times * small.People },
                   times => small with { Items = times * small.Items },
                   times => small with { Observed = times * small.Observed },
               ]
               from times in (int[])[3, 10]
               select grow(times),
        ];
        IsolatedFit? first = null;
        foreach (SimulationOptions design in designs)
        {
            IsolatedFit fit = IsolatedFit.Measure(design);
            first ??= fit;
            table.Add(
                Designs.Describe(design), fit.Seconds.Duration(), fit.Sweeps, fit.PeakBytes.Megabytes(),
                $"{fit.Seconds / first.Seconds:F1}", $"{(double)fit.PeakBytes / first.PeakBytes:F1}");
        }
        return table;
    }

    private static MarkdownTable Threads(SimulationOptions design)
    {
        var table = new MarkdownTable(
            $"Threads, at {Designs.Describe(design)}", "Run", "Time of a fit", "Throughput against one thread");
        double Time(int threads) => IsolatedFit.Measure(design with { Threads = threads }).Seconds;

        // What the hardware allows: two fits that share nothing.
        double Together()
        {
            Task<double> other = Task.Run(() => Time(1));
            return (Time(1) + other.GetAwaiter().GetResult()) / 2;
        }
        List<(string Name, Func<double> Measure, int Fits)> runs = [("1 thread", () => Time(1), 1)];
        for (int count = 2; count <= Math.Max(2, Environment.ProcessorCount); count *= 2)
        {
            int threads = count;
            runs.Add(($"{threads} threads", () => Time(threads), 1));
        }
        runs.Add(("2 processes of 1 thread", Together, 2));

        // The machine's speed drifts, so the runs take turns and each keeps its best round.
        double[][] rounds = [.. Enumerable.Range(0, 3).Select(_ => runs.Select(run => run.Measure()).ToArray())];
        double Best(int run) => rounds.Min(round => round[run]);
        for (int run = 0; run < runs.Count; run++)
            table.Add(runs[run].Name, Best(run).Duration(), $"{runs[run].Fits * Best(0) / Best(run):F2}");
        return table;
    }

    private static MarkdownTable Refinement(SimulationOptions design)
    {
        var table = new MarkdownTable("The cost of refinement", "Data", "Plain", "Refined", "Ratio");
        double plain = IsolatedFit.Measure(design, repeats: 7).Seconds,
            refined = IsolatedFit.Measure(design, repeats: 7, refine: true).Seconds;
        table.Add(Designs.Describe(design), plain.Duration(), refined.Duration(), $"{refined / plain:F1}");
        return table;
    }
}
