using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Native;

/// <summary>Draws responses, and gives the truth that they were drawn from.</summary>
internal static class SimulateVerb
{
    public static readonly string[] Takes =
    [
        "people", "items", "factors", "design", "observed", "link", "lower", "upper", "skewed", "booklets",
        "common_items", "model", "categories", "seed", "threads", "out",
    ];

    public static void Run(Call call)
    {
        var run = new SimulationRun(ToRequest(call.Arguments));
        using ResultFolder? folder = call.Arguments.Text("out") is { } path ? run.OpenFolder(path) : null;
        call.Show("simulate", "Simulating");
        SimulatedData data = run.Simulate(call.Cancellation);
        if (folder is not null)
        {
            call.Show("write", "Writing");
            run.Write(data, folder, call.Cancellation);
        }

        call.Result
            .Add("data", ReadVerb.Sparse(data.Responses, run.Options.Threads, call.Cancellation))
            .Add("item_names", Result.Texts(data.Responses.ItemNames))
            .Add("items", TableResult.Of(run.Items(data)))
            .Add("scores", TableResult.Of(run.Scores(data), hasIds: false));
        if (run.Pattern is { } pattern)
            call.Result.Add("pattern", TableResult.Of(pattern));
        if (data.Responses.PersonData is { Groups: { } groups } people)
            call.Result.Add("people", Result.Table().Add(people.GroupColumn, Result.Texts(groups)));
    }

    private static SimulationRequest ToRequest(Arguments arguments) => new()
    {
        Design = arguments.Text("design"),
        People = arguments.Integer("people", 1),
        Items = arguments.Integer("items", 1),
        Factors = arguments.Integer("factors", 1, ModelCheck.MaxFactors),
        Observed = arguments.Real("observed"),
        Link = (Link?)arguments.Choice("link", Names.Links),
        Lower = arguments.Real("lower"),
        Upper = arguments.Real("upper"),
        Skewed = arguments.Flag("skewed"),
        Booklets = arguments.Integer("booklets", 1),
        CommonItems = arguments.Integer("common_items", 0),
        ItemModel = (ItemModel?)arguments.Choice("model", Names.ItemModels),
        Categories = arguments.Integer("categories", 2, ResponseMatrix.MaxValue + 1),
        Seed = arguments.Long("seed"),
        Threads = arguments.Threads(),
    };
}
