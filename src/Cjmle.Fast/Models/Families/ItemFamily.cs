using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Models;

/// <summary>
/// An item's responses before any model is fitted: the count of each category, and their mean and variance.
/// </summary>
internal readonly record struct ItemMargin(double[] Counts, double Total, double Mean, double Variance);

/// <summary>
/// All that differs between kinds of item, under one link: the formulas in double precision and on lanes, the start,
/// the limits on parameters, and the drawing of a response. A predictor here is a'θ, without the intercept, and a
/// category is a position in <see cref="ItemParameters.Categories"/>. The formulas allocate nothing.
/// </summary>
internal abstract class ItemFamily(ItemModel model, Link link)
{
    /// <summary>The intercept of a category that an item does not have: low enough to give it probability 0.</summary>
    public const float NoIntercept = -1e12f;

    /// <summary>Intercepts that must fall stay this far apart, which float32 resolves.</summary>
    public const float SmallestGap = 1e-5f;

    /// <summary>By <see cref="ItemModel"/>, then by <see cref="Fast.Link"/>.</summary>
    private static readonly ItemFamily[][] Registry =
    [
        ForEachLink(link => new BinaryFamily(link)),
        ForEachLink(link => new GradedFamily(link)),
        ForEachLink(link => new PartialCreditFamily(link)),
    ];

    public ItemModel Model => model;

    public Link Link => link;

    public string Name => Names.Of(model);

    /// <summary>
    /// Whether items may have more than two categories. Their intercepts are then no part of the kernels' predictor.
    /// </summary>
    public virtual bool IsOrdinal => true;

    public virtual bool TakesAsymptotes => false;

    public virtual bool TakesItsLink => true;

    public virtual bool HasFallingIntercepts => false;

    public static ItemFamily Of(ItemModel model, Link link) => Registry[(int)model][(int)link];

    /// <summary>The model to assume when none is named.</summary>
    public static ItemModel UsualModel(bool isRatingScale) => isRatingScale ? ItemModel.Graded : ItemModel.Binary;

    public static bool IsOrdinalModel(ItemModel model) => Of(model, Link.Logit).IsOrdinal;

    public static double Predictor(ItemParameters item, ReadOnlySpan<double> scores) =>
        MatrixMath.Dot(item.Loadings.AsSpan(), scores);

    /// <summary>With two categories every family is the binary one, which is the fastest.</summary>
    public ItemFamily For(int intercepts) => intercepts > 1 ? this : Of(ItemModel.Binary, link);

    public ItemFamily For(ReadOnlySpan<ItemParameters> items) => For(MostIntercepts(items));

    public static int MostIntercepts(ReadOnlySpan<ItemParameters> items)
    {
        int most = 1;
        foreach (ItemParameters item in items)
            most = Math.Max(most, item.Intercepts.Length);
        return most;
    }

    /// <summary>The information is that of the family's kernel, and never negative.</summary>
    public abstract ResponseTerms Evaluate(ItemParameters item, double predictor, int category);

    /// <summary>
    /// As <see cref="Evaluate"/>, but always with the observed information, which an asymptote can make negative.
    /// </summary>
    public virtual ResponseTerms Observed(ItemParameters item, double predictor, int category) =>
        Evaluate(item, predictor, category);

    /// <summary>The information about the predictor that a response not yet given is expected to bring.</summary>
    public virtual double ExpectedInformation(ItemParameters item, double predictor) =>
        Evaluate(item, predictor, 0).Information;

    public virtual double Probability(ItemParameters item, double predictor, int category) =>
        Math.Exp(Evaluate(item, predictor, category).LogProbability);

    /// <summary>Fills one probability for each of the item's categories.</summary>
    public void Probabilities(ItemParameters item, double predictor, Span<double> probabilities)
    {
        for (int category = 0; category <= item.Intercepts.Length; category++)
            probabilities[category] = Math.Exp(Evaluate(item, predictor, category).LogProbability);
    }

    /// <summary>
    /// Sets starting intercepts, given the variance of the categories that a linear factor model explains. Returns the
    /// slope of the expected category in the predictor, by which that model's slopes become loadings.
    /// </summary>
    public abstract double Start(ItemParameters item, ItemMargin margin, double explained, Span<float> intercepts);

    /// <summary>A random category. An item with fewer categories than others ends its intercepts with NaN.</summary>
    public abstract int Draw(
        ReadOnlySpan<double> intercepts, double predictor, double lower, double upper, ref SeededRandom random);

    /// <summary>The mean response, in the values of the item's categories.</summary>
    public double Expectation(ItemParameters item, double predictor)
    {
        double expected = item.Categories[0];
        for (int category = 1; category < item.Categories.Length; category++)
            expected += (item.Categories[category] - item.Categories[0]) * Probability(item, predictor, category);
        return expected;
    }

    public abstract ResponseLoop<TLanes> CreateLoop<TLanes>(bool hasAsymptotes)
        where TLanes : unmanaged, ILanes<TLanes>;

    /// <summary>
    /// Margins mix people of every level, which flattens an item's curves, and sweeps are slow to undo that for a
    /// rating scale. This is the ratio of the whole variance to the unexplained one, by which a start corrects for it.
    /// </summary>
    protected static double Flattening(double variance, double explained) =>
        1 / (1 - Math.Min(explained / variance, StatisticalConstants.Starts.MostExplained));

    private static ItemFamily[] ForEachLink(Func<Link, ItemFamily> create) =>
        [create(Link.Logit), create(Link.Probit), create(Link.ComplementaryLogLog)];
}
