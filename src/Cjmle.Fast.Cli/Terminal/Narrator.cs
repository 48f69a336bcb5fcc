using System.Diagnostics;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli;

/// <summary>
/// Notes and progress. A terminal gets one line that updates in place; a log gets a line now and then.
/// </summary>
internal sealed class Narrator : IRunListener, IDisposable
{
    private const int TerminalMilliseconds = 100, LogMilliseconds = 30_000, BarWidth = 16;

    private readonly bool quiet;
    private readonly Lock turn = new();
    private readonly Stopwatch watch = Stopwatch.StartNew();
    private readonly List<FitWarning> shown = [];
    private Stage? stage;
    private bool ended;

    public Narrator(bool quiet)
    {
        this.quiet = quiet;
        if (!quiet)
            new Thread(Tick) { IsBackground = true, Name = "Cjmle progress" }.Start();
    }

    public void Note(string text)
    {
        if (!quiet)
            Screen.Note(text);
    }

    public void HasRead(string description, IEnumerable<string> remarks, IEnumerable<FitWarning> warnings)
    {
        Note(description);
        foreach (string remark in remarks)
            Note($"note: {remark}");

        // A guess about the file can make every number wrong, so it is shown at once, and however quiet the run.
        shown.AddRange(warnings);
        if (Job.Current.Leads)
            shown.ForEach(warning => Screen.Warning(warning.ToString()));
    }

    /// <summary>Prints those that have not been printed.</summary>
    public void Warn(IEnumerable<FitWarning> warnings)
    {
        foreach (FitWarning warning in quiet ? [] : warnings.Except(shown))
            Screen.Warning(warning.ToString());
    }

    /// <summary>
    /// Says what is going on. A new name, or a step lower than the last, restarts the estimate of the time left.
    /// </summary>
    public void Show(string name, long step = 0, long expectedSteps = 0)
    {
        lock (turn)
        {
            double now = watch.Elapsed.TotalSeconds;
            stage = stage?.Name == name && step >= stage.Step
                ? stage with { Step = step, ExpectedSteps = expectedSteps, SteppedAt = now }
                : new Stage(name, step, now, step, expectedSteps, now);
        }
    }

    public void Begin(string phase, string text) => Show(text);

    public void Report(FitProgress value) => Show(NameOf(value.Phase), value.Step, value.ExpectedSteps);

    /// <summary>Ends the progress display.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            ended = true;
            Screen.Status("");
        }
    }

    private static string NameOf(FitPhase phase) => phase switch
    {
        FitPhase.Select => "Cross-validating",
        FitPhase.Start => "Starting",
        FitPhase.Optimize => "Sweeping",
        FitPhase.Refine => "Integrating",
        _ => "Rotating",
    };

    private void Tick()
    {
        Thread.Sleep(TerminalMilliseconds);
        bool terminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        if (!terminal)
            Thread.Sleep(LogMilliseconds);
        while (true)
        {
            lock (turn)
            {
                if (ended)
                    return;
                if (stage?.Describe(watch.Elapsed.TotalSeconds) is { } line)
                    (terminal ? (Action<string>)Screen.Status : Screen.Note)(line);
            }
            Thread.Sleep(terminal ? TerminalMilliseconds : LogMilliseconds);
        }
    }

    /// <summary>A phase, and the steps from which its pace is known. Times are in seconds.</summary>
    internal sealed record Stage(
        string Name, long FirstStep, double StartedAt, long Step, long ExpectedSteps, double SteppedAt)
    {
        public string Describe(double now)
        {
            if (ExpectedSteps <= 0 || Step <= FirstStep)
                return $"{Name}{(Step > 0 ? " " + Wording.Grouped(Step) : "")}, {Duration(now - StartedAt)} so far";
            long steps = Math.Max(Step, ExpectedSteps);
            double left = (SteppedAt - StartedAt) / (Step - FirstStep) * (steps - Step) - (now - SteppedAt);
            string bar = new string('#', (int)(BarWidth * Step / steps)).PadRight(BarWidth, '.');
            return $"{Name} [{bar}] {Step}/{steps}, about {Duration(Math.Max(1, left))} left";
        }

        private static string Duration(double seconds) =>
            seconds < 100 ? $"{Wording.Fixed(seconds, 0)} s"
            : seconds < 6000 ? $"{Wording.Fixed(seconds / 60, 0)} min"
            : $"{Wording.Fixed(seconds / 3600, 1)} h";
    }
}
