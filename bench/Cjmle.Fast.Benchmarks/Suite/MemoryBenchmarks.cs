using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using Cjmle.Fast.Data;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Benchmarks;

/// <summary>5,000 people and 500 items, a tenth missing, as Python and R hold them in memory.</summary>
public class MemoryBenchmarks
{
    private const int People = 5000, Items = 500;

    private readonly List<Array> pinned = [];
    private ResponseMatrix responses = null!;
    private MemoryData data = null!;

    [GlobalSetup(Target = nameof(ReadInt8ByRow))]
    public void MakeInt8() => MakeArray<sbyte>(ElementType.Int8, -1, value => (sbyte)value, Items, 1);

    [GlobalSetup(Target = nameof(ReadInt32ByColumn))]
    public void MakeInt32() => MakeArray(ElementType.Int32, int.MinValue, value => value, 1, People);

    [GlobalSetup(Target = nameof(ReadFloat64ByColumn))]
    public void MakeFloat64() => MakeArray(ElementType.Float64, double.NaN, value => value, 1, People);

    [GlobalSetup(Target = nameof(ReadSparse))]
    public void MakeSparse()
    {
        (int Person, int Item, int Value)[] cells = Simulate();
        data = MemoryData.OfSparse("data", new SparseCells(
            Pin(ElementType.Int64, [.. Enumerable.Range(0, People + 1).Select(responses.Offset)]),
            Pin(ElementType.Int32, Array.ConvertAll(cells, cell => cell.Item)),
            Pin(ElementType.Int32, Array.ConvertAll(cells, cell => cell.Value)), People, Items, IsByPerson: true));
    }

    [GlobalSetup(Target = nameof(ReadLongFrame))]
    public void MakeLongFrame()
    {
        (int Person, int Item, int Value)[] cells = Simulate();
        data = MemoryData.OfFrame("data",
        [
            new("person", Pin(ElementType.Int32, Array.ConvertAll(cells, cell => cell.Person))),
            new("item", Pin(ElementType.Int32, Array.ConvertAll(cells, cell => cell.Item))),
            new("response", Pin(ElementType.Int32, Array.ConvertAll(cells, cell => cell.Value))),
        ]);
    }

    [Benchmark]
    public ResponseMatrix ReadInt8ByRow() => Read();

    [Benchmark]
    public ResponseMatrix ReadInt32ByColumn() => Read();

    [Benchmark]
    public ResponseMatrix ReadFloat64ByColumn() => Read();

    [Benchmark]
    public ResponseMatrix ReadSparse() => Read();

    [Benchmark]
    public ResponseMatrix ReadLongFrame() => Read();

    private (int Person, int Item, int Value)[] Simulate()
    {
        responses = Simulator.Simulate(
            new SimulationOptions { People = People, Items = Items, Factors = 3, Observed = 0.9 }).Responses;
        return
        [
            .. from person in Enumerable.Range(0, People)
               from entry in responses.Row(person).ToArray()
               select (person, Entry.Index(entry), Entry.Value(entry)),
        ];
    }

    private void MakeArray<T>(ElementType type, T none, Func<int, T> convert, int rowStep, int columnStep)
        where T : unmanaged
    {
        T[] cells = [.. Enumerable.Repeat(none, People * Items)];
        foreach ((int person, int item, int value) in Simulate())
            cells[person * rowStep + item * columnStep] = convert(value);
        Elements all = Pin(type, cells);
        data = MemoryData.OfArray(
            "data", all with { Count = People, Stride = rowStep * all.Size }, Items, columnStep * all.Size);
    }

    private Elements Pin<T>(ElementType type, T[] values)
        where T : unmanaged
    {
        T[] copy = GC.AllocateArray<T>(values.Length, pinned: true);
        values.CopyTo(copy, 0);
        pinned.Add(copy);
        return new Elements(type, Marshal.UnsafeAddrOfPinnedArrayElement(copy, 0), copy.Length, Marshal.SizeOf<T>());
    }

    private ResponseMatrix Read()
    {
        ResponseMatrix read = ResponseFile.Load(data, new ReadOptions()).Responses;
        return read.Responses == responses.Responses
            ? read
            : throw new InvalidOperationException("The table was misread.");
    }
}
