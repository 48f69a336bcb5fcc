using System.Diagnostics;

namespace Cjmle.Fast.Precompiler;

internal static class ChildProgram
{
    /// <summary>Runs a program to its end. What it prints is shown only if it fails.</summary>
    public static void Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
            throw new IOException($"{start.FileName} ended with status {process.ExitCode}:\n{errors}{output.Result}");
    }
}
