using System.Runtime.InteropServices;
using Cjmle.Fast.IO;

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
        lock (ResultFolder.Gate)
        {
            try
            {
                ResultFolder.DiscardAll();
            }
            finally
            {
                Environment.Exit(Failure.Interrupted.Report());
            }
        }
    }
}
