using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Benchmarks;

/// <summary>One run of the suite, as stored.</summary>
internal sealed record RunRecord(
    string Commit, DateTime Date, string Processor, int Cores, string Runtime, string Kernel, string LinearAlgebra,
    BenchmarkResult[] Results)
{
    private static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static RunRecord Of(BenchmarkResult[] results) =>
        new(
            CurrentCommit(), DateTime.UtcNow, Tool.Processor, Environment.ProcessorCount,
            $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.OSDescription}", KernelSet.Current.Name,
            DenseAlgebra.Current.Name, results);

    public static RunRecord Load(string path) =>
        JsonSerializer.Deserialize<RunRecord>(File.ReadAllBytes(path), Format)!;

    public void Save(string path) => Tool.WriteFile(path, JsonSerializer.Serialize(this, Format) + "\n");

    private static string CurrentCommit()
    {
        try
        {
            return ChildProcess.Run(
                "git", "-C", AppContext.BaseDirectory, "describe", "--always", "--dirty", "--abbrev=12",
                "--exclude=*").Output;
        }
        catch (MeasurementException)
        {
            return "unversioned";
        }
    }
}

/// <summary>The time of one call: the median and the quartiles over the iterations.</summary>
internal sealed record BenchmarkResult(string Name, double Nanoseconds, double LowerQuartile, double UpperQuartile)
{
    public long? AllocatedBytes { get; init; }

    public PassDescription? Pass { get; init; }
}

/// <summary>What a kernel benchmark covered, from which its time for each response follows.</summary>
internal sealed record PassDescription(string Kernel, string Data, int Factors, long Responses);
