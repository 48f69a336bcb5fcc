using Cjmle.Fast.Analysis;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Tests;

public class AllocationTests
{
    [Theory]
    [InlineData("logit", 1.0, null)]
    [InlineData("logit", 0.2, 0.01)]
    [InlineData("logit graded", 0.2, null)]
    public void A_sweep_allocates_nothing_on_any_thread(string model, double observed, double? penalty)
    {
        const int Threads = 3;
        FitOptions options = Variants.Options(model, 3) with { L1 = penalty, MaxSweeps = 1 };
        using var pool = WorkerPool.Rent(Threads);
        FitData data = FitRun.Prepare(Variants.Simulate(options, 6000, 80, observed).Responses, options, pool);
        FitProblem problem = FitRun.Problem(data, options);
        var fit = new JointFit(problem, new JointState(problem));
        fit.Run(() => new ResidualSvd(data, 3));

        // No chunk ends before all have begun, so each thread takes one and reads its own counter.
        using var everyone = new CountdownEvent(Threads);
        long[] before = new long[Threads], after = new long[Threads], target = before;
        ChunkBody read = (_, worker) =>
        {
            everyone.Signal();
            while (everyone.CurrentCount > 0)
                Thread.Yield();
            target[worker] = GC.GetAllocatedBytesForCurrentThread();
        };
        foreach (long[] counters in (long[][])[before, before, after])
        {
            for (int sweep = 0; sweep < 10; sweep++)
                fit.Sweep();
            target = counters;
            everyone.Reset();
            pool.Run(Threads, read);
        }
        Assert.Equal(before, after);
    }
}
