using System.Collections.Immutable;

namespace Cjmle.Fast;

/// <summary>One item of a <see cref="FactorModel"/>.</summary>
public sealed class ItemParameters
{
    /// <summary>Describes an item. The model that takes it checks the values.</summary>
    /// <param name="name">The name that responses are matched by.</param>
    /// <param name="intercepts">One fewer than the item's categories. Empty for an item that nobody answered.</param>
    /// <param name="loadings">One slope for each factor. Empty for an item that nobody answered.</param>
    public ItemParameters(string name, ReadOnlySpan<double> intercepts, ReadOnlySpan<double> loadings)
    {
        ArgumentNullException.ThrowIfNull(name);
        Name = name;
        Intercepts = [.. intercepts];
        Loadings = [.. loadings];
        int[] categories = new int[intercepts.IsEmpty ? 0 : intercepts.Length + 1];
        for (int category = 0; category < categories.Length; category++)
            categories[category] = category;
        Categories = [.. categories];
    }

    /// <summary>The item's name.</summary>
    public string Name { get; }

    /// <summary>d: one for a binary item, and one for each step up a rating scale.</summary>
    public ImmutableArray<double> Intercepts { get; }

    /// <summary>a: the slope on each factor.</summary>
    public ImmutableArray<double> Loadings { get; }

    /// <summary>
    /// With one factor, b = −d / a for each intercept, so that the predictor is a (θ − b) and the one loading is the
    /// discrimination. Otherwise empty.
    /// </summary>
    public ImmutableArray<double> Difficulties =>
        Loadings is [double slope] ? [.. Intercepts.Select(step => slope == 0 ? double.NaN : -step / slope)] : [];

    /// <summary>The response value of each category, rising. By default 0, 1, ….</summary>
    public ImmutableArray<int> Categories { get; init; }

    /// <summary>The probability of a 1 at the lowest predictor: the guessing floor.</summary>
    public double LowerAsymptote { get; init; }

    /// <summary>The probability of a 1 at the highest predictor.</summary>
    public double UpperAsymptote { get; init; } = 1;

    /// <summary>False for an item that nobody answered. It keeps its place and has no values.</summary>
    public bool IsEstimated => !Intercepts.IsEmpty;

    internal bool HasAsymptotes => LowerAsymptote > 0 || UpperAsymptote < 1;

    /// <summary>The loadings come first, and then the intercepts.</summary>
    internal double Parameter(int at) => at < Loadings.Length ? Loadings[at] : Intercepts[at - Loadings.Length];

    internal ItemParameters With(
        ReadOnlySpan<double> intercepts, ReadOnlySpan<double> loadings, double? lower = null) =>
        new(Name, intercepts, loadings)
        {
            Categories = Categories,
            LowerAsymptote = lower ?? LowerAsymptote,
            UpperAsymptote = UpperAsymptote,
        };

    /// <summary>A bit for each category's value; none for an item without parameters.</summary>
    internal ulong ValueBits => IsEstimated ? Categories.Aggregate(0UL, (bits, value) => bits | 1UL << value) : 0;

    /// <summary>Whether the categories count from 0 only because a table of parameters did not say.</summary>
    internal bool AreCategoriesAssumed { get; init; }

    /// <summary>The category nearest to a value; of two, the one nearer the middle.</summary>
    internal int Nearest(int value) => Categories.MinBy(category =>
        (Math.Abs(category - value), Math.Abs(2 * category - Categories[0] - Categories[^1])));
}
