using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Cjmle.Fast.Cli;

/// <summary>A command's flags under headings, followed by examples.</summary>
internal sealed class GroupedHelp : SynchronousCommandLineAction
{
    private const int Indent = 28, Width = 100;

    /// <summary>A command with fewer flags lists them under one heading.</summary>
    private const int GroupedFrom = 6;

    public override bool ClearsParseErrors => true;

    /// <summary>A flag that is not listed goes under the first.</summary>
    private static (string Title, string Flags)[] Headings =>
    [
        ("Main options", ""),
        ("The model", "model rasch link lower upper pattern uncorrelated anchors correlations l1"),
        ("Rotation", "rotation target geomin-delta starts"),
        ("The people", "group reference covariates weights counts people plausible-values"),
        ("Estimation", "estimator item-prior refine bound tolerance max-sweeps range folds seed"),
        ("Output", "labels m2 no-report no-diagnostics quiet json"),
        ("Running", "threads mpi checkpoint resume"),
        ("Reading DATA", "id id-width items ignore missing key categories cuts layout item-column response-column "
            + "duplicates header delimiter encoding sheet"),
    ];

    public static HelpOption CreateOption() => new("--help", "-h") { Action = new GroupedHelp() };

    public override int Invoke(ParseResult parseResult)
    {
        Command command = parseResult.CommandResult.Command;
        if (command is Verb verb)
            Screen.Result(Lines(verb));
        else
            new HelpAction().Invoke(parseResult);
        IEnumerable<string> examples =
            (command as Verb)?.Examples ?? command.Subcommands.OfType<Verb>().Select(each => each.Examples[0]);
        Screen.Result(["Examples:", .. examples.Select(example => $"  {example}")]);
        return Program.Done;
    }

    private static List<string> Lines(Verb verb)
    {
        string arguments = string.Concat(verb.Arguments.Select(
            argument => $" <{argument.Name}>{(argument.Arity.MaximumNumberOfValues > 1 ? "..." : "")}"));
        List<string> lines = [verb.Description!, "", "Usage:", $"  cjmle {verb.Name}{arguments} [options]", ""];
        if (verb.Arguments.Count > 0)
        {
            lines.AddRange(
                ["Arguments:", .. verb.Arguments.SelectMany(one => Entry($"<{one.Name}>", one.Description!)), ""]);
        }

        ILookup<int, Option> groups = verb.Options.ToLookup(flag => HeadingOf(verb, flag));
        foreach (IGrouping<int, Option> group in groups.OrderBy(one => one.Key))
        {
            lines.Add($"{Headings[group.Key].Title}:");
            lines.AddRange(group.SelectMany(flag => Entry(
                flag.HelpName is null ? flag.Name : $"{flag.Name} <{flag.HelpName}>",
                (flag.Required ? "Required. " : "") + flag.Description)));
            lines.Add("");
        }

        return lines;
    }

    private static int HeadingOf(Verb verb, Option flag)
    {
        // For simulate, which reads nothing, these describe the data to be drawn.
        bool isSize = verb is SimulateCommand && flag.Name is "--people" or "--items" or "--categories";
        return verb.Options.Count < GroupedFrom || isSize
            ? 0
            : Math.Max(0, Array.FindIndex(Headings, heading => heading.Flags.Split(' ').Contains(flag.Name[2..])));
    }

    private static List<string> Entry(string name, string description)
    {
        List<string> lines =
            name.Length + 3 < Indent ? [$"  {name}".PadRight(Indent - 1)] : [$"  {name}", new(' ', Indent - 1)];
        foreach (string word in description.Split(' '))
        {
            if (lines[^1].Length + 1 + word.Length > Width)
                lines.Add(new(' ', Indent - 1));
            lines[^1] += $" {word}";
        }

        return lines;
    }
}
