using BenchmarkDotNet.Attributes;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Benchmarks;

/// <summary>All 31 starts of a rotation to ten factors, from their principal axes.</summary>
public class RotationBenchmarks
{
    private Matrix loadings = null!;

    [Params(500, 10_000)]
    public int Items { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        Matrix truth = Simulator.Simulate(
            new SimulationOptions { People = 1000, Items = Items, Factors = 10, Observed = 0.001 }).Loadings;
        loadings = truth.Times(SymmetricEigen.Decompose(truth.Transposed().Times(truth)).Vectors);
    }

    [Benchmark]
    public RotationSummary Geomin() => Rotate(RotationMethod.Geomin);

    [Benchmark]
    public RotationSummary Oblimin() => Rotate(RotationMethod.Oblimin);

    [Benchmark]
    public RotationSummary Varimax() => Rotate(RotationMethod.Varimax);

    private RotationSummary Rotate(RotationMethod method)
    {
        using WorkerPool pool = WorkerPool.Rent(null);
        return FactorRotation.Find(loadings, new RotationOptions { Method = method }, 1, pool).Summary;
    }
}
