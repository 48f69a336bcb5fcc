using System.Formats.Tar;

namespace Cjmle.Fast.Benchmarks;

/// <summary>
/// Builds two commits and measures each benchmark in turns, every measurement in a process of its own.
/// </summary>
internal static class CommitComparison
{
    private const string Project = "Cjmle.Fast.Benchmarks";

    /// <summary>Prints the comparison, and says whether no benchmark is slower.</summary>
    public static bool Run(string beforeName, string afterName, string[] patterns, string? keep)
    {
        using var scratch = new ScratchFolder();
        string root = Git("rev-parse", "--show-toplevel"), builds = Path.GetFullPath(keep ?? scratch["builds"]);
        if ($"{builds}{Path.DirectorySeparatorChar}"
            .StartsWith($"{Path.GetFullPath(root)}{Path.DirectorySeparatorChar}", StringComparison.Ordinal))
        {
            throw new MeasurementException(
                $"{builds} is inside the repository, where a second copy of the projects would confuse the build.");
        }
        string[] commits = [Resolve(beforeName), Resolve(afterName)];
        if (Git("status", "--porcelain").Length > 0)
            Console.Error.WriteLine("Uncommitted changes are not measured.");

        string[] programs = [.. commits.Select(commit => Build(root, commit, Path.Combine(builds, commit)))];
        string[][] names =
        [
            .. programs.Select(program => ChildProcess.Run("dotnet", [program, "list", "--filter", .. patterns])
                .Output.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)),
        ];
        var table = new MarkdownTable(
            $"{commits[1][..12]} against {commits[0][..12]} on {Tool.Processor}", "Benchmark", "Before", "After",
            "Ratio", "Rounds", "Verdict");
        bool passed = Compare(
            names[0], names[1], (side, name) => Time(programs[side], name, scratch["round.json"]), table);
        Console.WriteLine(table);
        return passed;
    }

    /// <summary><paramref name="time"/> measures a named benchmark on side 0 (before) or 1 (after).</summary>
    public static bool Compare(string[] before, string[] after, Func<int, string, double> time, MarkdownTable table)
    {
        string[] shared = [.. after.Intersect(before)];
        if (shared.Length == 0)
            throw new MeasurementException("The two commits share no benchmark that matches the filter.");
        bool passed = true;
        foreach (string name in shared)
        {
            (Verdict verdict, var rounds) = SlowdownRule.Decide(() => time(0, name), () => time(1, name));
            passed &= verdict != Verdict.Slower;
            string word = verdict switch
            {
                Verdict.Slower => "SLOWER",
                Verdict.Unclear => "too noisy to tell",
                _ => "not slower",
            };
            Console.Error.WriteLine($"{name}: {word}");
            table.Add(
                name, rounds.Select(round => round.Before).Median().Duration(),
                rounds.Select(round => round.After).Median().Duration(), $"{SlowdownRule.Ratio(rounds):F3}",
                rounds.Count, word);
        }
        foreach (string name in before.Union(after).Except(shared))
            table.Add(name, "", "", "", 0, after.Contains(name) ? "new" : "removed");
        return passed;
    }

    private static double Time(string program, string name, string file)
    {
        File.Delete(file);
        ChildProcess.Run("dotnet", program, "record", "--brief", "--out", file, "--filter", name);

        // Disturbances only ever add time, so the lower quartile is steadier than the median.
        return RunRecord.Load(file).Results is [var only]
            ? only.LowerQuartile / 1e9
            : throw new MeasurementException($"{name} does not name one benchmark.");
    }

    private static string Build(string root, string commit, string folder)
    {
        string program = Path.Combine(folder, "program", $"{Project}.dll"), finished = Path.Combine(folder, "built");
        if (File.Exists(finished))
            return program;
        Console.Error.WriteLine($"Building {commit[..12]}");
        string source = Directory.CreateDirectory(Path.Combine(folder, "source")).FullName,
            archive = Path.Combine(folder, "source.tar");
        Git("-C", root, "archive", "--output", archive, commit);
        TarFile.ExtractToDirectory(archive, source, overwriteFiles: true);
        string project = Path.Combine(source, "bench", Project, $"{Project}.csproj");
        if (!File.Exists(project))
            throw new MeasurementException($"Commit {commit[..12]} has no benchmarks.");

        // Build servers that stayed behind would hold the output pipe open.
        ChildProcess.Run(
            "dotnet", "build", project, "--configuration", "Release", "--output", Path.GetDirectoryName(program)!,
            "--disable-build-servers");
        File.WriteAllText(finished, "");
        return program;
    }

    private static string Resolve(string name) =>
        Git("rev-parse", "--verify", "--end-of-options", $"{name}^{{commit}}");

    private static string Git(params string[] arguments) => ChildProcess.Run("git", arguments).Output;
}
