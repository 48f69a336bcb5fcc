using System.CommandLine;
using System.CommandLine.Invocation;

namespace Cjmle.Fast.Cli;

/// <summary>Runs a command and turns whatever ends it into an exit status and one line.</summary>
internal static class Program
{
    public const int Done = 0, Failed = 1, BadInput = 2, Interrupted = 130;

    public static string Version => typeof(Program).Assembly.GetName().Version!.ToString(3);

    public static int Run(string[] arguments)
    {
        try
        {
            NativeAlgebra.ForbidThreads();
            using WarmUp? warmUp = WarmUp.For(arguments);
            Interruption.Listen();
            return Dispatch(arguments);
        }
        catch (Exception) when (Interruption.Token.IsCancellationRequested)
        {
            return Interruption.Report();
        }
        catch (InvalidInputException failure)
        {
            return Fail(BadInput, failure.Message);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return Fail(Failed, failure.Message);
        }
        catch (OutOfMemoryException)
        {
            return Fail(Failed, "There is not enough memory for this run.");
        }
        catch (Exception failure)
        {
            return Fail(Failed, $"This is a fault in cjmle {Version}, not in your input.", failure.ToString());
        }
    }

    private static int Dispatch(string[] arguments)
    {
        var root = new Command("cjmle", "Item factor analysis by constrained joint maximum likelihood.")
        {
            new FitCommand(), new SelectCommand(), new ScoreCommand(), new SimulateCommand(), new InfoCommand(),
            ExampleHelp.CreateOption(), new VersionOption(),
        };
        // File names may start with @, so there are no response files.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult line = root.Parse(arguments is [] ? ["--help"] : arguments is ["help", .. var rest] ? [.. rest, "--help"] : arguments, configuration);

        if (line.Errors.Count > 0)
        {
            string command = line.CommandResult.Command == root ? "cjmle" : $"cjmle {line.CommandResult.Command.Name}";
            string cause = line.UnmatchedTokens is [string stray, ..] ? $"'{stray}' is not something that {command} takes." : line.Errors[0].Message;
            return Fail(BadInput, $"{cause} See '{command} --help'.");
        }
        if (line.Action is SynchronousCommandLineAction action)
            action.Invoke(line);
        return arguments is [] ? BadInput : Done;
    }

    private static int Fail(int status, string message, string? details = null)
    {
        Screen.Error(message, details);
        return status;
    }
}
