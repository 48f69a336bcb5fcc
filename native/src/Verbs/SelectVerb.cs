using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native;

/// <summary>Chooses the number of factors by cross-validation.</summary>
internal static class SelectVerb
{
    public static readonly string[] Takes = [.. FitSettings.ModelNames, "factors", "out"];

    public static void Run(Call call)
    {
        Arguments given = call.Arguments;
        FactorRange? range = FitSettings.Range(given["factors"]);
        ModelRequest request = FitSettings.Model(given, new DataArguments(given));
        using var pipeline = new SelectionPipeline(request with { L1 = given.Real("l1") }, given.Text("out"));
        SelectionOutcome run = pipeline.Run(range, new CallListener(call), call.Cancellation);
        call.Warn(run.Selection.Warnings);
        call.Result
            .Add("selection", Result.Json(run.Summary))
            .Add("text", FitVerb.Text(TextSummary.Of(run.Selection)))
            .Add("figure", run.Figure);
    }
}
