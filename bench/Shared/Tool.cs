using System.CommandLine;
using System.Runtime.InteropServices;

namespace Cjmle.Fast.Bench;

/// <summary>What the measuring programs have in common.</summary>
internal static class Tool
{
    public static string Processor { get; } = (File.Exists("/proc/cpuinfo")
        ? File.ReadLines("/proc/cpuinfo")
            .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':', 2)[1].Trim()
        : null)
        ?? (OperatingSystem.IsMacOS() ? ChildProcess.Run("sysctl", "-n", "machdep.cpu.brand_string").Output : null)
        ?? Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER")
        ?? RuntimeInformation.ProcessArchitecture.ToString();

    /// <summary>Runs the command. Whatever keeps it from measuring gives one message and the status 2.</summary>
    public static int Run(RootCommand root, string[] arguments)
    {
        try
        {
            ParseResult line = root.Parse(arguments);
            int status = line.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
            return line.Errors.Count > 0 ? 2 : status;
        }
        catch (Exception problem) when (problem is MeasurementException or InvalidInputException or IOException
            or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(problem.Message);
            return 2;
        }
    }

    public static void WriteFile(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        AtomicFile.Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));
    }
}
