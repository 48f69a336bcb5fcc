using System.Collections.Immutable;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Turns anchors, a pattern and a penalty into a <see cref="ParameterMap"/>, and checks that it identifies every
/// factor.
/// </summary>
internal static class Constraints
{
    public static ParameterMap Map(
        FitData data, int factors, bool isAnchored, LoadingPattern? pattern, double? penalty, bool isUncorrelated,
        bool isTied)
    {
        ParameterMap map = ParameterMap.Exploratory(data, factors) with
        {
            IsUncorrelated = isUncorrelated,
            FreesFloors = data.FreesFloors,
        };
        if (isAnchored)
            map = map.WithAnchors(data.IsAnchor);
        if (pattern is not null)
            map = Patterned(map, data, pattern);
        if (isAnchored)
            CheckAnchors(data, factors);
        else if (pattern is not null)
            CheckPattern(map, pattern.FactorNames);
        return isTied ? map.WithTiedLoadings() : penalty is double strength ? map.WithPenalty(strength) : map;
    }

    /// <summary>Each factor's one slope among the items that have loadings; null if they differ.</summary>
    public static double[]? CommonSlopes(IEnumerable<ItemParameters> items)
    {
        // A published table has about three digits.
        const double Alike = 2e-3;
        double[]? slopes = null;
        foreach ((int factor, double slope) in items.SelectMany(item => item.Loadings.Index()))
        {
            slopes ??= new double[items.Max(item => item.Loadings.Length)];
            if (slopes[factor] == 0)
                slopes[factor] = slope;
            else if (slope != 0 && Math.Abs(slope / slopes[factor] - 1) > Alike)
                return null;
        }

        return slopes;
    }

    /// <summary>
    /// Null unless the factors are uncorrelated and, beside one of them, no item loads on more than one other.
    /// </summary>
    public static FactorTiers? Tiers(FitData data, ParameterMap map)
    {
        if (!map.IsUncorrelated)
            return null;
        int[][] loaded =
        [
            .. data.Items.Select((own, item) => Enumerable.Range(0, map.Factors)
                .Where(factor => data.IsAnchor(item) ? own.Loadings[factor] != 0
                    : map.Moves(item) && !map.IsZero(item, factor))
                .ToArray()),
        ];
        int general = Enumerable.Range(0, map.Factors).MaxBy(factor => loaded.Count(own => own.Contains(factor)));
        return loaded.Any(own => own.Count(factor => factor != general) > 1)
            ? null
            : new(general, Array.ConvertAll(loaded, own => own.FirstOrDefault(factor => factor != general, general)));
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
    /// Uncorrelated factors can only be turned into each other, and only if they have the same items.
    /// </summary>
    private static void CheckPattern(ParameterMap map, ImmutableArray<string> names)
    {
        for (int factor = 0; factor < map.Factors; factor++)
        {
            if (map.ItemsOf(factor) is < 2 and int items)
            {
                throw InvalidInputException.Of(
                    $"The pattern cannot identify factor '{names[factor]}': "
                    + $"it needs at least 2 answered items, and has {items}.");
            }
        }

        if ((map.Nested(bothWays: true) ?? (map.IsUncorrelated ? null : map.Nested())) is (int inner, int outer))
        {
            throw new InvalidInputException(
                $"The pattern cannot identify factor '{names[inner]}': each of its items also loads on '{names[outer]}'"
                + (map.ItemsOf(inner) < map.ItemsOf(outer) ? $". It can with {Setting.Uncorrelated.Named()}." : "."));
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
