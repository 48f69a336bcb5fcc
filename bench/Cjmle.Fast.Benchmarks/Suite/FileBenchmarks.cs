using BenchmarkDotNet.Attributes;
using Cjmle.Fast.Data;
using Cjmle.Fast.IO;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Benchmarks;

/// <summary>CSV files of 5,000 people and 500 items, from the file cache.</summary>
public class FileBenchmarks : IDisposable
{
    private ScratchFolder folder = null!;
    private ResponseMatrix responses = null!;

    [GlobalSetup]
    public void WriteWide()
    {
        Prepare(observed: 1);
        ResultFiles.WriteResponses(folder["responses.csv"], responses);
    }

    [GlobalSetup(Target = nameof(ReadLong))]
    public void WriteLong()
    {
        Prepare(observed: 0.2);
        IEnumerable<string> lines =
            from person in Enumerable.Range(0, responses.People)
            from entry in responses.Row(person).ToArray()
            select $"{responses.PersonIds[person]},{responses.ItemNames[Entry.Index(entry)]},{Entry.Value(entry)}";
        File.WriteAllLines(folder["responses.csv"], lines.Prepend("person,item,response"));
    }

    [GlobalCleanup]
    public void Dispose()
    {
        folder?.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark]
    public ResponseMatrix ReadWide() => Read();

    [Benchmark]
    public ResponseMatrix ReadLong() => Read();

    /// <summary>Leaves out the disk, whose flush would be all that is measured.</summary>
    [Benchmark]
    public void FormatWide()
    {
        using WorkerPool pool = WorkerPool.Rent(null);
        ResultTables.Responses(responses).Write(Stream.Null, pool);
    }

    private ResponseMatrix Read()
    {
        ResponseMatrix read = ResponseFile.Read(folder["responses.csv"]);
        return read.Responses == responses.Responses
            ? read
            : throw new InvalidOperationException("The file was misread.");
    }

    private void Prepare(double observed)
    {
        folder = new ScratchFolder();
        responses = Simulator.Simulate(
            new SimulationOptions { People = 5000, Items = 500, Factors = 3, Observed = observed }).Responses;
    }
}
