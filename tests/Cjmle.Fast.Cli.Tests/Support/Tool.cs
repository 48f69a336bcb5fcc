using System.Diagnostics;
using System.Reflection;
using System.Text;

namespace Cjmle.Fast.Cli.Tests;

internal sealed record Outcome(int Status, string Output, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(Status == 0, $"Exit status {Status}: {Error}");
        return this;
    }

    /// <summary>The run ended with this status and one line that names the cause, not a stack trace.</summary>
    public void Failed(int status, string cause)
    {
        Assert.True(Status == status, $"Exit status {Status}: {Error}");
        Assert.Equal("", Output);
        string last = Error.TrimEnd().Split('\n')[^1];
        Assert.StartsWith("error: ", last);
        Assert.Contains(cause, last);
    }
}

/// <summary>Runs the real command in a folder of its own.</summary>
internal sealed class Tool : IDisposable
{
    /// <summary>The build's, unless CJMLE_TEST_COMMAND names another cjmle.dll, such as an installed one.</summary>
    private static readonly string Dll = Environment.GetEnvironmentVariable("CJMLE_TEST_COMMAND")
        ?? typeof(Tool).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == "Command").Value!;

    public TemporaryFolder Folder { get; } = new();

    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>Stands for the command in a <see cref="Shell"/> script.</summary>
    public static string InShell => $"dotnet '{Dll}'";

    public static bool IsPrecompiled => Directory.Exists(PrecompiledFolder);

    public static bool IsNative => IsPrecompiled
        && Directory.EnumerateDirectories(PrecompiledFolder, "glibc-*", SearchOption.AllDirectories).Any();

    private static string PrecompiledFolder => Path.Combine(Path.GetDirectoryName(Dll)!, "precompiled");

    public string this[string name] => Folder[name];

    /// <summary>The full path of a program on PATH. Skips the test where there is none.</summary>
    public static string Require(params string[] names)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        string? found = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"{names[0]} is not on PATH.");
        return found;
    }

    /// <summary>
    /// Runs a line whose arguments are separated by spaces, followed by <paramref name="more"/> as they are.
    /// </summary>
    public Outcome Run(string line, params string[] more) => Finish(Start(line, more));

    public Outcome Shell(string script) => Finish(StartShell(script));

    public Process StartShell(string script) => Launch(Require("bash"), ["-c", script]);

    public Process Start(string line, params string[] more) =>
        Launch("dotnet", [Dll, .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);

    public static Outcome Finish(Process process, bool closeInput = true)
    {
        using (process)
        {
            if (closeInput)
                process.StandardInput.Close();
            Task<string> output = process.StandardOutput.ReadToEndAsync(),
                error = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail("The command hangs.");
            }
            return new Outcome(process.ExitCode, output.Result, error.Result);
        }
    }

    /// <summary>Every file under a folder, hidden ones too, with its text.</summary>
    public SortedDictionary<string, string> Snapshot(string name) =>
        new(
            Directory.GetFiles(this[name], "*", SearchOption.AllDirectories)
                .ToDictionary(path => Path.GetRelativePath(this[name], path).Replace('\\', '/'), File.ReadAllText),
            StringComparer.Ordinal);

    public void Dispose() => Folder.Dispose();

    private Process Launch(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach ((string name, string value) in Variables)
            start.Environment[name] = value;
        return Process.Start(start)!;
    }
}
