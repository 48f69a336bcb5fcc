using System.CommandLine;
using System.CommandLine.Invocation;
using Cjmle.Fast.IO;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Cli;

/// <summary>Runs a command and turns whatever ends it into an exit status and one line.</summary>
internal static class Program
{
    public const int Done = 0, Failed = 1, BadInput = 2, Interrupted = 130;

    public static string Version => Wording.Release;

    public static int Run(string[] arguments)
    {
        try
        {
            NativeAlgebra.ForbidThreads();
            WarmUp.Start(arguments);
            SettingNames.Wording = Flag.Advise;
            CommitJournal.Warn = Screen.Warning;
            Interruption.Listen();
            return Dispatch(arguments);
        }
        catch (Exception cause)
        {
            return Failure.Of(cause).Report();
        }
    }

    private static int Dispatch(string[] arguments)
    {
        var root = new Command("cjmle", "Item factor analysis by constrained joint maximum likelihood.")
        {
            FitCommand.Fit(),
        };
        // The usual command does not wait for all the rest to be declared.
        if (arguments is not ["fit", ..] || Array.Exists(arguments, argument => argument is "--help" or "-h"))
            AddRest(root);

        // File names may start with @, so there are no response files.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult line = root.Parse(
            arguments is [] ? ["--help"] : arguments is ["help", .. var rest] ? [.. rest, "--help"] : arguments,
            configuration);

        // Under MPI even a slip in the flags goes through the job, so that it is printed once.
        Command verb = line.CommandResult.Command;
        bool runs = line.Errors.Count > 0 || line.Action == verb.Action;
        if (runs && verb is FitCommand or SelectCommand && arguments.Contains(Job.MpiFlag))
            return MpiJob.Run(() => Invoke(line));
        if (runs && line.Errors.Count == 0 && verb is Verb and not InfoCommand && Job.IsLaunched)
            MpiJob.RefuseCopies();
        Invoke(line);
        return arguments is [] ? BadInput : Done;
    }

    private static void AddRest(Command root)
    {
        Verb[] verbs =
        [
            new SelectCommand(), new ScoreCommand(), FitCommand.Dif(), new CompareCommand(), new SimulateCommand(),
            new InfoCommand(),
        ];
        Array.ForEach(verbs, root.Add);
        root.Add(GroupedHelp.CreateOption());
        root.Add(new VersionOption());
    }

    private static void Invoke(ParseResult line)
    {
        if (line.Errors.Count > 0)
        {
            string command = line.CommandResult.Command is Verb verb ? $"cjmle {verb.Name}" : "cjmle";
            string cause = line.UnmatchedTokens is [string stray, ..]
                ? $"'{stray}' is not something that {command} takes."
                : line.Errors[0].Message;
            throw new InvalidInputException($"{cause} See '{command} --help'.");
        }
        if (line.Action is SynchronousCommandLineAction action)
            action.Invoke(line);
    }
}
