using Cjmle.Fast.Models;

namespace Cjmle.Fast.Analysis;

/// <summary>What a caller leaves to the data.</summary>
internal sealed record OpenChoices
{
    public bool Factors { get; init; }

    /// <summary>The values of K to compare; null for the usual ones.</summary>
    public FactorRange? Range { get; init; }

    public bool Penalty { get; init; }

    public int Folds { get; init; } = StatisticalConstants.Choosing.Folds;
}

/// <summary>The values of K to compare.</summary>
internal sealed record FactorRange(int Least, int Most)
{
    public static string Expected =>
        InvariantText.Of($"a rising range within 1..{ModelCheck.MaxFactors}, such as 2..5");

    /// <summary>From text such as 2..5, or one K. Null if it is not as <see cref="Expected"/>.</summary>
    public static FactorRange? Parse(string text)
    {
        string[] ends = text.Split("..");
        return ends.Length <= 2 && int.TryParse(ends[0], out int least) && int.TryParse(ends[^1], out int most)
            && least >= 1 && least <= most && most <= ModelCheck.MaxFactors
            ? new FactorRange(least, most)
            : null;
    }
}

/// <summary>
/// With <see cref="EstimatorChoice"/>, every choice that is made for a user who does not make it. A front end only says
/// which are open.
/// </summary>
internal static class AutomaticChoices
{
    public static Link Link(Link? asked, FactorModel? anchors) => asked ?? anchors?.Link ?? default;

    /// <summary>Binary anchors suit any model, so they leave a rating scale to decide.</summary>
    public static ItemModel ItemModel(ItemModel? asked, FactorModel? anchors, bool isRatingScale, bool isRasch) =>
        asked
        ?? (anchors is not null && ItemFamily.IsOrdinalModel(anchors.ItemModel)
            ? anchors.ItemModel
            : isRasch && isRatingScale ? Fast.ItemModel.PartialCredit
            : ItemFamily.UsualModel(isRatingScale));

    /// <summary>
    /// Without a range: the K that the model settles, or else all that the data have room for, up to a limit.
    /// </summary>
    public static SelectionOptions Selection(ResponseMatrix responses, FitOptions fit, OpenChoices open)
    {
        double room = Math.Min(responses.Items, fit.Ranks.Sum(responses.People))
            / StatisticalConstants.Choosing.LeastItemsPerFactor;
        int settled = (fit with { Factors = 0 }).FactorCount;
        FactorRange range = open.Range
            ?? (settled > 0
                ? new(settled, settled)
                : new(1, Math.Clamp((int)room, 1, StatisticalConstants.Choosing.MostFactors)));
        return new SelectionOptions
        {
            MinFactors = range.Least,
            MaxFactors = range.Most,
            Folds = open.Folds,
            Fit = fit,
        };
    }

    /// <summary>
    /// The options with K and then the penalty chosen, where they are open, and the curve that chose K.
    /// </summary>
    public static (FitOptions Options, SelectionResult? Selection) Settle(
        ResponseMatrix responses, FitOptions options, OpenChoices open, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        SelectionResult? selection = open.Factors
            ? Selector.Factors(responses, Selection(responses, options, open), progress, cancellation)
            : null;
        options = options with { Factors = selection?.Best ?? options.Factors };
        return (open.Penalty
            ? options with { L1 = Selector.Penalty(responses, options, open.Folds, progress, cancellation) }
            : options, selection);
    }
}
