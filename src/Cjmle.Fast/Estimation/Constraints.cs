using System.Collections.Immutable;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Turns anchors, a pattern and a penalty into a <see cref="ParameterMap"/>, and checks that it identifies every
/// factor.
/// </summary>
internal static class Constraints
{
    public static ParameterMap Map(FitData data, int factors, bool isAnchored, LoadingPattern? pattern, double? penalty)
    {
        ParameterMap map = ParameterMap.Exploratory(data, factors);
        if (isAnchored)
            map = map.WithAnchors(data.IsAnchor);
        if (pattern is not null)
            map = Patterned(map, data, pattern);
        if (isAnchored)
            CheckAnchors(data, factors);
        else if (pattern is not null)
            CheckPattern(map, pattern.FactorNames);
        return penalty is double strength ? map.WithPenalty(strength) : map;
    }

    private static ParameterMap Patterned(ParameterMap map, FitData data, LoadingPattern pattern)
    {
        Dictionary<string, int> rows = pattern.ItemNames.Index()
            .ToDictionary(row => row.Item, row => row.Index, StringComparer.Ordinal);
        return map.WithPattern((item, factor) => rows.TryGetValue(data.Items[item].Name, out int row)
            ? !pattern[row, factor]
            : throw new InvalidInputException($"The pattern has no row for item '{data.Items[item].Name}'."));
    }

    /// <summary>
    /// If all of one factor's items also load on another, the first can be mixed into the second with no change in fit.
    /// </summary>
    private static void CheckPattern(ParameterMap map, ImmutableArray<string> names)
    {
        for (int factor = 0; factor < map.Factors; factor++)
        {
            int[] own = [.. map.Moving.Where(item => !map.IsZero(item, factor))];
            if (own.Length < 2)
            {
                throw InvalidInputException.Of(
                    $"The pattern cannot identify factor '{names[factor]}': "
                    + $"it needs at least 2 answered items, and has {own.Length}.");
            }
            for (int other = 0; other < map.Factors; other++)
            {
                if (other != factor && !own.Any(item => map.IsZero(item, other)))
                {
                    throw new InvalidInputException(
                        $"The pattern cannot identify factor '{names[factor]}': "
                        + $"each of its items also loads on '{names[other]}'.");
                }
            }
        }
    }

    private static void CheckAnchors(FitData data, int factors)
    {
        int count = Enumerable.Range(0, data.Items.Length).Count(item => Alignment.AnchorWeight(data, item) > 0);
        if (count == 0)
        {
            throw new InvalidInputException(
                "No item with varying responses has the name of an item in the anchor model.");
        }
        double[] spread = SymmetricEigen.Decompose(Alignment.AnchorSpread(data, factors)).Values;
        if (!(spread[^1] > 1e-6 * spread[0]))
        {
            throw InvalidInputException.Of(
                $"The anchor items ({count}) do not measure all {factors} factors, so they cannot fix the scale; "
                + $"anchor more items.");
        }
    }
}
