using System.Runtime.InteropServices;

namespace Cjmle.Fast.Cli;

/// <summary>
/// Ctrl-C and SIGTERM. They cancel the run; if it is stuck, as on a silent pipe, they end the process.
/// </summary>
internal static class Interruption
{
    private static readonly CancellationTokenSource Source = new();
    private static readonly List<PosixSignalRegistration> Registrations = [];

    public static CancellationToken Token => Source.Token;

    /// <summary>How long a cancelled run may take to end by itself.</summary>
    public static int GraceMilliseconds { get; set; } = 400;

    /// <summary>Held while results move into place, which a forced exit must not cut short.</summary>
    public static Lock Gate { get; } = new();

    /// <summary>Removes half-written files before a forced exit.</summary>
    public static Action? CleanUp { get; set; }

    public static void Listen()
    {
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop));
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop));
    }

    private static void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        Source.Cancel();
        new Thread(ForceExit) { IsBackground = true }.Start();
    }

    private static void ForceExit()
    {
        Thread.Sleep(GraceMilliseconds);
        lock (Gate)
        {
            try
            {
                CleanUp?.Invoke();
            }
            finally
            {
                Environment.Exit(Failure.Interrupted.Report());
            }
        }
    }
}
