using BenchmarkDotNet.Attributes;

namespace Cjmle.Fast.Benchmarks;

/// <summary>A person step and an item step on all cores, always from the start, so that every call does the same work.</summary>
public class SweepBenchmarks
{
    private WorkerPool pool = null!;
    private Estimator estimator = null!;
    private FitState start = null!;

    public static IEnumerable<FitCase> Cases => FitCase.All;

    [ParamsSource(nameof(Cases))]
    public FitCase Case { get; set; } = null!;

    [GlobalSetup]
    public void Prepare()
    {
        (ResponseMatrix responses, FitOptions options) = Case.Simulate();
        pool = WorkerPool.Rent(null);
        FitData data = FitRun.Prepare(responses, options, pool);
        estimator = new Estimator(data, options);
        estimator.Start(new ResidualSvd(data, Case.Factors));
        start = estimator.State;
        estimator = new Estimator(data, options);
    }

    [GlobalCleanup]
    public void Return() => pool.Dispose();

    [Benchmark]
    public double First()
    {
        estimator.State.Items.CopyFrom(start.Items);
        estimator.State.Scores.CopyFrom(start.Scores);
        return estimator.Sweep();
    }
}
