using System.Diagnostics;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>The seconds of the steps that the library does not time itself.</summary>
internal sealed class RunClock
{
    private readonly Stopwatch watch = Stopwatch.StartNew();
    private readonly TimeSpan loopsBefore = WorkerPool.TimeInLoops;
    private double lapStart;

    public double Read { get; set; }

    public double Select { get; set; }

    public double Diagnose { get; set; }

    public double Write { get; set; }

    public double Total => watch.Elapsed.TotalSeconds;

    /// <summary>The part of the total that more threads would shorten.</summary>
    public double Parallel => (WorkerPool.TimeInLoops - loopsBefore).TotalSeconds;

    /// <summary>The seconds since the last call.</summary>
    public double Lap()
    {
        double start = lapStart;
        lapStart = Total;
        return lapStart - start;
    }
}
