using Cjmle.Fast.Analysis;

namespace Cjmle.Fast.Studies;

/// <summary>Time and memory on large data, and how they grow. A quick run has a fiftieth of the people.</summary>
internal static class ScaleStudy
{
    private const int Factors = 10;

    public static IEnumerable<MarkdownTable> Run(StudySize size, CommandUnderTest command)
    {
        int shrink = size.Quick ? 50 : 1;
        SimulationOptions sparse = Designs.Of(1_000_000 / shrink, 10_000, Factors, 0.01);
        yield return LargeFits(
            Designs.Of(125_000 / shrink, 500, Factors), [sparse, sparse with { Factors = 1 }], command);
        yield return Growth(Designs.Of(50_000 / shrink, 1000, Factors, 0.1));
        yield return Threads(Designs.Of(125_000 / shrink, 500, Factors));
    }

    private static MarkdownTable LargeFits(
        SimulationOptions dense, SimulationOptions[] sparse, CommandUnderTest command)
    {
        var table = new MarkdownTable(
            "Large fits", "Data", "Through", "Estimator", "Time", "Against joint", "Peak memory", "Loading error");
        Estimator[] estimators = [Estimator.Joint, Estimator.Marginal];
        foreach (SimulationOptions design in (SimulationOptions[])[dense, .. sparse])
        {
            IsolatedFit[] fits =
                Array.ConvertAll(estimators, one => IsolatedFit.Measure(design, design == dense ? 3 : 1, one));
            foreach ((Estimator estimator, IsolatedFit fit) in estimators.Zip(fits))
            {
                table.Add(
                    Designs.Describe(design), "the library", Name(estimator), fit.Seconds.Duration(),
                    $"{fit.Seconds / fits[0].Seconds:F1}", fit.PeakBytes.Megabytes(), fit.LoadingError.Rounded());
            }
        }

        using var folder = new ScratchFolder();
        string csv = Designs.WriteCsv(dense, folder);
        double? joint = null;
        foreach (Estimator estimator in estimators)
        {
            (double seconds, long peak, _) = command.Fit(csv, Factors, repeats: 3, "--estimator", Name(estimator));
            table.Add(
                Designs.Describe(dense), "`cjmle fit`, CSV to all result files", Name(estimator), seconds.Duration(),
                $"{seconds / (joint ??= seconds):F1}", peak.Megabytes(), "");
        }
        return table;
    }

    private static string Name(Estimator estimator) => EstimatorChoice.Names[(int)estimator];

    private static MarkdownTable Growth(SimulationOptions small)
    {
        var table = new MarkdownTable(
            "The joint fit of three and ten times the responses",
            "Data", "Time", "Sweeps", "Peak memory", "Time ratio", "Memory ratio");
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
            IsolatedFit fit = IsolatedFit.Measure(design, estimator: Estimator.Joint);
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
}
