using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Responses made ready for fitting, and the means to work on them. Fits with different K can share one.
/// </summary>
internal sealed class FitData
{
    /// <summary>Takes the items from <see cref="ItemTemplates"/>.</summary>
    public FitData(
        ResponseMatrix responses, ResponseCounts counts, ItemParameters[] items, ItemFamily family, Machine machine,
        DenseAlgebra algebra)
    {
        (Counts, Items, Family, Machine, Algebra) = (counts, items, family.For(items), machine, algebra);
        Layout = machine.LayOut(responses, items);
        Design = new Design(Responses, counts, Pool, Ranks);
        Mass = Responses.Background?.Weights is { } weights
            ? Ranks.Sum(weights.Where((_, person) => Responses.Count(person) > 0).Sum(weight => (double)weight))
            : counts.AnsweringPeople;
    }

    public ResponseCounts Counts { get; }

    /// <summary>
    /// An anchor as it stands; any other item with its categories and asymptotes, and no loadings yet.
    /// </summary>
    public ItemParameters[] Items { get; }

    public ItemFamily Family { get; }

    /// <summary>The slope that is as steep under this link as 1 is under the logit.</summary>
    public double UnitSlope => Math.Sqrt(Family.Link.NoiseVariance() / Link.Logit.NoiseVariance());

    public Layout Layout { get; }

    public Design Design { get; }

    /// <summary>The weights of the answering people, summed.</summary>
    public double Mass { get; }

    /// <summary>The people's groups and covariates; null if they have neither.</summary>
    public Background? Populations => Responses.Background is { HasPopulations: true } background ? background : null;

    /// <summary>This rank's people, with categories for values.</summary>
    public ResponseMatrix Responses => Layout.Responses;

    public Machine Machine { get; }

    public DenseAlgebra Algebra { get; }

    public WorkerPool Pool => Machine.Pool;

    public RankGroup Ranks => Machine.Ranks;

    /// <summary>Whether the lower asymptotes of items that are no anchors are estimated.</summary>
    public bool FreesFloors { get; init; }

    public ItemShape Shape(int factors) => ItemShape.Of(factors, Family, Items, FreesFloors);

    public bool IsAnchor(int item) => !Items[item].Loadings.IsEmpty;

    /// <summary>
    /// Items with too few responses to trust, and far fewer than the rest. Their wild loadings must not steer the
    /// others' axes.
    /// </summary>
    public bool[] ThinItems(int factors)
    {
        double typical = 0;
        for (int item = 0; item < Items.Length; item++)
            typical += Counts.Total(item) * Counts.Total(item) / Counts.Responses;
        double enough = Math.Min(
            StatisticalConstants.Designs.RotatedFromResponsesPerParameter * (factors + 1),
            typical * StatisticalConstants.Designs.RotatedFromShareOfUsual);
        bool[] thin = new bool[Items.Length];
        for (int item = 0; item < Items.Length; item++)
            thin[item] = Counts.Total(item) > 0 && Counts.Total(item) < enough;
        return Counts.AnsweredItems - thin.AsSpan().Count(true) > 2 * factors ? thin : new bool[Items.Length];
    }

    public double Count(int item, int category) => Counts.Count(item, Items[item].Categories[category]);

    public (double Mean, double Variance) CategoryMoments(int item)
    {
        double total = Counts.Total(item), sum = 0, squares = 0;
        for (int category = 1; category < Items[item].Categories.Length; category++)
        {
            sum += category * Count(item, category);
            squares += category * category * Count(item, category);
        }
        return total == 0 ? (0, 0) : (sum / total, squares / total - sum / total * (sum / total));
    }

    public ItemMargin Margin(int item)
    {
        double[] counts = new double[Items[item].Categories.Length];
        for (int category = 0; category < counts.Length; category++)
            counts[category] = Count(item, category);
        (double mean, double variance) = CategoryMoments(item);
        return new ItemMargin(counts, Counts.Total(item), mean, variance);
    }

    /// <summary>
    /// Category × Scale + Shift has mean 0 and variance 1. Both are 0 for an item that does not vary.
    /// </summary>
    public (double Scale, double Shift) Standardiser(int item) =>
        CategoryMoments(item) is (double mean, > 0 and double variance)
            ? (1 / Math.Sqrt(variance), -mean / Math.Sqrt(variance))
            : (0, 0);

    public PersonPass PersonPass(ItemShape shape) => Machine.PersonPass(Layout, shape);

    public ItemPass ItemPass(ItemShape shape) => Machine.ItemPass(Layout, shape);
}
