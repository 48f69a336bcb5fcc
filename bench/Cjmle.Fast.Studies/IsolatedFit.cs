using System.Diagnostics;
using System.Text.Json;
using Cjmle.Fast.Analysis;

namespace Cjmle.Fast.Studies;

/// <summary>A fit, measured in a process of its own so that the peak memory is its own.</summary>
/// <param name="Seconds">The whole call of the library.</param>
/// <param name="Sweeps">The number of sweeps.</param>
/// <param name="LoadingError">Against the simulated truth.</param>
/// <param name="PeakBytes">The process's peak, the simulated data and its truth included.</param>
internal sealed record IsolatedFit(double Seconds, int Sweeps, double LoadingError, long PeakBytes)
{
    public const string Command = "isolated-fit";

    /// <summary>Reports the repeat with the median time. The design's threads are also the fit's.</summary>
    public static IsolatedFit Measure(SimulationOptions design, int repeats = 3, Estimator estimator = Estimator.Auto)
    {
        Console.Error.WriteLine(Designs.Describe(design));
        string request = JsonSerializer.Serialize(new Request(design, repeats, estimator));
        return JsonSerializer.Deserialize<IsolatedFit>(
            ChildProcess.Run("dotnet", typeof(IsolatedFit).Assembly.Location, Command, request).Output)!;
    }

    public static void Serve(string json)
    {
        (SimulationOptions design, int repeats, Estimator estimator) = JsonSerializer.Deserialize<Request>(json)!;
        SimulatedData data = Simulator.Simulate(design);
        var options = new FitOptions { Factors = design.Factors, Threads = design.Threads, Estimator = estimator };
        IsolatedFit[] runs = [.. Enumerable.Range(0, repeats).Select(_ => Once(data, options))];
        Console.WriteLine(JsonSerializer.Serialize(
            runs.OrderBy(run => run.Seconds).ElementAt(repeats / 2) with { PeakBytes = runs[0].PeakBytes }));
    }

    private static IsolatedFit Once(SimulatedData data, FitOptions options)
    {
        GC.Collect();
        var clock = Stopwatch.StartNew();
        FitResult fit = ItemFactorAnalysis.Fit(data.Responses, options);
        clock.Stop();
        using Process self = Process.GetCurrentProcess();
        long peak = self.PeakWorkingSet64;
        return new IsolatedFit(clock.Elapsed.TotalSeconds, fit.Sweeps, Recovery.LoadingError(data, fit), peak);
    }

    private sealed record Request(SimulationOptions Design, int Repeats, Estimator Estimator);
}
