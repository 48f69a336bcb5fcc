using System.Collections.Immutable;

namespace Cjmle.Fast;

/// <summary>Settles each item's categories and asymptotes from the data and the options.</summary>
internal static class ItemPlan
{
    /// <summary>An anchor as it stands; any other answered item with intercepts of 0 and no loadings yet.</summary>
    public static ItemParameters[] Of(ResponseMatrix responses, Census census, FitOptions options)
    {
        var items = new ItemParameters[responses.Items];
        int lowestValue = ResponseMatrix.MaxValue;
        for (int item = 0; item < items.Length; item++)
            lowestValue = census[item].IndexOfAnyExcept(0.0) is >= 0 and int value ? Math.Min(lowestValue, value) : lowestValue;

        for (int item = 0; item < items.Length; item++)
        {
            string name = responses.ItemNames[item];
            items[item] = AnchorOf(name, options) ?? NewItem(name, item, Categories(census[item], options.ItemModel, lowestValue), options);
            if (UnknownValue(items[item], census[item]) is int value)
            {
                throw options.ItemModel == ItemModel.Binary
                    ? InvalidInputException.Of($"Item '{name}' has the response {value}, but the binary model takes 0 and 1; use the graded or the partial-credit model for a rating scale.")
                    : InvalidInputException.Of($"Anchor item '{name}' has the response {value}, but the anchors know only {string.Join(", ", items[item].Categories)}.");
            }
        }
        return items;
    }

    public static ItemParameters? AnchorOf(string name, FitOptions options) =>
        options.Anchors?.IndexOf(name) is >= 0 and int at && options.Anchors.Items[at].IsEstimated ? options.Anchors.Items[at] : null;

    /// <summary>A value that occurs but is none of the item's categories.</summary>
    public static int? UnknownValue(ItemParameters item, ReadOnlySpan<double> counts)
    {
        for (int value = 0; value < counts.Length; value++)
        {
            if (counts[value] > 0 && !item.Categories.AsSpan().Contains(value))
                return value;
        }
        return null;
    }

    private static ItemParameters NewItem(string name, int item, ImmutableArray<int> categories, FitOptions options)
    {
        double lower = Pick(options.LowerAsymptotes, item) ?? 0, upper = Pick(options.UpperAsymptotes, item) ?? 1;
        if (!(lower >= 0 && upper <= 1 && upper - lower >= 1e-3))
            throw InvalidInputException.Of($"Item '{name}' has the asymptotes {lower} and {upper}; they must satisfy 0 ≤ lower < upper ≤ 1, at least 0.001 apart.");
        return new ItemParameters(name, new double[Math.Max(0, categories.Length - 1)], []) { Categories = categories, LowerAsymptote = lower, UpperAsymptote = upper };
    }

    private static double? Pick(IReadOnlyList<double>? values, int item) => values?[values.Count == 1 ? 0 : item];

    private static ImmutableArray<int> Categories(ReadOnlySpan<double> counts, ItemModel model, int lowestValue)
    {
        if (!counts.ContainsAnyExcept(0.0))
            return [];
        if (model == ItemModel.Binary)
            return [0, 1];
        List<int> seen = [];
        for (int value = 0; value < counts.Length; value++)
        {
            if (counts[value] > 0)
                seen.Add(value);
        }

        // An item that everyone answered alike is kept like an all-wrong or all-correct one, against a neighbouring value.
        return seen.Count > 1 ? [.. seen] : seen[0] == lowestValue && seen[0] < ResponseMatrix.MaxValue ? [seen[0], seen[0] + 1] : [seen[0] - 1, seen[0]];
    }
}
