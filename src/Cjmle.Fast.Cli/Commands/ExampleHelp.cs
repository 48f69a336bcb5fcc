using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Cjmle.Fast.Cli;

/// <summary>The usual help, followed by examples.</summary>
internal sealed class ExampleHelp : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static HelpOption CreateOption() => new("--help", "-h") { Action = new ExampleHelp() };

    public override int Invoke(ParseResult parseResult)
    {
        new HelpAction().Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        IEnumerable<string> examples = command is Verb verb
            ? verb.Examples
            : command.Subcommands.OfType<Verb>().Select(each => each.Examples[0]);
        Screen.Result(["Examples:", .. examples.Select(example => $"  {example}")]);
        return Program.Done;
    }
}
