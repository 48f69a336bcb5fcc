using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Takes stored columns and tokens to items and values, having checked that every token has a value.</summary>
internal sealed class ItemPlan
{
    private readonly int[] itemOfColumn;
    private readonly byte[][] valueOfToken;

    /// <summary>Each token less its value, if that is the same for all.</summary>
    private readonly int? excess;

    /// <param name="reading">What the whole input holds.</param>
    /// <param name="coders">Null for a column that is not an item.</param>
    /// <param name="itemOfColumn">−1 for a column whose responses are dropped.</param>
    /// <exception cref="InvalidInputException">Names the first cell that is no response.</exception>
    public ItemPlan(Reading reading, ItemCoder?[] coders, int[] itemOfColumn)
    {
        this.itemOfColumn = itemOfColumn;
        CellTally tally = reading.Tally;
        if (reading.Columns.Model is not null)
            CheckAssumedCategories(reading, coders);
        valueOfToken = new byte[coders.Length][];
        long firstStray = long.MaxValue;
        int strayColumn = -1;
        string stray = "";
        (int leastExcess, int mostExcess) = (int.MaxValue, int.MinValue);
        for (int column = 0; column < coders.Length; column++)
        {
            if (coders[column] is not { } coder)
                continue;
            byte[] values = valueOfToken[column] = new byte[tally.Tokens.Count == 0 ? 0 : tally.Tokens[^1] + 1];
            foreach (int token in tally.Tokens)
            {
                if (tally.Count(column, token) == 0)
                    continue;
                int value = coder.Value(token);
                if (value == ItemCoder.Refused && tally.First(column, token) < firstStray)
                    (firstStray, strayColumn, stray) = (tally.First(column, token), column, coder.Text(token));
                values[token] = (byte)value;
                (leastExcess, mostExcess) = (Math.Min(leastExcess, token - value), Math.Max(mostExcess, token - value));
                LargestValue = Math.Max(LargestValue, value);
                Responses += itemOfColumn[column] < 0 ? 0 : tally.Count(column, token);
            }
            if (tally.Others(column) is { } others && others.FirstPlace < firstStray)
                (firstStray, strayColumn, stray) = (others.FirstPlace, column, others.FirstText);
        }
        if (strayColumn >= 0)
            throw Refuse(reading, firstStray, strayColumn, stray, coders[strayColumn]!);
        excess = leastExcess > mostExcess ? 0 : leastExcess == mostExcess ? leastExcess : null;
    }

    public int LargestValue { get; }

    /// <summary>The cells read for items, repeated ones included.</summary>
    public long Responses { get; }

