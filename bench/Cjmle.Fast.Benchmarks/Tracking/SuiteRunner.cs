using System.IO.Enumeration;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Cjmle.Fast.Benchmarks;

internal enum Effort
{
    Once,
    Brief,
    Full,
}

/// <summary>Runs benchmarks inside this process, which spares a build for each and works in any checkout.</summary>
internal static class SuiteRunner
{
    public static string[] Names(string[] patterns) =>
        [.. Select(patterns, ManualConfig.CreateEmpty()).SelectMany(suite => suite.BenchmarksCases).Select(NameOf)];

    /// <exception cref="MeasurementException">Nothing matches, or a benchmark gave no result.</exception>
    public static BenchmarkResult[] Run(string[] patterns, Effort effort)
    {
        using var scratch = new ScratchFolder();
        var log = new AccumulationLogger();
        ManualConfig config = ManualConfig.CreateEmpty()
            .AddJob(JobFor(effort).WithToolchain(InProcessEmitToolchain.DontLogOutput))
            .AddLogger(log).WithArtifactsPath(scratch["artifacts"]).WithOptions(ConfigOptions.DisableLogFile);
        BenchmarkRunInfo[] suites = Select(patterns, config);
        if (suites.Length == 0)
            throw new MeasurementException($"No benchmark matches {string.Join(" or ", patterns)}.");

        List<BenchmarkResult> results = [];
        foreach (BenchmarkRunInfo suite in suites)
        {
            Console.Error.WriteLine($"{suite.Type.Name}: {suite.BenchmarksCases.Length} to run");
            log.ClearLog();
            Summary summary = BenchmarkRunner.Run(suite);
            results.AddRange(suite.BenchmarksCases.Select(benchmark => ResultOf(benchmark, summary[benchmark], effort)
                ?? throw new MeasurementException($"{log.GetLog()}\n{NameOf(benchmark)} gave no result.")));
        }
        return [.. results];
    }

    private static Job JobFor(Effort effort) =>
        effort == Effort.Once
            ? Job.Dry.WithGcForce(false)
            : Job.Default.WithIterationTime(TimeInterval.FromMilliseconds(effort == Effort.Brief ? 10 : 30))
                .WithWarmupCount(2).WithIterationCount(10).WithUnrollFactor(1).WithMinInvokeCount(1)
                .WithEvaluateOverhead(false);

    private static BenchmarkRunInfo[] Select(string[] patterns, ManualConfig config)
    {
        config.AddFilter(new SimpleFilter(benchmark =>
            patterns.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, NameOf(benchmark)))));
        return
        [
            .. typeof(SuiteRunner).Assembly.GetExportedTypes()
                .Where(type =>
                    type.GetMethods().Any(method => method.IsDefined(typeof(BenchmarkAttribute), inherit: true)))
                .OrderBy(type => type.Name, StringComparer.Ordinal)
                .Select(type => BenchmarkConverter.TypeToBenchmarks(type, config))
                .Where(suite => suite.BenchmarksCases.Length > 0),
        ];
    }

    private static string NameOf(BenchmarkCase benchmark)
    {
        string group = benchmark.Descriptor.Type.Name.Replace("Benchmarks", "", StringComparison.Ordinal);
        string name = $"{group}.{benchmark.Descriptor.WorkloadMethod.Name}";
        IEnumerable<string> settings = benchmark.Parameters.Items.Select(item =>
            item.Value is ValueType ? $"{item.Name}={item.Value}" : $"{item.Value}");
        return benchmark.HasParameters ? $"{name}({string.Join(' ', settings)})" : name;
    }

    private static BenchmarkResult? ResultOf(BenchmarkCase benchmark, BenchmarkReport? report, Effort effort)
    {
        if (report is not { Success: true, ResultStatistics: { Median: > 0 } times })
            return null;
        return new BenchmarkResult(NameOf(benchmark), times.Median, times.Q1, times.Q3)
        {
            AllocatedBytes = effort == Effort.Full ? Allocations.Of(benchmark) : null,
            Pass = benchmark.Parameters.Items.Select(item => item.Value).OfType<PassCase>()
                .FirstOrDefault()?.Describe(),
        };
    }
}
