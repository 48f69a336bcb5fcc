using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Decides from a whole file's tally which columns are items, and how each is coded.</summary>
internal sealed class CodingChoice
{
    /// <summary>No scale is taken to go higher, unless most of the columns do.</summary>
    private const int UsualTop = 10;

    private readonly ColumnSet columns;
    private readonly CellTally tally;
    private readonly long people;
    private readonly ItemCoder?[] coders;
    private readonly List<string> notes = [];

    /// <summary>The columns named like an item, which are therefore items or errors.</summary>
    private readonly HashSet<int> kin;

    /// <summary>The columns found to sum up the others.</summary>
    private List<int> totals = [];

    private CodingChoice(Reading reading, HashSet<int> kin)
    {
        (columns, tally, people, this.kin) = (reading.Columns, reading.Tally, reading.People, kin);
        coders = new ItemCoder?[columns.Names.Count];
        List<int> numeric = [], empty = [];
        var words = new ItemCoder?[CellToken.Coded];
        for (int column = 0; column < columns.Names.Count; column++)
        {
            if (columns.Coder(column) is { } known)
            {
                coders[column] =
                    known.IsFitted || known.Coding.Key is not null || IsItem(column, token => known.Value(token) >= 0)
                        ? known
                        : null;
            }
            else if (Total(column) == 0)
            {
                empty.Add(column);
            }
            else if (WordPair(column) is > 0 and int pair)
            {
                coders[column] = words[pair] ??= ItemCoder.Of(CellToken.Text(pair), CellToken.Text(pair + 1));
            }
            else
            {
                numeric.Add(column);
            }
        }
        DropForeignWords();
        ItemCoder usual = ChooseNumbers(numeric) ?? Array.Find(words, coder => coder is not null)
            ?? new ItemCoder(ItemCoding.Plain, ItemCoder.Binary);
        foreach (int column in empty)
            coders[column] = usual;
    }

    private bool IsOrdinalAsked => columns.Options.IsOrdinal == true;

    /// <summary>Each column's coder, or null where it is not an item.</summary>
    public static ItemCoder?[] Choose(Reading reading)
    {
        var choice = new CodingChoice(reading, []);
        if (Array.IndexOf(choice.coders, null) >= 0 && !reading.Notes.Contains(HeaderFinder.NoHeader)
            && choice.DroppedKin() is { Count: > 0 } kin)
        {
            choice = new CodingChoice(reading, kin);
        }
        foreach (int column in choice.totals.FindAll(choice.kin.Contains))
        {
            string name = Phrases.Quote(reading.Columns.Names[column]);
            throw new InvalidInputException(
                $"{name} is named like an item but adds up to the other items' total; "
                + $"leave it out with {Setting.Ignore.Named(name)}, or list the items with {Setting.Items.Named()}.");
        }
        reading.Notes.AddRange(choice.notes);
        return choice.coders;
    }

    private HashSet<int> DroppedKin()
    {
        List<string> names = columns.Names;
        HashSet<string?> families =
        [
            .. names.Where((_, column) => coders[column] is not null && Total(column) > 0).Select(ColumnNames.Family),
        ];
        return
        [
            .. Enumerable.Range(0, names.Count).Where(column =>
                coders[column] is null && ColumnNames.Family(names[column]) is { } family && families.Contains(family)),
        ];
    }

    private ItemCoder? ChooseNumbers(List<int> numeric)
    {
        int typical = TypicalTop(numeric), top = Math.Max(typical, UsualTop);
        bool mostlyBinary = typical <= 2 && !IsOrdinalAsked;
        Predicate<int> fits = token => token <= top || token == CellToken.MinusOne;
        bool StandsOut(int column) =>
            mostlyBinary && Count(column, 0, 2) + tally.Count(column, CellToken.MinusOne) == 0
            || ColumnNames.IsLikelyCovariate(columns.Names[column])
                && 20 * Count(column, 0, Math.Max(typical, 1)) < 19 * Total(column);
        // Whoever asks for an ordinal model of mostly binary items has some such as an essay in mind.
        bool IsEssay(int column) =>
            IsOrdinalAsked && typical <= 2 && Count(column, 0, UsualTop) > 0
            && IsItem(column, token => token <= CellToken.MinusOne);

        List<int> items = numeric.FindAll(column => IsWanted(column)
            || (IsItem(column, fits) || IsEssay(column)) && !StandsOut(column) || HoldsOneCode(column));
        DropTotals(items);
        if (tally.Tokens.Count > 0 && tally.Tokens[^1] > top && columns.Options.IsOrdinal != false)
            CodeLongScales(items, top);
        return items.Count == 0 ? null : new NumberScale(tally, items, columns).Assign(coders, notes);
    }

    private void DropTotals(List<int> items)
    {
        var found = new TotalColumns(tally, items, coders);
        totals = found.Totals.FindAll(column => !IsChosen(column));
        foreach (int column in totals)
        {
            items.Remove(column);
            notes.Add(
                $"{Phrases.Quote(columns.Names[column])} was set aside as a total of other columns; "
                + $"{Setting.Items.Named()} can make it an item.");
        }
        if (found.Lone >= 0 && !IsOrdinalAsked && !IsWanted(found.Lone))
        {
            items.Remove(found.Lone);
            notes.Add(
                $"{Phrases.Quote(columns.Names[found.Lone])} was set aside as the only column with many values among "
                + $"binary items; if it is an item, give {Setting.Model.Named("graded")} or partial-credit.");
        }
    }

