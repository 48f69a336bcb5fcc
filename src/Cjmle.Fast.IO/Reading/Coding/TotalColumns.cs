using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>
/// Finds the columns of small numbers that are no items: totals, and a lone many-valued column among binary ones.
/// A total is known by its sum over all rows, so that tallies suffice and every rank finds the same.
/// </summary>
internal sealed class TotalColumns
{
    /// <summary>Among fewer items, sums may agree by chance.</summary>
    private const int FewestItems = 4;

    /// <param name="tally">The whole file's.</param>
    /// <param name="numeric">The columns of numbers that pass for items.</param>
    /// <param name="coders">Those of the other items.</param>
    public TotalColumns(CellTally tally, List<int> numeric, ItemCoder?[] coders)
    {
        if (tally.Tokens.Count == 0 || tally.Tokens[^1] <= 2)
            return;
        List<Column> items = numeric.ConvertAll(column => Column.Of(tally, column, null));
        List<Column> rated = items.FindAll(item => item.HasManyValues),
            plain = items.FindAll(item => !item.HasManyValues);
        if (rated.Count == 0)
            return;
        for (int column = 0; column < coders.Length; column++)
        {
            if (coders[column] is { } coder)
                plain.Add(Column.Of(tally, column, coder));
        }
        items = [.. rated, .. plain];
        long all = SumOf(items), ofPlain = plain.Count >= FewestItems ? SumOf(plain) : -1;
        bool IsTotal(Column item) =>
            item.Sum == ofPlain
            || 2 * item.Sum == all && items.Count > FewestItems
                && items.TrueForAll(other => other.Number == item.Number || other.Top < item.Top);

        List<Column> rest = rated.FindAll(item => !IsTotal(item));
        bool areSubtotals = SumOf(rest) == ofPlain;
        Totals = rated.FindAll(item => areSubtotals || IsTotal(item)).ConvertAll(item => item.Number);
        if (!areSubtotals && rest is [var only] && plain.Count >= FewestItems
            && plain.TrueForAll(item => ulong.PopCount(item.Values) <= 2))
        {
            Lone = only.Number;
        }
    }

    public List<int> Totals { get; } = [];

    /// <summary>The one other column with many values where all else is binary, or −1.</summary>
    public int Lone { get; } = -1;

    private static long SumOf(List<Column> columns)
    {
        long sum = 0;
        foreach (Column column in columns)
            sum += column.Sum;
        return sum;
    }

    /// <summary><paramref name="Values"/> has a bit for each value in use.</summary>
    private sealed record Column(int Number, long Sum, ulong Values)
    {
        public int Top => (int)ulong.Log2(Values);

        /// <summary>More than a binary item with stray codes such as 8 and 9 has.</summary>
        public bool HasManyValues =>
            ulong.PopCount(Values >> 2) >= 4 || (Values & 0b1100) == 0b1100 && ulong.PopCount(Values) >= 4;

        public static Column Of(CellTally tally, int column, ItemCoder? coder)
        {
            long sum = 0;
            ulong values = 0;
            foreach (int token in tally.Tokens)
            {
                if (tally.Count(column, token) is > 0 and long count
                    && (coder?.Value(token) ?? token) is >= 0 and <= ResponseMatrix.MaxValue and int value)
                {
                    (sum, values) = (sum + count * value, values | 1UL << value);
                }
            }
            return new Column(column, sum, values);
        }
    }
}
