using System.CommandLine;
using System.Globalization;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli;

/// <summary>
/// Declares and reads flags. Values are parsed here, so that every message names the flag and no locale matters.
/// </summary>
internal static class Flag
{
    public static Option<string> Of(string name, string valueName, string description, bool required = false) =>
        new(name) { HelpName = valueName, Description = description, Required = required };

    public static Option<string> OneOf(string name, string[] choices, string description) =>
        Of(name, string.Join('|', choices), description);

    public static Option<string[]> List(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    /// <summary>The flag may be repeated, and a value with a comma in it may be put in double quotes.</summary>
    public static string[] List(this ParseResult line, Option flag) =>
        line.GetResult(flag) is { } given
            ? [
                .. given.Tokens.SelectMany(token => new LineCells(',').Split(token.Value).ToArray())
                    .Where(value => value.Length > 0),
            ]
            : [];

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string> Threads() =>
        Of("--threads", "P", "Threads to use; by default one for each core. Results do not depend on it.");

    public static Option<string> PlausibleValues(string description) => Of("--plausible-values", "M", description);

    public static int? Draws(this ParseResult line, Option<string> flag) => line.Integer(flag, 1, Scorer.MostDraws);

    public static Option<string> Correlations(string use) =>
        Of(
            "--correlations", "FILE",
            $"{use}: a JSON matrix, or a summary.json, which gives the link and the model too; "
                + $"by default uncorrelated factors.");

    public static Option<bool> Quiet() =>
        Switch("--quiet", "Print only errors, and warnings about how the file was read.");

    /// <summary>A setting as the library's messages should name it here.</summary>
    public static string Advise(Setting setting, string? value) => $"--{setting.Spelt('-')} {value}".TrimEnd();

    public static bool Has(this ParseResult line, Option flag) => line.GetResult(flag) is { Implicit: false };

    public static string? Text(this ParseResult line, Option<string> flag) =>
        line.GetResult(flag) is { Tokens: [var token] } ? NotEmpty(token.Value, flag.Name) : null;

    public static TableSource? Table(this ParseResult line, Option<string> flag) =>
        line.Text(flag) is { } path ? (TableSource)path : null;

    public static int? Integer(this ParseResult line, Option<string> flag, int least, int most = int.MaxValue) =>
        line.Text(flag) is { } text ? Integer(text, flag, least, most) : null;

    public static int? ThreadCount(this ParseResult line, Option<string> flag) => line.Integer(flag, 1, 1024);

    public static long? Seed(this ParseResult line, Option<string> flag) =>
        line.Text(flag) is not { } text ? null
        : long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long seed) ? seed
        : throw Refuse(flag, "a whole number", text);

    public static double? Real(this ParseResult line, Option<string> flag) =>
        line.Text(flag) is { } text
            ? TryReal(text) ?? throw Refuse(flag, "a number, written with a decimal point", text)
            : null;

    public static bool IsAuto(this ParseResult line, Option<string> flag) =>
        "auto".Equals(line.Text(flag), StringComparison.OrdinalIgnoreCase);

    /// <summary>A range of K such as 2..5, or one K.</summary>
    public static FactorRange? Range(this ParseResult line, Option<string> flag) =>
        line.Text(flag) is { } text ? FactorRange.Parse(text) ?? throw Refuse(flag, FactorRange.Expected, text) : null;

    public static double? TryReal(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : null;

    /// <summary>Refuses a flag that would have no effect.</summary>
    public static void Needs(this ParseResult line, Option flag, bool met, string need)
    {
        if (line.Has(flag) && !met)
            throw new InvalidInputException($"{flag.Name} needs {need}.");
    }

    /// <summary>The files given for an argument. A misspelt flag would otherwise pass for one.</summary>
    public static string[] Files(this ParseResult line, Argument argument)
    {
        string[] paths = [.. line.GetResult(argument)!.Tokens.Select(token => NotEmpty(token.Value, argument.Name))];
        if (paths.FirstOrDefault(path => path is ['-', _, ..] && !File.Exists(path)) is { } stray)
        {
            throw new InvalidInputException(
                $"'{stray}' is not something that cjmle {line.CommandResult.Command.Name} takes. "
                + $"See 'cjmle {line.CommandResult.Command.Name} --help'.");
        }
        return paths;
    }

    private static int Integer(string text, Option flag, int least, int most) =>
        int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value) && value >= least
            && value <= most
            ? value
            : throw Refuse(flag, $"a whole number from {least} to {most}", text);

    private static string NotEmpty(string text, string name) =>
        text.Length > 0 ? text : throw new InvalidInputException($"{name} is empty.");

    private static InvalidInputException Refuse(Option flag, string expected, string text) =>
        new($"{flag.Name} takes {expected}, not '{text}'.");
}
