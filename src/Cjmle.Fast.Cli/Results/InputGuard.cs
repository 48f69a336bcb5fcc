namespace Cjmle.Fast.Cli;

/// <summary>Keeps an output from replacing an input, whatever links lead to either.</summary>
internal static class InputGuard
{
    private const int MostLinks = 40;

    public static void Check(IEnumerable<string> inputs, IEnumerable<string> outputs)
    {
        StringComparison comparison = OperatingSystem.IsLinux()
            ? StringComparison.Ordinal
            : StringComparison.OrdinalIgnoreCase;
        foreach (string output in outputs.Where(File.Exists))
        {
            string target = Resolve(output);
            if (inputs.Any(input => Resolve(input == "-" ? "/dev/stdin" : input).Equals(target, comparison)))
            {
                throw new InvalidInputException(
                    $"'{output}' is an input of this run and would be overwritten; choose another --out.");
            }
        }
    }

    private static string Resolve(string path, int links = 0)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
            return full;
        parent = Resolve(parent, links);
        full = Path.Combine(parent, Path.GetFileName(full));
        return links < MostLinks && new FileInfo(full).LinkTarget is { } target
            ? Resolve(Path.Combine(parent, target), links + 1)
            : full;
    }
}
