using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native;

/// <summary>A fit under another rotation. Nothing is estimated again.</summary>
internal static class RotateVerb
{
    public static readonly string[] Takes =
    [
        "state", .. FitSettings.RotationNames, .. DataArguments.Names, "seed", "threads", "report", "diagnostics",
        "out",
    ];

    public static void Run(Call call)
    {
        Arguments given = call.Arguments;
        FitState state = StateReader.Read(given.Required("state").AsBytes(), "state=");
        RotatableFit stored = state.Rotatable
            ?? throw new InvalidInputException($"A fit with {state.Structure} cannot be rotated.");
        foreach (string name in (string[])[.. DataArguments.Names, "diagnostics"])
            given.Needs(name, given.Has("data"), "data=");
        FitExtras extras = stored.Extras with
        {
            Report = given.Flag("report", stored.Extras.Report),
            Diagnostics = given.Flag("diagnostics", stored.Extras.Diagnostics),
        };
        DataArguments? data = given.Has("data") ? new(given) : null;
        if (data is null && extras.Diagnostics)
            call.Note("Without data=, a rotated fit has no standard errors or other diagnostics.");

        var pipeline = new RotationPipeline(stored with { Extras = extras }, FitSettings.Rotation(given))
        {
            Data = data is null ? null : new(data.Sources, data.Options) { Paths = data.Paths },
            Seed = given.Long("seed"),
            Threads = given.Threads(),
            Out = given.Text("out"),
        };
        (FitOutcome run, FitDocuments documents) = pipeline.Run(new CallListener(call), call.Cancellation);
        FitVerb.Give(call, stored with { Run = run }, documents);
    }
}
