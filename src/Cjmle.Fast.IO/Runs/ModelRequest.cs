using Cjmle.Fast.Analysis;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>One asymptote for all items, or a table with one for each.</summary>
internal sealed record AsymptoteSource(double Value, TableSource? Table = null)
{
    /// <summary>What a user gives in place of a lower asymptote to have it estimated.</summary>
    public const string Estimate = "estimate";

    public double[] For(IReadOnlyList<string> items, bool upper) =>
        Table is null ? [Value] : ItemTable.ReadAsymptotes(Table, items, upper);
}

/// <summary>The data and the model, as a user asks for them in a fit or a selection. Null is not given.</summary>
internal sealed record ModelRequest(IReadOnlyList<TableSource> Data, ReadOptions Reading)
{
    public const int FewestFolds = 2, MostFolds = 100;

    /// <summary>The files that the data, the reading options and the anchors come from.</summary>
    public IReadOnlyList<string> Paths { get; init; } = [];

    public ItemModel? ItemModel { get; init; }

    public Link? Link { get; init; }

    public bool Rasch { get; init; }

    public bool Uncorrelated { get; init; }

    public AsymptoteSource? Lower { get; init; }

    public bool EstimatesLower { get; init; }

    public AsymptoteSource? Upper { get; init; }

    public Estimator? Estimator { get; init; }

    public ItemPrior? ItemPrior { get; init; }

    public bool Refine { get; init; }

    public TableSource? Pattern { get; init; }

    public LoadedModel? Anchors { get; init; }

    public string? Reference { get; init; }

    public double? L1 { get; init; }

    public double? Bound { get; init; }

    public double? Tolerance { get; init; }

    public int? MaxSweeps { get; init; }

    public int? Folds { get; init; }

    public long? Seed { get; init; }

    public int? Threads { get; init; }

    public RankGroup Ranks { get; init; } = RankGroup.Alone;

    public OpenChoices Choices => Folds is int folds ? new() { Folds = folds } : new();

    /// <summary>Every file that is named here or among these tables.</summary>
    public List<string> Inputs(params TableSource?[] more)
    {
        List<string> inputs = [.. Paths];
        foreach (TableSource? table in (TableSource?[])[Lower?.Table, Upper?.Table, Pattern, .. more])
        {
            if (table?.Path is { } path)
                inputs.Add(path);
        }
        return inputs;
    }

    /// <summary>
    /// The options that do not depend on the data, so that a slip is found before a large file is read.
    /// </summary>
    public FitOptions ToOptions()
    {
        _ = KernelSet.Current;
        if (Reference is not null && Reading.GroupColumn is null)
            throw Setting.Reference.Needs(Setting.Group.Named());
        var defaults = new FitOptions();
        return new FitOptions
        {
            Link = AutomaticChoices.Link(Link, Anchors?.Model),
            Estimator = Estimator ?? defaults.Estimator,
            ItemPrior = ItemPrior ?? defaults.ItemPrior,
            GivenRefine = Refine ? true : null,
            Pattern = Pattern is { IsInItemOrder: false } ? ItemTable.ReadPattern(Pattern, null) : null,
            Anchors = Anchors?.Model,
            Rasch = Rasch,
            Uncorrelated = Uncorrelated,
            EstimatesLowerAsymptotes = EstimatesLower,
            ReferenceGroup = Reference,
            L1 = L1,
            Bound = Bound,
            Tolerance = Tolerance,
            GivenMaxSweeps = MaxSweeps,
            Seed = Seed ?? defaults.Seed,
            Threads = Threads,
            Ranks = Ranks,
        };
    }

    /// <summary>Reads the data, says what was read, and completes the options with what depends on it.</summary>
    public LoadedResponses Read(ref FitOptions options, IRunListener listener, CancellationToken cancellation)
    {
        LoadedResponses loaded = Load(listener, cancellation);
        ResponseMatrix responses = loaded.Responses;
        List<string> notes = [.. loaded.Notes];
        if (Anchors?.Assumptions is { } assumptions)
            notes.Add(assumptions);
        ItemModel itemModel = AutomaticChoices.ItemModel(ItemModel, Anchors?.Model, loaded.IsRatingScale, Rasch);
        if (loaded.IsRatingScale && ItemModel is null && itemModel != Anchors?.Model.ItemModel)
        {
            notes.Add(
                $"These are rating-scale responses, so the {Names.Of(itemModel)} model is fitted; "
                + $"{Setting.Model.Named()} chooses another.");
        }
        responses.Warnings = responses.Warnings.AddRange(Anchors?.Warnings ?? []);
        listener.HasRead(
            loaded.Description, notes.Except(responses.Warnings.Select(warning => $"{warning}")), responses.Warnings);

        options = options with
        {
            ItemModel = itemModel,
            Pattern = Pattern is { IsInItemOrder: true }
                ? ItemTable.ReadPattern(Pattern, responses.ItemNames)
                : options.Pattern,
            LowerAsymptotes = Lower?.For(responses.ItemNames, upper: false),
            UpperAsymptotes = Upper?.For(responses.ItemNames, upper: true),
        };
        return loaded with { Notes = notes };
    }

    public LoadedResponses Load(IRunListener listener, CancellationToken cancellation)
    {
        listener.Begin("read", "Reading");
        return ResponseFile.LoadShare(
            Data, Reading with { ItemModel = ItemModel, Anchors = Anchors?.Model, Threads = Threads }, Ranks,
            cancellation);
    }
}
