using System.Diagnostics;
using System.Text.Json;

namespace Cjmle.Fast.Bench;

/// <summary>The built cjmle command, timed as a user would time it.</summary>
internal sealed class CommandUnderTest(string path)
{
    private readonly string[] launch = !File.Exists(path)
            ? throw new MeasurementException(
                $"{path} is missing: run 'dotnet build -c Release src/Cjmle.Fast.Cli', or name a built command.")
        : path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase) ? ["dotnet", path]
        : [Path.GetFullPath(path)];

    /// <summary>Whether <c>fit</c> takes a flag, which an earlier command may not.</summary>
    public bool Takes(string flag) =>
        ChildProcess.Run(Start("fit", "--help")).Output.Contains(flag + " ", StringComparison.Ordinal);

    /// <summary>The median time and the largest peak of fits.</summary>
    public (double Seconds, long PeakBytes, double LogLikelihood) Fit(
        string csv, int factors, int repeats, params string[] flags)
    {
        CommandFit[] runs = [.. Enumerable.Range(0, repeats).Select(_ => FitOnce(csv, factors, flags))];
        return (runs.Select(run => run.Seconds).Median(), runs.Max(run => run.PeakBytes), runs[0].LogLikelihood);
    }

    /// <summary>From the CSV to all result files, in a new folder.</summary>
    public CommandFit FitOnce(string csv, int factors, string[] flags, string? kernel = null)
    {
        using var folder = new ScratchFolder();
        ProcessStartInfo start = Start(["fit", csv, "--factors", $"{factors}", "--out", folder["out"], .. flags]);
        if (kernel is not null)
            start.Environment[Kernels.KernelSet.Variable] = kernel;
        var process = ChildProcess.Run(start, watchMemory: true);
        var summary = JsonElement.Parse(File.ReadAllBytes(Path.Combine(folder["out"], "summary.json")));
        return new CommandFit(
            process.Seconds, process.PeakBytes, summary.GetProperty("logLikelihood").GetDouble(),
            summary.GetProperty("seconds").EnumerateObject()
                .ToDictionary(phase => phase.Name, phase => phase.Value.GetDouble()));
    }

    public ProcessStartInfo Start(params string[] arguments) => new(launch[0], [.. launch[1..], .. arguments]);
}

/// <summary>One run of <c>cjmle fit</c>.</summary>
/// <param name="Seconds">The whole process.</param>
/// <param name="PeakBytes">Its largest resident memory.</param>
/// <param name="LogLikelihood">Of the fit.</param>
/// <param name="Phases">The seconds that summary.json lists.</param>
internal sealed record CommandFit(
    double Seconds, long PeakBytes, double LogLikelihood, IReadOnlyDictionary<string, double> Phases);
