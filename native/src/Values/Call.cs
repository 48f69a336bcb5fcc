namespace Cjmle.Fast.Native;

/// <summary>One run of a verb: what it is given, where it stands, and what it gives.</summary>
internal sealed class Call(Arguments arguments, CancellationToken cancellation) : IProgress<FitProgress>
{
    private readonly List<FitWarning> warnings = [];
    private readonly List<string> notes = [];
    private volatile Standing standing = new("prepare", "Preparing", 0, 0, double.NaN);

    public Arguments Arguments => arguments;

    public CancellationToken Cancellation => cancellation;

    /// <summary>The record that the caller gets.</summary>
    public Result Result { get; } = Result.Record();

    /// <summary>May be read from any thread.</summary>
    public Standing Progress => standing;

    public void Show(string phase, string text, long step = 0, long expectedSteps = 0) =>
        standing = new(phase, text, step, expectedSteps, double.NaN);

    public void Report(FitProgress value)
    {
        (string phase, string text) = value.Phase switch
        {
            FitPhase.Select => ("select", "Cross-validating"),
            FitPhase.Start => ("start", "Starting"),
            FitPhase.Optimize => ("optimize", "Sweeping"),
            FitPhase.Refine => ("marginal", "Integrating"),
            _ => ("rotate", "Rotating"),
        };
        standing = new(phase, text, value.Step, value.ExpectedSteps, value.LogLikelihood);
    }

    public void Warn(IEnumerable<FitWarning> found) => warnings.AddRange(found);

    public void Note(string text) => notes.Add(text);

    /// <summary>The result, with what every verb gives.</summary>
    public Result Finish() => Result
        .Add("warnings", Result.Table()
            .Add("code", Result.Texts(warnings.Select(warning => warning.Code)))
            .Add("message", Result.Texts(warnings.Select(warning => warning.Message)))
            .Add("advice", Result.Texts(warnings.Select(warning => warning.Advice))))
        .Add("notes", Result.Texts(notes));

    internal sealed record Standing(string Phase, string Text, long Step, long ExpectedSteps, double LogLikelihood)
    {
        public string Line =>
            Step <= 0 ? Text
            : ExpectedSteps <= 0 ? InvariantText.Of($"{Text} {Step}")
            : InvariantText.Of($"{Text} {Step}/{Math.Max(Step, ExpectedSteps)}");
    }
}
