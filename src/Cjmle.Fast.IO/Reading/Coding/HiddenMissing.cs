using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>
/// Finds an end of a rating scale that is really a code for no response, as 0 often is beside 1 to 5. Leaving out a
/// true end weakens the items' correlations; leaving out such a code strengthens them.
/// </summary>
internal static class HiddenMissing
{
    private const int Items = 12, FewestPoints = 4;
    private const double LargestShare = 0.2, Strengthening = 1.1;

    public static void Note(Reading reading, ItemCoder?[] coders, Association association)
    {
        CellTally tally = reading.Tally;
        List<int> rated = reading.Columns.Where(column =>
            coders[column] is { IsFitted: false, Coding.IsPlain: true } coder
                && ulong.PopCount(coder.Values) >= FewestPoints);
        if (rated.Count < 3)
            return;
        double total = 0;
        foreach (int column in rated)
            total += tally.Total(column);
        ulong points = coders[rated[0]]!.Values;
        List<int> sample = Association.Spread(rated, Items);
        Strength? whole = null;
        foreach (int end in (int[])[0, (int)ulong.Log2(points)])
        {
            long atEnd = 0;
            foreach (int column in rated)
                atEnd += tally.Count(column, end);
            double share = atEnd / total;
            if (share is 0 or > LargestShare)
                continue;
            whole ??= Strength.Median(association.Measure(sample, sample));
            Strength without = Strength.Median(association.Measure(sample, sample, end));

            // Where the items do not correlate, only the usual lengths of scales are left to go by.
            if (without.IsClear ? without.Size > Strengthening * whole.Size
                : end == 0 && share < 0.05 && points is 0x3F or 0xFF)
            {
                reading.Notes.Add(new(
                    "suspect-category",
                    InvariantText.Of($"The value {end} ({100 * share:0.#}% of the responses) was read as a category, "
                        + $"but does not behave like an end of the scale."),
                    $"If it means no response, add {Setting.Missing.Named(Phrases.Number(end))}."));
            }
        }
    }
}
