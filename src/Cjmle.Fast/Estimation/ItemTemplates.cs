using System.Collections.Immutable;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Estimation;

/// <summary>Settles each item's categories and asymptotes from the data.</summary>
/// <param name="Family">The items' family.</param>
/// <param name="Anchors">Items named in this model are taken as they stand.</param>
/// <param name="Lower">Lower asymptotes: one for all items, or one for each.</param>
/// <param name="Upper">Upper asymptotes, likewise.</param>
/// <param name="FreesFloors">Whether the lower ones are estimated, and so start at the usual value.</param>
internal sealed record ItemTemplates(
    ItemFamily Family, FactorModel? Anchors, IReadOnlyList<double>? Lower, IReadOnlyList<double>? Upper,
    bool FreesFloors)
{
    /// <summary>Asymptotes closer than this leave float32 no room for a curve between them.</summary>
    private const double LeastRange = 1e-3;

    /// <summary>An anchor as it stands; any other answered item with intercepts of 0 and no loadings yet.</summary>
    public ItemParameters[] For(IReadOnlyList<string> names, ResponseCounts counts)
    {
        var items = new ItemParameters[names.Count];
        int lowestValue = ResponseMatrix.MaxValue;
        for (int item = 0; item < items.Length; item++)
        {
            lowestValue = counts[item].IndexOfAnyExcept(0.0) is >= 0 and int value
                ? Math.Min(lowestValue, value)
                : lowestValue;
        }
        for (int item = 0; item < items.Length; item++)
        {
            string name = names[item];
            items[item] = AnchorOf(name) ?? NewItem(name, item, Categories(counts[item], lowestValue));
            if (UnknownValue(items[item], counts[item]) is int value)
            {
                throw Family.IsOrdinal
                    ? InvalidInputException.Of(
                        $"Anchor item '{name}' has the response {value}, "
                        + $"but the anchors know only {string.Join(", ", items[item].Categories)}.")
                    : InvalidInputException.Of(
                        $"Item '{name}' has the response {value}, but the binary model takes 0 and 1; "
                        + $"use the graded or the partial-credit model for a rating scale.");
            }
        }
        return items;
    }

    /// <summary>A value that occurs but is none of the item's categories.</summary>
    private static int? UnknownValue(ItemParameters item, ReadOnlySpan<double> counts)
    {
        for (int value = 0; value < counts.Length; value++)
        {
            if (counts[value] > 0 && !item.Categories.AsSpan().Contains(value))
                return value;
        }
        return null;
    }

    private static double? Pick(IReadOnlyList<double>? values, int item) => values?[values.Count == 1 ? 0 : item];

    private ItemParameters? AnchorOf(string name) =>
        Anchors?.IndexOf(name) is >= 0 and int at && Anchors.Items[at].IsEstimated ? Anchors.Items[at] : null;

    private ItemParameters NewItem(string name, int item, ImmutableArray<int> categories)
    {
        double upper = Pick(Upper, item) ?? 1;
        double lower = FreesFloors ? StatisticalConstants.Floors.Usual * upper : Pick(Lower, item) ?? 0;
        int intercepts = Math.Max(0, categories.Length - 1);
        ModelCheck.CheckItemForm($"Item '{name}'", Family, intercepts, lower, upper);
        if (upper - lower < LeastRange)
        {
            throw InvalidInputException.Of(
                $"Item '{name}' has the asymptotes {lower} and {upper}; a fit needs them at least {LeastRange} apart.");
        }
        return new ItemParameters(name, new double[intercepts], [])
        {
            Categories = categories,
            LowerAsymptote = lower,
            UpperAsymptote = upper,
        };
    }

    private ImmutableArray<int> Categories(ReadOnlySpan<double> counts, int lowestValue)
    {
        if (!counts.ContainsAnyExcept(0.0))
            return [];
        if (!Family.IsOrdinal)
            return [0, 1];
        List<int> seen = [];
        for (int value = 0; value < counts.Length; value++)
        {
            if (counts[value] > 0)
                seen.Add(value);
        }

        // An item that everyone answered alike is kept like an all-wrong or all-correct one, against a neighbouring
        // value.
        return seen.Count > 1 ? [.. seen]
            : seen[0] == lowestValue && seen[0] < ResponseMatrix.MaxValue ? [seen[0], seen[0] + 1]
            : [seen[0] - 1, seen[0]];
    }
}
