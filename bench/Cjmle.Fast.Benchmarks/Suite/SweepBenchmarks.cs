using BenchmarkDotNet.Attributes;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Benchmarks;

/// <summary>
/// A person step and an item step on all cores, always from the start, so that every call does the same work.
/// </summary>
public class SweepBenchmarks
{
    private WorkerPool pool = null!;
    private JointFit fit = null!;
    private JointState start = null!;

    public static IEnumerable<FitCase> Cases => FitCase.All;

    [ParamsSource(nameof(Cases))]
    public FitCase Case { get; set; } = null!;

    [GlobalSetup]
    public void Prepare()
    {
        (ResponseMatrix responses, FitOptions options) = Case.Simulate();
        pool = WorkerPool.Rent(null);
        FitProblem problem = FitRun.Problem(FitRun.Prepare(responses, options, pool), options);
        start = new JointState(problem);
        new JointFit(problem, start).Start(new ResidualSvd(problem.Data, Case.Factors));
        fit = new JointFit(problem, new JointState(problem));
    }

    [GlobalCleanup]
    public void Return() => pool.Dispose();

    [Benchmark]
    public double First()
    {
        fit.State.Items.CopyFrom(start.Items);
        fit.State.Scores.CopyFrom(start.Scores);
        return fit.Sweep().Value;
    }
}