    /// <summary>
    /// Gives an item such as an essay marked to 20 a scale of its own, so that a 9 in another item is still a stray.
    /// </summary>
    private void CodeLongScales(List<int> items, int top)
    {
        List<string> names = [];
        foreach (int column in items)
        {
            ulong values = 0;
            foreach (int token in tally.Tokens)
                values |= token <= ResponseMatrix.MaxValue && tally.Count(column, token) > 0 ? 1UL << token : 0;
            if (ulong.PopCount(values >> top >> 1) < 2 || ulong.PopCount(values >> 2) < OtherCells.Many)
                continue;
            coders[column] = new ItemCoder(ItemCoding.Plain, values);
            names.Add(columns.Names[column]);
        }
        if (items.RemoveAll(column => coders[column] is not null) > 0)
        {
            notes.Add(
                $"A longer scale than the other items' was read for {Phrases.List(names)} ({Setting.Ignore.Named()} "
                + $"leaves out any that are not items).");
        }
    }

    /// <summary>The median of the columns' largest numbers, among those that start where a scale does.</summary>
    private int TypicalTop(List<int> numeric)
    {
        int[] columnsWithTop = new int[ResponseMatrix.MaxValue + 1];
        int counted = 0;
        foreach (int column in numeric)
        {
            if (Count(column, 0, UsualTop) == 0)
                continue;
            int largest = 0;
            foreach (int token in tally.Tokens)
                largest = token <= ResponseMatrix.MaxValue && tally.Count(column, token) > 0 ? token : largest;
            columnsWithTop[largest]++;
            counted++;
        }
        int median = 0;
        for (int below = columnsWithTop[0]; 2 * below < counted; below += columnsWithTop[median])
            median++;
        return median;
    }

    /// <summary>
    /// An item has cells that fit, and any others are rare or are a few codes; these are then refused by name.
    /// A column with no cell that fits, or with many different others, holds something else.
    /// </summary>
    private bool IsItem(int column, Predicate<int> fits)
    {
        OtherCells? others = tally.Others(column);
        long fitting = 0, unfit = others?.Count ?? 0;
        int different = others?.Different ?? 0;
        foreach (int token in tally.Tokens)
        {
            long count = tally.Count(column, token);
            if (count > 0 && fits(token))
                fitting += count;
            else if (count > 0)
                (unfit, different) = (unfit + count, different + 1);
        }
        return unfit == 0 || IsWanted(column) || fitting > 0 && (different < OtherCells.Many || 4 * unfit < fitting);
    }

    /// <summary>
    /// One number in a few cells and nothing else is an item that nobody answered, with a stray code.
    /// </summary>
    private bool HoldsOneCode(int column)
    {
        long total = Total(column);
        return 2 * total < people && (tally.Others(column) is { } others
            ? others.Count == total && others.Different == 1 && CellToken.TryNumber(others.FirstText, out _)
            : tally.Tokens.Exists(token => token <= CellToken.MinusOne && tally.Count(column, token) == total));
    }

    /// <summary>
    /// The first token of the pair of words that outnumbers a column's numbers and other pairs, or 0.
    /// </summary>
    private int WordPair(int column)
    {
        if (tally.Tokens.Count == 0 || tally.Tokens[^1] < CellToken.FirstWord)
            return 0;
        int best = 0;
        long most = Count(column, 0, CellToken.MinusOne);
        for (int pair = CellToken.FirstWord; pair < CellToken.Coded; pair += 2)
        {
            if (Count(column, pair, pair + 1) > most)
                (best, most) = (pair, Count(column, pair, pair + 1));
        }
        return best > 0 && IsItem(column, token => token == best || token == best + 1) ? best : 0;
    }

    /// <summary>F among M and F, or NO among countries, is no response unless most columns are written so.</summary>
    private void DropForeignWords()
    {
        bool IsWords(int column) => columns.Coder(column) is null && coders[column] is not null;

        int worded = 0;
        for (int column = 0; column < coders.Length; column++)
            worded += IsWords(column) ? 1 : 0;
        for (int column = 0; column < coders.Length && 2 * worded < coders.Length; column++)
        {
            if (IsWords(column) && !IsWanted(column) && 5 * (tally.Others(column)?.Count ?? 0) > Total(column))
                coders[column] = null;
        }
    }

    private bool IsChosen(int column) => columns.IsChosen(columns.Names[column]);

    private bool IsWanted(int column) => kin.Count > 0 && kin.Contains(column) || IsChosen(column);

    private long Total(int column) => Count(column, 0, CellToken.Count) + (tally.Others(column)?.Count ?? 0);

    private long Count(int column, int firstToken, int lastToken)
    {
        long count = 0;
        foreach (int token in tally.Tokens)
            count += token >= firstToken && token <= lastToken ? tally.Count(column, token) : 0;
        return count;
    }
}
