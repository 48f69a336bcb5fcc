using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Cjmle.Fast.Numerics;

/// <summary>One piece of a parallel loop. <paramref name="worker"/> indexes per-worker scratch.</summary>
internal delegate void ChunkBody(int chunk, int worker);

/// <summary>
/// Persistent threads that share out the chunks of a loop through an atomic counter; the caller is worker 0.
/// Running a loop allocates nothing, and takes no lock unless a worker has parked. A pool has one user at a
/// time: concurrent fits each rent their own.
/// </summary>
internal sealed class WorkerPool : IDisposable
{
    private const int SpinsBeforeParking = 2000;
    private static WorkerPool? idle;
    [ThreadStatic] private static long ticksInLoops;

    private readonly ManualResetEventSlim[] wakeUps;
    private Counters counters;
    private ChunkBody? body;
    private CancellationToken cancellation;
    private ExceptionDispatchInfo? failure;
    private volatile bool retired;
    private bool isRented;

    private WorkerPool(int threads)
    {
        wakeUps = new ManualResetEventSlim[threads - 1];
        for (int worker = 1; worker < threads; worker++)
        {
            wakeUps[worker - 1] = new ManualResetEventSlim(false, spinCount: 0);
            new Thread(Serve) { IsBackground = true, Name = "Cjmle worker" }.UnsafeStart(worker);
        }
    }

    /// <summary>A pool without threads, for one loop on the caller.</summary>
    public static WorkerPool Inline => new(1);

    /// <summary>What this thread has spent in rented pools' loops of several chunks. The rest is serial work.</summary>
    public static TimeSpan TimeInLoops => Stopwatch.GetElapsedTime(0, ticksInLoops);

    public int Threads => wakeUps.Length + 1;

    /// <summary>
    /// A pool of this many threads (null: one for each core), whose loops stop when <paramref name="cancellation"/>
    /// asks.
    /// </summary>
    public static WorkerPool Rent(int? threads, CancellationToken cancellation = default)
    {
        int count = threads ?? Environment.ProcessorCount;
        WorkerPool? pool = count == 1 ? null : Interlocked.Exchange(ref idle, null);
        if (pool?.Threads != count)
        {
            pool?.Retire();
            pool = new WorkerPool(count);
        }
        (pool.cancellation, pool.isRented) = (cancellation, true);
        return pool;
    }

    /// <summary>
    /// Runs every chunk once and returns when all are done. The first exception of any worker is rethrown here.
    /// </summary>
    public void Run(int chunks, ChunkBody chunkBody)
    {
        cancellation.ThrowIfCancellationRequested();
        if (chunks <= 0)
            return;
        if (Interlocked.CompareExchange(ref body, chunkBody, null) is not null)
            throw new InvalidOperationException("A pool runs one loop at a time.");

        // A loop's time replaces that of any loops within it.
        bool isTimed = isRented && chunks > 1;
        long offset = isTimed ? ticksInLoops - Stopwatch.GetTimestamp() : 0;
        counters.Unfinished = chunks;
        Interlocked.Exchange(ref counters.Claims, (long)chunks << 32);
        for (int helper = 0; helper < Math.Min(wakeUps.Length, chunks - 1); helper++)
            wakeUps[helper].Set();
        Drain(0);
        for (var wait = new SpinWait(); Volatile.Read(ref counters.Unfinished) > 0;)
            wait.SpinOnce(sleep1Threshold: 5000);
        if (isTimed)
            ticksInLoops = offset + Stopwatch.GetTimestamp();

        body = null;
        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    /// <summary>A little work for each of many rows. It allocates a closure, so it is not for sweeps.</summary>
    public void ForEach(int rows, Action<int> rowBody) => ForEach(rows, 1024, rowBody);

    /// <summary>The same, where fewer rows make a chunk's worth of work.</summary>
    public void ForEach(int rows, int rowsPerChunk, Action<int> rowBody) =>
        ForRanges(rows, rowsPerChunk, (first, end, _) =>
        {
            for (int row = first; row < end; row++)
                rowBody(row);
        });

    /// <summary>The same, for a body that takes a chunk's first row, the row after its last, and the worker.</summary>
    public void ForRanges(int rows, int rowsPerChunk, Action<int, int, int> rangeBody) =>
        Run((rows + rowsPerChunk - 1) / rowsPerChunk, (chunk, worker) =>
            rangeBody(chunk * rowsPerChunk, Math.Min(rows, (chunk + 1) * rowsPerChunk), worker));

    /// <summary>For long chunks, and serial work between loops.</summary>
    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    /// <summary>Keeps the threads, parked, for the next user.</summary>
    public void Dispose()
    {
        cancellation = default;
        if (Threads > 1 && Interlocked.Exchange(ref idle, this) is { } displaced && displaced != this)
            displaced.Retire();
    }

    private void Retire()
    {
        retired = true;
        foreach (ManualResetEventSlim wakeUp in wakeUps)
            wakeUp.Set();
    }

    private void Serve(object? index)
    {
        int worker = (int)index!;
        ManualResetEventSlim wakeUp = wakeUps[worker - 1];
        while (!retired)
        {
            for (int spin = 0; spin < SpinsBeforeParking && !wakeUp.IsSet; spin++)
                Thread.SpinWait(1);
            wakeUp.Wait();
            wakeUp.Reset();
            Drain(worker);
        }
    }

    private void Drain(int worker)
    {
        int finished = 0;
        while (true)
        {
            // The chunk count shares a word with the counter, so a worker that wakes late cannot
            // pair a stale index with the next loop.
            long claim = Interlocked.Increment(ref counters.Claims) - 1;
            if ((uint)claim >= (uint)(claim >> 32))
                break;
            finished++;
            if (Volatile.Read(ref failure) is null)
                RunChunk((int)claim, worker);
        }
        if (finished > 0)
            Interlocked.Add(ref counters.Unfinished, -finished);
    }

    private void RunChunk(int chunk, int worker)
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            body!(chunk, worker);
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
        }
    }

    /// <summary>The contended counters, each on cache lines of its own.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 384)]
    private struct Counters
    {
        [FieldOffset(128)] public long Claims;
        [FieldOffset(256)] public int Unfinished;
    }
}
