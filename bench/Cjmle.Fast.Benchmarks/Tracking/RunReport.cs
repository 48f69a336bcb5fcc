using Cjmle.Fast.Kernels;

namespace Cjmle.Fast.Benchmarks;

/// <summary>Prints a run as Markdown.</summary>
internal static class RunReport
{
    public static void Print(RunRecord run)
    {
        Console.WriteLine(
            $"Commit {run.Commit}; {run.Processor}, {run.Cores} cores; {run.Runtime}; "
            + $"{run.Kernel}, {run.LinearAlgebra}.\n");
        var passes = new MarkdownTable(
            "Gradient and log-likelihood passes on one core", "Benchmark", "ns a response", "Against scalar",
            "Share of peak", "Allocated");
        var others = new MarkdownTable("Time of one call", "Benchmark", "Median", "Quartile range", "Allocated");
        foreach (BenchmarkResult result in run.Results)
        {
            string allocated = result.AllocatedBytes is { } bytes ? $"{bytes:N0} B" : "",
                time = (result.Nanoseconds / 1e9).Duration();
            if (result.Pass is { } pass)
            {
                double each = result.Nanoseconds / pass.Responses;
                BenchmarkResult? scalar = run.Results.FirstOrDefault(other =>
                    other.Pass == pass with { Kernel = PassCase.Scalar });
                BenchmarkResult? peak = run.Results.FirstOrDefault(other =>
                    other.Name == PeakBenchmarks.NameFor(pass.Kernel));

                // Only the multiply-adds of the predictor and the gradient count; the link is overhead.
                double gigaflops = 4.0 * (pass.Factors + 1) / each;
                passes.Add(
                    result.Name, each.Rounded(), scalar is null ? "" : $"{scalar.Nanoseconds / result.Nanoseconds:F1}×",
                    peak is null ? "" : $"{100 * gigaflops / Gigaflops(peak):F0}%", allocated);
                continue;
            }
            bool isPeak = KernelSet.Supported.Any(kernels => result.Name == PeakBenchmarks.NameFor(kernels.Name));
            others.Add(
                result.Name, isPeak ? $"{time} ({Gigaflops(result):F0} GFLOP/s)" : time,
                $"{100 * (result.UpperQuartile - result.LowerQuartile) / result.Nanoseconds:F1}%", allocated);
        }
        if (run.Results.Any(result => result.Pass is not null))
            Console.WriteLine(passes);
        if (run.Results.Any(result => result.Pass is null))
            Console.WriteLine(others);
    }

    private static double Gigaflops(BenchmarkResult peak) => PeakBenchmarks.Operations / peak.Nanoseconds;
}
