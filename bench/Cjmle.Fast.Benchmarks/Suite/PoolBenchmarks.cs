using BenchmarkDotNet.Attributes;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Benchmarks;

/// <summary>The cost of sharing out a loop whose chunks do nothing.</summary>
public class PoolBenchmarks
{
    private WorkerPool pool = null!;

    [Params(16, 1024)]
    public int Chunks { get; set; }

    [GlobalSetup]
    public void Rent() => pool = WorkerPool.Rent(null);

    [GlobalCleanup]
    public void Return() => pool.Dispose();

    [Benchmark]
    public void Dispatch() => pool.Run(Chunks, static (_, _) => { });
}
