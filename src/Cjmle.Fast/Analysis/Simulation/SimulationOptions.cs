using Cjmle.Fast.Data;
using Cjmle.Fast.Models;

namespace Cjmle.Fast;

/// <summary>
/// What to simulate. <see cref="People"/>, <see cref="Items"/> and <see cref="Factors"/> need setting.
/// </summary>
public sealed record SimulationOptions
{
    /// <summary>N, more than <see cref="Factors"/>.</summary>
    public int People { get; init; }

    /// <summary>J, at least 1.</summary>
    public int Items { get; init; }

    /// <summary>K, from 1 to 256.</summary>
    public int Factors { get; init; }

    /// <summary>The chance, above 0 and at most 1, that a person answers an item put to them.</summary>
    public double Observed { get; init; } = 1;

    /// <summary>The same seed and options give the same data.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The link function. Logit by default.</summary>
    public Link Link { get; init; }

    /// <summary>The guessing floor of every item. Binary model only.</summary>
    public double LowerAsymptote { get; init; }

    /// <summary>The ceiling of every item. Binary model only.</summary>
    public double UpperAsymptote { get; init; } = 1;

    /// <summary>Draws each score from a standardised Beta(2, 5) in place of the normal distribution.</summary>
    public bool Skewed { get; init; }

    /// <summary>
    /// People take turns at this many booklets, each holding the common items and its own share of the rest.
    /// </summary>
    public int Booklets { get; init; } = 1;

    /// <summary>
    /// How many of the first items are in every booklet. By default a tenth, rounded up; 0 leaves the booklets
    /// unlinked.
    /// </summary>
    public int? CommonItems { get; init; }

    /// <summary>Binary by default.</summary>
    public ItemModel ItemModel { get; init; }

    /// <summary>
    /// The points of the rating scale, from 2 to 64, numbered from 0. By default 2 for the binary model, otherwise 5.
    /// </summary>
    public int? Categories { get; init; }

    /// <summary>By default one for each core. The data does not depend on it.</summary>
    public int? Threads { get; init; }

    internal int Thresholds => (Categories ?? (ItemFamily.IsOrdinalModel(ItemModel) ? 5 : 2)) - 1;

    internal int Common => Booklets == 1 ? Items : CommonItems ?? (Items + 9) / 10;

    /// <summary>The expected number of responses of one person.</summary>
    internal double RowLength => Observed * (Common + (double)(Items - Common) / Booklets);

    internal void Validate()
    {
        ModelCheck.CheckFactorCount(Factors);
        Require(
            People > Factors,
            $"Standardised scores on {Factors} factors need at least {Factors + 1} people, not {People}.");
        Require(
            Items is >= 1 and <= Entry.MaxIndex,
            $"The number of items must be from 1 to {Entry.MaxIndex}, not {Items}.");
        Require(Observed is > 0 and <= 1, $"The observed share must be above 0 and at most 1, not {Observed}.");
        Require(Threads is null or (>= 1 and <= 1024), $"The number of threads must be from 1 to 1024, not {Threads}.");
        ValidateModel();
        Require(Booklets >= 1, $"The number of booklets must be at least 1, not {Booklets}.");
        Require(CommonItems is null || Booklets > 1, $"Common items link booklets, so they need at least 2 booklets.");
        Require(Common >= 0, $"The number of common items cannot be {Common}.");
        Require(
            Booklets == 1 || Items - Common >= Booklets,
            $"{Items} items are too few for {Common} common ones and one more for each of {Booklets} booklets.");

        double cells = (double)Math.Max(People, Items) * Factors;
        double gigabytes =
            (People * (4 * RowLength + 8.0 * Factors + 16) + Items * (16.0 * (Factors + Thresholds) + 100)) / 1e9;
        double available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9;
        Require(
            gigabytes < available,
            $"{People} people × {Items} items need about {gigabytes:F1} GB of memory, "
                + $"but there are {available:F1} GB.");
        Require(
            cells < Array.MaxLength,
            $"People × factors and items × factors must each be under {Array.MaxLength}, not {cells:F0}.");
    }

    private void ValidateModel()
    {
        ItemFamily family = ModelCheck.CheckFamily(ItemModel, Link);
        Require(
            Thresholds is >= 1 and <= ResponseMatrix.MaxValue,
            $"The number of categories must be from 2 to {ResponseMatrix.MaxValue + 1}, not {Categories}.");
        ModelCheck.CheckItemForm("Each item", family, Thresholds, LowerAsymptote, UpperAsymptote);
    }

    private static void Require(bool holds, InvariantText otherwise)
    {
        if (!holds)
            throw InvalidInputException.Of(otherwise);
    }
}
