using Cjmle.Fast.IO;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Native;

/// <summary>fit, and dif, which also tests the items.</summary>
internal static class FitVerb
{
    public static readonly string[] Takes =
    [
        .. FitSettings.ModelNames, .. FitSettings.RotationNames, "factors", "range", "plausible_values", "labels", "m2",
        "report", "diagnostics", "checkpoint", "resume", "out",
    ];

    public static readonly string[] DifTakes = [.. Takes, "fdr"];

    public static void Run(Call call) => Fit(call, falseDiscoveryRate: null);

    public static void RunDif(Call call) => Fit(call, call.Arguments.Real("fdr") ?? StatisticalConstants.Dif.Rate);

    /// <summary>The results of fit, dif and rotate.</summary>
    public static void Give(Call call, RotatableFit fit, FitDocuments documents)
    {
        FitOutcome run = fit.Run;
        byte[] model = ModelBytes.Of(run.Fit.Model);
        call.Warn(run.Warnings);
        call.Result
            .Add("summary", Result.Json(documents.Summary))
            .Add("items", TableResult.Of(ResultTables.Items(run.Fit, run.Diagnostics)))
            .Add("scores", TableResult.Of(ResultTables.Scores(run.Fit, run.Diagnostics), run.Shape.HasIds))
            .Add("model", Result.Bytes(model))
            .Add("text", Text(TextSummary.Of(run, documents.Findings)))
            .Add("state", Result.Bytes(StateWriter.Of(fit, model)))
            .Add("read", ReadVerb.Record(run.Read, run.Shape));
        if (documents.Report is { } report)
            call.Result.Add("report", report);
        if (run.Dif is { } dif)
            call.Result.Add("dif", TableResult.Of(ResultTables.Dif(dif)));
        if (run.Selection is { } selection)
            call.Result.Add("selection", Result.Json(SummaryJson.Of(selection, ResultFolder.FitMark)));
        if (run.Draws is { } draws)
        {
            call.Show("draw", "Drawing plausible values");
            call.Result.Add("plausible_values", TableResult.Draws([.. draws.Parts()], draws.Count, run.Shape.HasIds));
        }
    }

    /// <summary>Lines as the command prints them, without the last line's end.</summary>
    public static string Text(IEnumerable<string> lines) => string.Join('\n', lines.Select(SafeText.Of)).TrimEnd();

    private static void Fit(Call call, double? falseDiscoveryRate)
    {
        FitRequest request = Request(call.Arguments, falseDiscoveryRate);
        var listener = new CallListener(call);
        using var pipeline = new FitPipeline(request, call.Cancellation);
        FitOutcome run = pipeline.Run(listener);
        Give(call, new(run, request.Extras, request.Model.ItemModel), pipeline.Output.Finish(run, listener));
    }

    private static FitRequest Request(Arguments given, double? falseDiscoveryRate)
    {
        if (given["factors"] is { } factors && FitSettings.RangeText(factors) is { } range
            && range.Contains("..", StringComparison.Ordinal))
        {
            throw FitRequest.RangeAsFactors(range);
        }
        var data = new DataArguments(given);
        var extras = new FitExtras
        {
            Report = given.Flag("report", otherwise: true),
            Diagnostics = given.Flag("diagnostics", otherwise: true),
            M2 = given.Flag("m2"),
            FalseDiscoveryRate = falseDiscoveryRate,
            Draws = given.Integer("plausible_values", 1, Scorer.MostDraws),
        };
        ModelRequest model = FitSettings.Model(given, data) with { L1 = given.IsAuto("l1") ? null : given.Real("l1") };
        return new(data.SourceName, model, FitSettings.Rotation(given), extras)
        {
            Factors = given.IsAuto("factors") ? null : given.Integer("factors", 1, ModelCheck.MaxFactors),
            ChoosesFactors = given.IsAuto("factors"),
            Range = FitSettings.Range(given["range"]),
            ChoosesPenalty = given.IsAuto("l1"),
            Labels = FitSettings.Table(given["labels"]),
            Checkpoint = given.Text("checkpoint"),
            Resume = given.Flag("resume"),
            Out = given.Text("out"),
        };
    }
}
