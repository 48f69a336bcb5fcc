using Cjmle.Fast.Kernels;

namespace Cjmle.Fast.Studies;

/// <summary>The whole command against an earlier build. They take turns, because a machine's speed drifts.</summary>
internal sealed class AgainstStudy(StudySize size, CommandUnderTest before, CommandUnderTest after)
{
    private static readonly string[] Phases = ["read", "start", "optimize", "rotate", "diagnose", "write", "total"];

    /// <summary>A command that has no choice of estimator fits jointly.</summary>
    private readonly string[][] flags =
        Array.ConvertAll([before, after], one => one.Takes("--estimator") ? (string[])["--estimator", "joint"] : []);

    public IEnumerable<MarkdownTable> Run()
    {
        yield return Times();
        yield return Growth();
    }

    private static double Median(CommandFit[] runs, Func<CommandFit, double> figure) => runs.Select(figure).Median();

    private MarkdownTable Times()
    {
        var table = new MarkdownTable(
            "The joint fit, from the CSV to all result files. Times and ratios are medians over the rounds.",
            "Data", "Kernel", "Rounds", "Before", "After", "Times faster", "Peak before", "Peak after");
        int shrink = size.Quick ? 50 : 1;
        string[] usual = [KernelSet.Current.Name];
        Add(Designs.Of(125_000 / shrink, 500, 10), [.. KernelSet.Supported.Select(set => set.Name)], 3);
        Add(Designs.Of(size.Quick ? 500 : 5000, 500, 10), usual, 11);
        Add(Designs.Of(1000, 5, 1), usual, 21);
        return table;

        void Add(SimulationOptions design, string[] kernels, int rounds)
        {
            using var folder = new ScratchFolder();
            string csv = Designs.WriteCsv(design, folder);
            foreach (string kernel in kernels)
            {
                (CommandFit[] old, CommandFit[] now) = InTurns(csv, design.Factors, rounds, kernel);
                table.Add(
                    Designs.Describe(design), kernel, now.Length, Median(old, run => run.Seconds).Duration(),
                    Median(now, run => run.Seconds).Duration(),
                    $"{old.Zip(now, (first, second) => first.Seconds / second.Seconds).Median():F2}",
                    old.Max(run => run.PeakBytes).Megabytes(), now.Max(run => run.PeakBytes).Megabytes());
            }
        }
    }

    private MarkdownTable Growth()
    {
        SimulationOptions few = size.Quick ? Designs.Of(1000, 500, 3, 0.1) : Designs.Of(3000, 2000, 5, 0.03);
        SimulationOptions many = few with { Items = 10 * few.Items };
        var table = new MarkdownTable(
            $"From {Designs.Describe(few)}, to {many.Items:N0} items", "Phase", "Before: few", "Before: many",
            "Growth", "After: few", "After: many", "Growth");
        using var folder = new ScratchFolder();
        var small = InTurns(Designs.WriteCsv(few, folder), few.Factors, 3);
        var large = InTurns(Designs.WriteCsv(many, folder), many.Factors, 3);
        foreach (string phase in Phases)
            table.Add([phase, .. Cells(phase, small.Before, large.Before), .. Cells(phase, small.After, large.After)]);
        return table;

        static string[] Cells(string phase, CommandFit[] from, CommandFit[] to)
        {
            double least = Median(from, run => run.Phases[phase]), most = Median(to, run => run.Phases[phase]);
            return [least.Duration(), most.Duration(), $"{most / least:F1}"];
        }
    }

    private (CommandFit[] Before, CommandFit[] After) InTurns(string csv, int factors, int full, string? kernel = null)
    {
        int rounds = size.Replications(full);
        CommandFit[][] runs = [new CommandFit[rounds], new CommandFit[rounds]];
        for (int turn = 0; turn < 2 * rounds; turn++)
        {
            (int round, int side) = (turn / 2, (turn + turn / 2) % 2);
            runs[side][round] = (side == 0 ? before : after).FitOnce(csv, factors, flags[side], kernel);
        }
        return (runs[0], runs[1]);
    }
}
