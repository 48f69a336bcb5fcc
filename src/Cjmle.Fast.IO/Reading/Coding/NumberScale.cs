using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Tells 0/1, 1/2, −1/1 and rating scales apart, and the points of a scale from stray codes.</summary>
internal sealed class NumberScale
{
    private readonly CellTally tally;
    private readonly List<int> items;
    private readonly ColumnSet columns;
    private readonly long[] totals = new long[CellToken.MinusOne + 1];
    private readonly bool ordinalAsked;

    public NumberScale(CellTally tally, List<int> items, ColumnSet columns)
    {
        (this.tally, this.items, this.columns) = (tally, items, columns);
        ordinalAsked = columns.Options.IsOrdinal == true;
        foreach (int token in tally.Tokens)
        {
            for (int at = 0; at < items.Count && token < totals.Length; at++)
                totals[token] += tally.Count(items[at], token);
        }
    }

    /// <summary>Gives each item its coder, and returns the usual one.</summary>
    public ItemCoder Assign(ItemCoder?[] coders, List<ReadNote> notes)
    {
        ulong points = Points();
        if (Bipolar(points, notes) is { } bipolar)
        {
            items.ForEach(item => coders[item] = bipolar);
            return bipolar;
        }
        int low = totals[2] > totals[0] && !IsCommon(1, points) ? 1 : 0;
        ulong higher = points & ~0UL << (low + 2);
        bool isScale = columns.Options.IsOrdinal != false
            && (IsCommon(higher, points) || ordinalAsked && (higher != 0 || low == 1 && totals[0] > 0));
        // Two-point items may be written 0/1 in one part of a file and 1/2 in another.
        bool isBoth = !ordinalAsked && higher == 0b100 && IsCommon(higher, points)
            && !items.Exists(item => Has(item, 0b001) && Has(item, 0b100));

        ItemCoder usual = totals[CellToken.MinusOne] > 20 * (totals[0] + totals[2]) ? ItemCoder.Of("-1", "1")
            : isScale && !isBoth ? new ItemCoder(ItemCoding.Plain, points)
            : low == 1 ? ItemCoder.Of("1", "2") : new ItemCoder(ItemCoding.Plain, ItemCoder.Binary);
        ItemCoder fromOne = isBoth ? ItemCoder.Of("1", "2") : usual;
        foreach (int item in items)
            coders[item] = isBoth && Has(item, 0b100) ? fromOne : usual;
        if (usual.Values != ItemCoder.Binary)
            NoteDoubts(points, higher, notes);
        return usual;
    }

    /// <summary>
    /// The values in use, up to the first that stands apart as codes for missing responses do: the 9 of 1 to 7 and 9.
    /// </summary>
    private ulong Points()
    {
        ulong points = 0;
        for (int value = 0, previous = -1, step = 1, seen = 0; value <= ResponseMatrix.MaxValue; value++)
        {
            if (totals[value] == 0)
                continue;
            bool standsApart = seen > 0 && value >= 7 && value - previous > step;
            if (standsApart && !(ordinalAsked && (value is not (8 or 9) || totals[10] > 0)))
                break;
            step = ++seen == 2 ? value - previous : step;
            points |= 1UL << value;
            previous = value;
        }
        return points;
    }

    /// <summary>
    /// A scale such as −3 to 3, which is known by its symmetry: codes for missing responses have none.
    /// </summary>
    private ItemCoder? Bipolar(ulong points, List<ReadNote> notes)
    {
        int top = (int)ulong.Log2(points);
        if (top is < 2 or > ScaleWords.MostNegative || columns.Options.IsOrdinal == false
            || !Enumerable.Range(1, top)
            .All(size => items.Exists(item => tally.Count(item, ScaleWords.Minus(size)) > 0)))
        {
            return null;
        }
        if (top == 2)
        {
            notes.Add(new(
                "assumed-scale", "The values -2 to 2 were read as a five-point scale.",
                $"If the negative ones mean no response, add {Setting.Missing.Named("-1,-2")}."));
        }
        return ItemCoder.Of([.. Enumerable.Range(-top, 2 * top + 1).Select(point => Phrases.Number(point))]);
    }

    /// <summary>Whether some values are too frequent, in the file or in one item, to be slips.</summary>
    private bool IsCommon(ulong values, ulong points)
    {
        if (values == 0)
            return false;
        long count = 0, all = 0;
        foreach (int item in items)
        {
            long own = Count(item, values), ownAll = Count(item, points);
            if (own >= 5 && 50 * own >= ownAll)
                return true;
            (count, all) = (count + own, all + ownAll);
        }
        return count >= 2 && 10 * count >= all;
    }

    private void NoteDoubts(ulong points, ulong higher, List<ReadNote> notes)
    {
        List<int> rated = items.FindAll(item => Has(item, higher));
        if (!ordinalAsked && 2 * rated.Count < items.Count)
        {
            // Numbered items with more marks are usual in a test.
            notes.Add(new(
                rated.Count > 2 && rated.TrueForAll(item => ColumnNames.Family(columns.Names[item]) is not null) ? ""
                    : "mixed-scales",
                $"Most items have two values, but these have higher ones and make it a rating scale: {List(rated)}.",
                $"Leave out any that is no item with {Setting.Ignore.Named()}."));
        }

        ulong lowest = 1UL << (int)ulong.TrailingZeroCount(points), highest = 1UL << (int)ulong.Log2(points);
        foreach (ulong end in new[] { lowest, highest })
        {
            // Nearly all of an item's responses are the file's two lowest values, or hardly anyone gave this one.
            List<int> doubtful = IsCommon(end, points)
                ? rated.FindAll(item => end == highest && Count(item, end) == Count(item, higher)
                    && 100 * Count(item, end) < Count(item, points))
                : items.FindAll(item => Has(item, end));
            string value = Phrases.Number((int)ulong.Log2(end));
            if (doubtful.Count > 0)
            {
                notes.Add(new(
                    "rare-category", $"The value {value} is rare in {List(doubtful)} and was read as a category.",
                    $"Check that it is no slip; if it means no response throughout, add "
                        + $"{Setting.Missing.Named(value)}."));
            }
        }
    }

    private string List(List<int> some) => Phrases.List(some.ConvertAll(item => columns.Names[item]));

    private bool Has(int item, ulong values) => Count(item, values) > 0;

    private long Count(int item, ulong values)
    {
        long count = 0;
        for (; values != 0; values &= values - 1)
            count += tally.Count(item, (int)ulong.TrailingZeroCount(values));
        return count;
    }
}
