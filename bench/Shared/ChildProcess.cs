using System.ComponentModel;
using System.Diagnostics;

namespace Cjmle.Fast.Bench;

/// <summary>A program that ran to a successful end.</summary>
/// <param name="Output">Its standard output, trimmed.</param>
/// <param name="Seconds">From its start to its exit.</param>
/// <param name="PeakBytes">Its largest resident memory, as last read before it ended; 0 unless asked for.</param>
internal sealed record ChildProcess(string Output, double Seconds, long PeakBytes)
{
    private const int MillisecondsBetweenReadings = 10;

    public static ChildProcess Run(string program, params string[] arguments) =>
        Run(new ProcessStartInfo(program, arguments));

    /// <exception cref="MeasurementException">The program is missing or failed.</exception>
    public static ChildProcess Run(ProcessStartInfo start, bool watchMemory = false)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        var clock = Stopwatch.StartNew();
        using Process process = Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(watchMemory ? MillisecondsBetweenReadings : Timeout.Infinite))
            peak = Math.Max(peak, PeakOf(process));
        double seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? new ChildProcess(output.Result.Trim(), seconds, peak)
            : throw new MeasurementException(($"'{start.FileName} {string.Join(' ', start.ArgumentList)}' ended with "
                + $"status {process.ExitCode}:\n{errors.Result}{output.Result}").TrimEnd());
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new MeasurementException($"'{start.FileName}' could not be started; is it installed?");
        }
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It ended just now.
            return 0;
        }
    }
}
