using System.Runtime.ExceptionServices;

namespace Cjmle.Fast.Native;

/// <summary><c>cjmle_progress</c>, member for member.</summary>
internal unsafe struct CProgress
{
    public byte* Phase, Text;
    public int Step, ExpectedSteps;
    public double LogLikelihood;
}

/// <summary>
/// A caller's <c>cjmle_monitor</c>. The work runs on another thread, since R and Python can look for an interrupt only
/// on their own.
/// </summary>
internal readonly unsafe struct CallMonitor(delegate* unmanaged<CProgress*, void*, int> function, void* context)
{
    private const int Milliseconds = 100;

    /// <summary>What the command's main thread has; some systems give other threads far less.</summary>
    private const int StackBytes = 8 << 20;

    /// <summary>Returns only once the work has ended, since it reads the caller's memory.</summary>
    public void Watch(Call call, Action<Call> work, CancellationTokenSource stop)
    {
        if (function is null)
        {
            work(call);
            return;
        }
        ExceptionDispatchInfo? failure = null;
        var worker = new Thread(Work, StackBytes) { IsBackground = true, Name = "Cjmle call" };
        worker.Start();
        try
        {
            while (!worker.Join(Milliseconds) && !stop.IsCancellationRequested)
            {
                if (AsksToStop(call.Progress))
                    stop.Cancel();
            }
        }
        finally
        {
            worker.Join();
        }
        stop.Token.ThrowIfCancellationRequested();
        failure?.Throw();

        void Work()
        {
            try
            {
                work(call);
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }

    private bool AsksToStop(Call.Standing standing)
    {
        using var memory = new NativeBlocks();
        var progress = new CProgress
        {
            Phase = memory.Text(standing.Phase),
            Text = memory.Text(standing.Line),
            Step = int.CreateSaturating(standing.Step),
            ExpectedSteps = int.CreateSaturating(standing.ExpectedSteps),
            LogLikelihood = standing.LogLikelihood,
        };
        return function(&progress, context) != 0;
    }
}
