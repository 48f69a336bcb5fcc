namespace Cjmle.Fast.Cli;

/// <summary>What ended a run, as an exit status and one line.</summary>
internal sealed record Failure(int Status, string Message, string? Details = null)
{
    public static Failure Interrupted => new(Program.Interrupted, "Interrupted.");

    public static Failure Of(Exception cause) => Interruption.Token.IsCancellationRequested ? Interrupted : cause switch
    {
        OperationCanceledException => Interrupted,
        InvalidInputException => new(Program.BadInput, cause.Message),
        IOException or UnauthorizedAccessException => new(Program.Failed, cause.Message),
        OutOfMemoryException => new(Program.Failed, "There is not enough memory for this run."),
        _ => new(Program.Failed, $"This is a fault in cjmle {Program.Version}, not in your input.", cause.ToString()),
    };

    /// <summary>Prints it, and returns the status.</summary>
    public int Report()
    {
        Screen.Error(Message, Details);
        return Status;
    }
}
