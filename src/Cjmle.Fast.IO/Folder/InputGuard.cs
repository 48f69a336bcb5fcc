namespace Cjmle.Fast.IO;

/// <summary>Keeps an output from replacing an input, whatever links lead to either.</summary>
internal static class InputGuard
{
    public static void Check(IEnumerable<string> inputs, IEnumerable<string> outputs)
    {
        StringComparison comparison = OperatingSystem.IsLinux()
            ? StringComparison.Ordinal
            : StringComparison.OrdinalIgnoreCase;
        foreach (string output in outputs.Where(File.Exists))
        {
            string target = RealPath.Of(output);
            if (inputs.Any(input => RealPath.Of(input == "-" ? "/dev/stdin" : input).Equals(target, comparison)))
            {
                throw new InvalidInputException(
                    $"'{output}' is an input of this run and would be overwritten; "
                    + $"choose another {Setting.Out.Named()}.");
            }
        }
    }
}
