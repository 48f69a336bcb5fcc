using Cjmle.Fast.IO;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Native;

/// <summary>Scores new people with a model, or draws from their posteriors.</summary>
internal static class ScoreVerb
{
    public static readonly string[] Takes =
        [.. ModelArgument.Takes, .. DataArguments.ScoringNames, "method", "plausible_values", "seed", "threads", "out"];

    public static void Run(Call call)
    {
        Arguments arguments = call.Arguments;
        var options = new ScoringOptions(
            (ScoringMethod?)arguments.Choice("method", ScoringNames.Methods),
            arguments.Integer("plausible_values", 1, Scorer.MostDraws), arguments.Long("seed"), arguments.Threads());
        FactorModel model = ModelArgument.Fitted(call);
        var data = new DataArguments(arguments);
        if (data.Sources is not [var source])
            throw arguments.Required("data").Refuse("one file when scoring");
        string? path = arguments.Text("out");
        using ResultFolder? folder =
            path is null ? null : ResultFolder.OpenFor(path, [.. ModelArgument.Paths(arguments), .. data.Paths]);

        call.Show("read", "Reading");
        var run = new ScoringRun(model, options);
        using ResponseReader responses =
            ResponseReader.Open(source, model, data.Options with { Threads = options.Threads }, call.Cancellation);
        List<ResultTable> parts = [run.Heading];
        foreach (ResultTable part in run.Parts(responses, call.Cancellation))
        {
            parts.Add(part);
            call.Show("score", "Scoring", run.People);
        }

        folder?.Stage(Path.GetFileName(path)!, stream =>
        {
            using WorkerPool pool = WorkerPool.Rent(options.Threads, call.Cancellation);
            parts[0].WriteHeader(stream);
            parts.ForEach(part => part.WriteRows(stream, pool));
        });
        folder?.Commit(call.Cancellation);

        bool hasIds = responses.Shape.HasIds;
        if (options.Draws is int draws)
            call.Result.Add("plausible_values", TableResult.Draws(parts, draws, hasIds));
        else
            call.Result.Add("scores", TableResult.Of(parts, hasIds));
        call.Result.Add("read", ReadVerb.Record(responses.Description, responses.Shape));
        call.Warn(responses.Warnings);
        foreach (string remark in responses.Remarks)
            call.Note(remark);
        if (run.PeopleWithNoResponse + run.PeopleOnBound > 0)
            call.Note(run.Describe());
    }
}
