using System.Collections.Concurrent;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Tests;

public class WorkerPoolTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void Every_chunk_of_every_loop_runs_once(int threads)
    {
        using var pool = WorkerPool.Rent(threads);
        for (int loop = 0; loop < 500; loop++)
        {
            int[] runs = new int[loop * 7 % 23];
            pool.Run(runs.Length, (chunk, _) => Interlocked.Increment(ref runs[chunk]));
            Assert.All(runs, count => Assert.Equal(1, count));
        }
    }

    [Fact]
    public void Parked_workers_wake_and_each_has_its_own_index()
    {
        using var pool = WorkerPool.Rent(4);
        Thread.Sleep(50);
        using var together = new Barrier(4);
        var threads = new ConcurrentDictionary<int, int>();
        pool.Run(4, (_, worker) =>
        {
            threads[worker] = Environment.CurrentManagedThreadId;
            Assert.True(together.SignalAndWait(TimeSpan.FromMinutes(1)));
        });
        Assert.Equal(4, threads.Values.Distinct().Count());
        Assert.Equal(Environment.CurrentManagedThreadId, threads[0]);
    }

    [Fact]
    public void A_workers_exception_reaches_the_caller_and_the_pool_goes_on()
    {
        using var pool = WorkerPool.Rent(2);
        using var together = new Barrier(2);
        Assert.Throws<FormatException>(() => pool.Run(2, (_, worker) =>
        {
            together.SignalAndWait(TimeSpan.FromMinutes(1));
            if (worker == 1)
                throw new FormatException();
        }));
        int sum = 0;
        pool.Run(100, (chunk, _) => Interlocked.Add(ref sum, chunk));
        Assert.Equal(4950, sum);
    }

    [Fact]
    public void Cancelling_skips_the_remaining_chunks_and_does_not_outlive_the_rental()
    {
        using var source = new CancellationTokenSource();
        int runs = 0;
        using (var pool = WorkerPool.Rent(3, source.Token))
        {
            Assert.Throws<OperationCanceledException>(() => pool.Run(1000, (_, _) =>
            {
                source.Cancel();
                Interlocked.Increment(ref runs);
            }));
        }
        Assert.InRange(runs, 1, 3);

        runs = 0;
        using var next = WorkerPool.Rent(3);
        next.Run(10, (_, _) => Interlocked.Increment(ref runs));
        Assert.Equal(10, runs);
    }
}
