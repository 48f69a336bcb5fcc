using Cjmle.Fast.Analysis;

namespace Cjmle.Fast.IO;

/// <summary>A fit, as a user asks for it. Null is not given.</summary>
/// <param name="Source">The data's name, for the report.</param>
/// <param name="Model">The data and the model.</param>
/// <param name="Rotation">The rotation.</param>
/// <param name="Extras">What comes beside the estimates.</param>
internal sealed record FitRequest(string Source, ModelRequest Model, RotationRequest Rotation, FitExtras Extras)
{
    public int? Factors { get; init; }

    public bool ChoosesFactors { get; init; }

    public FactorRange? Range { get; init; }

    public bool ChoosesPenalty { get; init; }

    public TableSource? Labels { get; init; }

    public string? Checkpoint { get; init; }

    public bool Resume { get; init; }

    /// <summary>The folder for the result files.</summary>
    public string? Out { get; init; }

    public OpenChoices Choices =>
        Model.Choices with { Factors = ChoosesFactors, Range = Range, Penalty = ChoosesPenalty };

    /// <summary>The answer to a range given as the number of factors.</summary>
    public static InvalidInputException RangeAsFactors(string range) => new(
        $"{Setting.Factors.AsSubject()} takes one number here; to choose within a range, give "
        + $"{Setting.Factors.Named("auto")} and {Setting.Range.Named(range)}.");

    /// <inheritdoc cref="ModelRequest.ToOptions"/>
    public FitOptions ToOptions()
    {
        FitOptions options = Model.ToOptions() with
        {
            Factors = Factors ?? 0,
            Rotation = Rotation.ToOptions(),
            CheckpointDirectory = Checkpoint,
            Resume = Resume,
        };
        CheckFactors();
        if (Resume && Checkpoint is null)
            throw Setting.Resume.Needs(Setting.Checkpoint.Named());
        if (Extras is { M2: true, Diagnostics: false })
            throw Setting.M2.Needs("the diagnostics, which are switched off");
        if (Extras.FalseDiscoveryRate is not (null or (> 0 and < 1)))
            throw Setting.Fdr.Needs("a number between 0 and 1");
        if (Extras.FalseDiscoveryRate is not null && Model.Reading.GroupColumn is null)
        {
            throw new InvalidInputException(
                $"Tests of item bias need the groups to compare: give {Setting.Group.Named()}.");
        }
        return options;
    }

    private void CheckFactors()
    {
        static string Auto() => Setting.Factors.Named("auto");
        bool settled = Model.Pattern is not null || Model.Anchors is not null || Rotation.Target is not null;
        if (!settled && !Model.Rasch && Factors is null && !ChoosesFactors)
        {
            throw new InvalidInputException(
                $"Give the number of factors with {Setting.Factors.Named()}, or let {Auto()} choose it.");
        }
        if (ChoosesFactors && settled)
        {
            throw new InvalidInputException(
                $"{Setting.Factors.AsSubject("auto")} does not go with {Setting.Pattern.Named()}, "
                + $"{Setting.Anchors.Named()} or {Setting.Target.Named()}, which settle the number of factors.");
        }
        if (Range is not null && !ChoosesFactors)
            throw Setting.Range.Needs(Auto());
        if (Model.Folds is not null && !ChoosesFactors && !ChoosesPenalty)
            throw Setting.Folds.Needs($"{Auto()} or {Setting.L1.Named("auto")}");
    }
}
