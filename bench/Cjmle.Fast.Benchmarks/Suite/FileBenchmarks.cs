using BenchmarkDotNet.Attributes;
using Cjmle.Fast.Data;
using Cjmle.Fast.IO;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Benchmarks;

/// <summary>CSV files of 5,000 people and 500 items, from the file cache.</summary>
public class FileBenchmarks : IDisposable
{
    private readonly Matrix scores = new(20_000, 10);
    private ScratchFolder folder = null!;
    private ResponseMatrix responses = null!;

    [GlobalSetup]
    public void WriteWide()
    {
        Prepare(observed: 1);
        ResultFiles.WriteResponses(folder["responses.csv"], responses);
    }

    [GlobalSetup(Target = nameof(ReadLong))]
    public void WriteLongByPerson() => WriteLong(shuffles: false);

    [GlobalSetup(Target = nameof(ReadLongShuffled))]
    public void WriteLongShuffled() => WriteLong(shuffles: true);

    [GlobalSetup(Target = nameof(FormatScores))]
    public void DrawScores()
    {
        var random = new SeededRandom(1);
        foreach (ref double score in scores.Values.AsSpan())
            score = 6 * random.NextUniform() - 3;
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

    [Benchmark]
    public ResponseMatrix ReadLongShuffled() => Read();

    /// <summary>Leaves out the disk, whose flush would be all that is measured.</summary>
    [Benchmark]
    public void FormatWide()
    {
        using WorkerPool pool = WorkerPool.Rent(null);
        ResultTables.Responses(responses).Write(Stream.Null, pool);
    }

    /// <summary>The scores of 20,000 people on 10 factors, with standard errors.</summary>
    [Benchmark]
    public void FormatScores()
    {
        using WorkerPool pool = WorkerPool.Rent(null);
        ResultTables.Scores(new NumberedNames("", scores.Rows), new NumberedNames("F", scores.Columns), scores, scores)
            .Write(Stream.Null, pool);
    }

    private void WriteLong(bool shuffles)
    {
        Prepare(observed: 0.2);
        string[] lines =
        [
            .. from person in Enumerable.Range(0, responses.People)
               from entry in responses.Row(person).ToArray()
               select $"{responses.PersonIds[person]},{responses.ItemNames[Entry.Index(entry)]},{Entry.Value(entry)}",
        ];
        if (shuffles)
            new Random(1).Shuffle(lines);
        File.WriteAllLines(folder["responses.csv"], lines.Prepend("person,item,response"));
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
