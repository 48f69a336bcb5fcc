using System.Reflection;
using BenchmarkDotNet.Attributes;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Benchmarks;

/// <summary>Whole runs of the command built with the suite, on data so small that starting is the cost.</summary>
public class StartUpBenchmarks : IDisposable
{
    private CommandUnderTest command = null!;
    private ScratchFolder folder = null!;

    [GlobalSetup]
    public void Prepare()
    {
        command = new CommandUnderTest(
            typeof(StartUpBenchmarks).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
                .Single(entry => entry.Key == "Command").Value!);
        folder = new ScratchFolder();
        Write("short.csv", new SimulationOptions { People = 1000, Items = 5, Factors = 1 });
        Write("long.csv", new SimulationOptions { People = 1000, Items = 300, Factors = 3 });
    }

    [GlobalCleanup]
    public void Dispose()
    {
        folder?.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark]
    public void Version() => ChildProcess.Run(command.Start("--version"));

    [Benchmark]
    public void Marginal() => Fit("short.csv", "1", "marginal");

    [Benchmark]
    public void Joint() => Fit("long.csv", "3", "joint");

    private void Write(string name, SimulationOptions design) =>
        ResultFiles.WriteResponses(folder[name], Simulator.Simulate(design).Responses);

    private void Fit(string data, string factors, string estimator) => ChildProcess.Run(
        command.Start("fit", folder[data], "--factors", factors, "--estimator", estimator, "--out", folder["out"]));
}
