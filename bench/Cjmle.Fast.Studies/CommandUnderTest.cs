using System.Diagnostics;
using System.Text.Json;

namespace Cjmle.Fast.Studies;

/// <summary>The built cjmle command, timed as a user would time it.</summary>
internal sealed class CommandUnderTest(string path)
{
    private readonly string[] launch = !File.Exists(path)
            ? throw new MeasurementException(
                $"{path} is missing: run 'dotnet build -c Release src/Cjmle.Fast.Cli', or give --cjmle.")
        : path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase) ? ["dotnet", path]
        : [Path.GetFullPath(path)];

    /// <summary>The median time and the largest peak of fits, from the CSV to all result files.</summary>
    public (double Seconds, long PeakBytes, double LogLikelihood) Fit(
        string csv, int factors, int repeats, params string[] flags)
    {
        using var folder = new ScratchFolder();
        ChildProcess[] runs =
        [
            .. Enumerable.Range(0, repeats).Select(run => ChildProcess.Run(
                new ProcessStartInfo(
                    launch[0],
                    [.. launch[1..], "fit", csv, "--factors", $"{factors}", "--out", folder[$"{run}"], .. flags]),
                watchMemory: true)),
        ];
        using JsonDocument summary = JsonDocument.Parse(File.ReadAllBytes(Path.Combine(folder["0"], "summary.json")));
        return (runs.Select(run => run.Seconds).Median(), runs.Max(run => run.PeakBytes),
            summary.RootElement.GetProperty("logLikelihood").GetDouble());
    }
}