    /// <summary>
    /// Rewrites pages in place. Their column c is this plan's <c>columnOf[c]</c>, or c if that is null.
    /// </summary>
    public void Apply(List<PersonPage> pages, int[]? columnOf, WorkerPool pool)
    {
        int count = columnOf?.Length ?? itemOfColumn.Length;
        int[] items = new int[count];
        byte[][] values = new byte[count][];
        bool keepsItems = true, keepsOrder = true;
        int last = -1;
        for (int column = 0; column < count; column++)
        {
            (items[column], values[column]) =
                (itemOfColumn[columnOf?[column] ?? column], valueOfToken[columnOf?[column] ?? column]);
            keepsItems &= items[column] == column;
            keepsOrder &= items[column] < 0 || items[column] > last;
            last = Math.Max(last, items[column]);
        }
        if (keepsItems && excess is int common)
        {
            if (common != 0)
                pool.Run(pages.Count, (page, _) => Subtract(pages[page], (uint)common));
            return;
        }
        var sorters = new RowSorter?[pool.Threads];
        pool.Run(pages.Count, (page, worker) =>
            Rewrite(pages[page], items, values, keepsOrder ? null : sorters[worker] ??= new RowSorter(last + 1)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(PersonPage page, uint amount)
    {
        Span<uint> entries = page.Entries.AsSpan(0, page.Ends is [.., int end] ? end : 0);
        foreach (ref Vector256<uint> eight in MemoryMarshal.Cast<uint, Vector256<uint>>(entries))
            eight -= Vector256.Create(amount);
        foreach (ref uint entry in entries[(entries.Length & ~7)..])
            entry -= amount;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rewrite(PersonPage page, int[] items, byte[][] values, RowSorter? sorter)
    {
        uint[] entries = page.Entries;
        for (int row = 0, read = 0, written = 0; row < page.Ends.Length; row++)
        {
            int start = written;
            for (int end = page.Ends[row]; read < end; read++)
            {
                int column = Entry.Index(entries[read]);
                if (items[column] >= 0)
                    entries[written++] = Entry.Pack(items[column], values[column][Entry.Value(entries[read])]);
            }
            sorter?.TrySort(entries.AsSpan(start..written));
            page.Ends[row] = written;
        }
    }

    /// <summary>
    /// A table of parameters may count categories from 0 or from 1, and only a 0 shows that it is the first.
    /// </summary>
    private static void CheckAssumedCategories(Reading reading, ItemCoder?[] coders)
    {
        ColumnSet columns = reading.Columns;
        int[] assumed =
        [
            .. Enumerable.Range(0, coders.Length).Where(column =>
                coders[column] is { IsFitted: true, Coding.IsPlain: true } && reading.Tally.Total(column) > 0
                && columns.Model!.Items[columns.ModelItem(column)].AreCategoriesAssumed),
        ];
        int Points(int column) => columns.Model!.Items[columns.ModelItem(column)].Categories.Length;
        if (assumed.Length > 0 && (!assumed.Any(column => reading.Tally.Count(column, 0) > 0)
            || assumed.Any(column => reading.Tally.Count(column, assumed.Max(Points)) > 0)))
        {
            string From(int first) =>
                Setting.Categories.Named(string.Join(',', Enumerable.Range(first, assumed.Max(Points))));
            throw new InvalidInputException(
                $"The table of item parameters does not say how the categories are coded, and the responses do not "
                + $"show that they count from 0; give {From(1)} or {From(0)}, or add a column 'categories' to the "
                    + $"table.");
        }
    }

    private static InvalidInputException Refuse(Reading reading, long place, int column, string cell, ItemCoder coder)
    {
        string name = Phrases.Quote(reading.Columns.Names[column]), code = Phrases.Quote(cell);
        bool isNumber = CellToken.TryNumber(cell, out _), isPoint = CellToken.Of(cell) <= 10;
        string problem = coder.Coding.Key is { } key ? $"is not an answer like the key's {Phrases.Quote(key)}"
            : !coder.IsFitted ? $"is not a response, where the responses are {coder.Description}"
            : coder.Values == ulong.MaxValue ? "is not a response"
            : $"is not a category that the fit saw for this item, which has {coder.Description}";
        string other = coder.IsFitted ? "or else correct the cell"
            : coder.Coding.Key is not null
                ? $"and if the {reading.Columns.Noun} is already scored, leave out {Setting.Key.Named()}"
            : isPoint && cell is not ("8" or "9") && reading.Columns.Options.IsOrdinal != true
                ? $"and if it is a point on a rating scale, {Setting.Model.Named("graded")}"
            : isNumber
                ? $"if it is a response, list them all with {Setting.Categories.Named()}, "
                    + $"and if the column is no item, {Setting.Ignore.Named(name)}"
            : $"if it is an answer, {Setting.Key.Named()} or {Setting.Categories.Named()}, "
                + $"and if the column is no item, {Setting.Ignore.Named(name)}";
        // Declaring a point of the scale missing would erase it from the items that have it.
        bool isResponse =
            reading.Columns.Model is { } model && CellToken.Of(cell) is <= ResponseMatrix.MaxValue and int token
            && coder.Coding.IsPlain && model.Items.Any(item => item.Categories.Contains(token));
        string advice = isResponse
            ? "other items take that value, so correct the cell or leave it empty"
            : $"if it means no response, add {Setting.Missing.Named(isNumber ? cell : code)}, {other}";
        return new InvalidInputException(
            $"{reading.Places.Describe(place)}, {(reading.IsLong ? "item" : "column")} {name}: {code} {problem}; "
                + $"{advice}.");
    }
}
