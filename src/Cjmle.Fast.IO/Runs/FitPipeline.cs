using Cjmle.Fast.Analysis;

namespace Cjmle.Fast.IO;

/// <summary>A fit from a user's request: read, choose what is left open, fit, and add the extras.</summary>
internal sealed class FitPipeline : IDisposable
{
    private readonly FitRequest request;
    private readonly CancellationToken cancellation;
    private readonly FitOptions asked;
    private readonly IReadOnlyDictionary<string, string>? labels;

    /// <summary>Checks all that can be checked before the data are read.</summary>
    public FitPipeline(FitRequest request, CancellationToken cancellation)
    {
        (this.request, this.cancellation, asked) = (request, cancellation, request.ToOptions());
        labels = request.Labels is { IsInItemOrder: false } table ? ItemTable.ReadLabels(table, null) : null;
        Output = new FitOutput(
            asked.Ranks.Rank == 0 ? request.Out : null, request.Model.Inputs(request.Rotation.Target, request.Labels),
            request.Extras, request.ChoosesFactors, cancellation);
    }

    public FitOutput Output { get; }

    public FitOutcome Run(IRunListener listener)
    {
        (FitOptions options, RunClock clock) = (asked, Output.Clock);
        LoadedResponses loaded = request.Model.Read(ref options, listener, cancellation);
        ResponseMatrix responses = loaded.Responses;
        if (request.Rotation.ReadTarget(responses.ItemNames) is { } target)
        {
            options = options with
            {
                Factors = request.Factors ?? target.Columns,
                Rotation = options.Rotation! with { Target = target },
            };
        }
        Dictionary<string, string> wording = Labels(loaded);
        clock.Read = clock.Lap();

        (options, SelectionResult? selection) =
            AutomaticChoices.Settle(responses, options, request.Choices, listener, cancellation);
        if (request.ChoosesPenalty)
            listener.Note($"Cross-validation chooses {Setting.L1.Named(Wording.Penalty(options.L1!.Value))}.");
        clock.Select = clock.Lap();

        FitResult fit = ItemFactorAnalysis.Fit(responses, options, listener, cancellation);
        clock.Lap();
        var run = new FitOutcome(request.Source, loaded.Description, loaded.Notes, fit, selection, wording)
        {
            Shape = loaded.Shape,
            HasFiles = request.Out is not null,
        };
        run = request.Extras.AddTo(run, responses, listener, cancellation);
        clock.Diagnose = clock.Lap();
        return run;
    }

    public void Dispose() => Output.Dispose();

    /// <summary>The user's wording goes before the file's own.</summary>
    private Dictionary<string, string> Labels(LoadedResponses loaded)
    {
        var wording = new Dictionary<string, string>(loaded.Wording);
        if (request.Labels is not { } table)
            return wording;
        IReadOnlyList<string> items = loaded.Responses.ItemNames;
        IReadOnlyDictionary<string, string> given = labels ?? ItemTable.ReadLabels(table, items);
        if (given.Count > 0 && !items.Any(given.ContainsKey))
            throw new InvalidInputException($"No item in {table.Name} has the name of an item in the data.");
        foreach ((string item, string label) in given)
            wording[item] = label;
        return wording;
    }
}
