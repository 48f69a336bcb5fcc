using Cjmle.Fast.Models;

namespace Cjmle.Fast.Analysis;

/// <summary>A simulation as a user asks for it: a named design, or sizes. Null is the default.</summary>
internal sealed record SimulationRequest
{
    public string? Design { get; init; }

    public int? People { get; init; }

    public int? Items { get; init; }

    public int? Factors { get; init; }

    public double? Observed { get; init; }

    public Link? Link { get; init; }

    public double? Lower { get; init; }

    public double? Upper { get; init; }

    public bool Skewed { get; init; }

    public int? Booklets { get; init; }

    public int? CommonItems { get; init; }

    public ItemModel? ItemModel { get; init; }

    public int? Categories { get; init; }

    public long? Seed { get; init; }

    public int? Threads { get; init; }

    public SimulationOptions ToOptions()
    {
        var defaults = new SimulationOptions();
        return new SimulationOptions
        {
            People = Size(People, Setting.People),
            Items = Size(Items, Setting.Items),
            Factors = Size(Factors, Setting.Factors),
            Observed = Observed ?? defaults.Observed,
            Link = Link ?? defaults.Link,
            LowerAsymptote = Lower ?? defaults.LowerAsymptote,
            UpperAsymptote = Upper ?? defaults.UpperAsymptote,
            Skewed = Skewed,
            Booklets = Booklets ?? defaults.Booklets,
            CommonItems = CommonItems,
            ItemModel = ItemModel ?? ItemFamily.UsualModel(isRatingScale: Categories > 2),
            Categories = Categories,
            Seed = Seed ?? defaults.Seed,
            Threads = Threads,
        };

        static int Size(int? size, Setting setting) => size ?? throw new InvalidInputException(
            $"{setting.AsSubject()} is required, unless {Setting.Design.Named()} is given.");
    }

    /// <summary>The sizes and the model that the design settles.</summary>
    public SimulationOptions ToOptions(RealisticDesign design)
    {
        Setting? idle = this switch
        {
            { People: not null } => Setting.People,
            { Items: not null } => Setting.Items,
            { Factors: not null } => Setting.Factors,
            { Observed: not null } => Setting.Observed,
            { Link: not null } => Setting.Link,
            { Lower: not null } => Setting.Lower,
            { Upper: not null } => Setting.Upper,
            { Skewed: true } => Setting.Skewed,
            { Booklets: not null } => Setting.Booklets,
            { CommonItems: not null } => Setting.CommonItems,
            { ItemModel: not null } => Setting.Model,
            { Categories: not null } => Setting.Categories,
            _ => null,
        };
        if (idle is { } setting)
        {
            throw new InvalidInputException(
                $"{setting.AsSubject()} does not go with {Setting.Design.Named()}, which settles it.");
        }

        SimulationRequest settled = this with
        {
            People = design.People,
            Items = design.Items,
            Factors = design.Factors,
            ItemModel = design.ItemModel,
        };
        return settled.ToOptions();
    }
}
