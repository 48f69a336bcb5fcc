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
    private readonly List<ReadNote> notes = [];

    /// <summary>The columns named like an item, which are therefore items or errors.</summary>
    private readonly HashSet<int> kin;

    /// <summary>The columns found to sum up the others.</summary>
    private List<int> totals = [];

    private CodingChoice(Reading reading, List<int> open, HashSet<int> kin)
    {
        (columns, tally, people, this.kin) = (reading.Columns, reading.Tally, reading.People, kin);
        coders = new ItemCoder?[columns.Names.Count];
        List<int> numeric = [], empty = [];
        var words = new ItemCoder?[CellToken.Coded];
        Dictionary<int[], List<int>> worded = [];
        foreach (int column in open)
        {
            if (columns.Coder(column) is { } known
                && (known.IsFitted || known.Coding.Key is not null || Suits(column, known)))
            {
                coders[column] = known;
            }
            else if (tally.Total(column) == 0)
            {
                empty.Add(column);
            }
            else if (WordPair(column) is > 0 and int pair)
            {
                coders[column] = words[pair] ??= ItemCoder.Of(CellToken.Text(pair), CellToken.Text(pair + 1));
            }
            else if (WordScale(column) is { } scale)
            {
                worded.TryAdd(scale, []);
                worded[scale].Add(column);
            }
            else if (columns.Options.Categories.Count == 0)
            {
                numeric.Add(column);
            }
        }
        foreach ((int[] scale, List<int> own) in worded)
        {
            ItemCoder coder = ItemCoder.Of(
                [.. scale.Where(word => own.Exists(column => tally.Count(column, word) > 0)).Select(CellToken.Text)]);
            own.ForEach(column => coders[column] = coder);
        }
        DropForeignWords();
        ItemCoder usual = ChooseNumbers(numeric) ?? Array.Find(words, coder => coder is not null)
            ?? new ItemCoder(ItemCoding.Plain, ItemCoder.Binary);
        foreach (int column in empty)
            coders[column] = usual;
    }

    private bool IsOrdinalAsked => columns.Options.IsOrdinal == true;

    /// <summary>Each column's coder, or null where it is not an item.</summary>
    public static ItemCoder?[] Choose(Reading reading, List<int> open, HashSet<int> outsiders)
    {
        var choice = new CodingChoice(reading, open, []);
        if (Array.IndexOf(choice.coders, null) >= 0 && !reading.Notes.Contains(HeaderFinder.NoHeader)
            && choice.DroppedKin(open.Except(outsiders)) is { Count: > 0 } kin)
        {
            choice = new CodingChoice(reading, open, kin);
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

    private HashSet<int> DroppedKin(IEnumerable<int> open)
    {
        List<string> names = columns.Names;
        HashSet<string?> families =
        [
            .. names.Where((_, column) => coders[column] is not null && tally.Total(column) > 0)
            .Select(ColumnNames.Family),
        ];
        return
        [
            .. open.Where(column =>
                coders[column] is null && ColumnNames.Family(names[column]) is { } family && families.Contains(family)),
        ];
    }

    private ItemCoder? ChooseNumbers(List<int> numeric)
    {
        int typical = TypicalTop(numeric), top = Math.Max(typical, UsualTop);
        bool mostlyBinary = typical <= 2 && !IsOrdinalAsked;
        Predicate<int> fits = token => token <= top || ScaleWords.IsNegative(token);
        bool StandsOut(int column) =>
            mostlyBinary && tally.Count(column, 0, 2) + tally.Count(column, CellToken.MinusOne) == 0
            || ColumnNames.IsLikelyCovariate(columns.Names[column])
                && 20 * tally.Count(column, 0, Math.Max(typical, 1)) < 19 * tally.Total(column);
        // Whoever asks for an ordinal model of mostly binary items has some such as an essay in mind.
        bool IsEssay(int column) =>
            IsOrdinalAsked && typical <= 2 && tally.Count(column, 0, UsualTop) > 0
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
            notes.Add(new(
                "total-column", $"{Phrases.Quote(columns.Names[column])} was set aside as a total of other columns.",
                $"To make it an item, list it with {Setting.Items.Named()}."));
        }
        if (found.Lone >= 0 && !IsOrdinalAsked && !IsWanted(found.Lone))
        {
            items.Remove(found.Lone);
            notes.Add(new(
                "lone-scale",
                $"{Phrases.Quote(columns.Names[found.Lone])} was set aside as the only column with many values among "
                + "binary items.",
                $"If it is an item, give {Setting.Model.Named("graded")} or partial-credit."));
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
            notes.Add(new(
                "longer-scale", $"A longer scale than the other items' was read for {Phrases.List(names)}.",
                $"Leave out any that is no item with {Setting.Ignore.Named()}."));
        }
    }

    /// <summary>The median of the columns' largest numbers, among those that start where a scale does.</summary>
    private int TypicalTop(List<int> numeric)
    {
        int[] columnsWithTop = new int[ResponseMatrix.MaxValue + 1];
        int counted = 0;
        foreach (int column in numeric)
        {
            if (tally.Count(column, 0, UsualTop) == 0)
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
        long total = tally.Total(column);
        return 2 * total < people && (tally.Others(column) is { } others
            ? others.Count == total && others.Different == 1 && CellToken.TryNumber(others.FirstText, out _)
            : tally.Tokens.Exists(token =>
                (token < CellToken.MinusOne || ScaleWords.IsNegative(token)) && tally.Count(column, token) == total));
    }

    /// <summary>
    /// The first token of the pair of words that outnumbers a column's numbers and other pairs, or 0.
    /// </summary>
    private int WordPair(int column)
    {
        if (tally.Tokens.Count == 0 || tally.Tokens[^1] < CellToken.FirstWord)
            return 0;
        int best = 0;
        long most = tally.Count(column, 0, CellToken.MinusOne);
        for (int pair = CellToken.FirstWord; pair < CellToken.FirstPhrase; pair += 2)
        {
            if (tally.Count(column, pair, pair + 1) > most)
                (best, most) = (pair, tally.Count(column, pair, pair + 1));
        }
        return best > 0 && IsItem(column, token => token == best || token == best + 1) ? best : 0;
    }

    /// <summary>Whether the categories or the cuts that were given are meant for this column.</summary>
    private bool Suits(int column, ItemCoder given) => given.Coding.Cuts.IsEmpty
        ? IsItem(column, token => given.Value(token) >= 0) && (tally.TokensOf(column)
            .Exists(token => given.Value(token) >= 0) || WordPair(column) == 0 && WordScale(column) is null)
        : tally.TokensOf(column).Exists(token => given.Value(token) > 0)
        && IsItem(column, token => given.Value(token) >= 0);

    /// <summary>The known scale whose words make up most of a column, or null.</summary>
    private int[]? WordScale(int column)
    {
        if (tally.Count(column, CellToken.FirstPhrase, CellToken.Coded - 1) == 0)
            return null;
        long Fitting(int[] scale) => scale.Sum(word => tally.Count(column, word));
        int[] best = ScaleWords.Ordered.MaxBy(Fitting)!;
        return 2 * Fitting(best) > tally.Total(column) && IsItem(column, best.Contains) ? best : null;
    }

    /// <summary>F among M and F, or NO among countries, is no response unless most columns are written so.</summary>
    private void DropForeignWords()
    {
        bool IsWords(int column) => columns.Coder(column) is null && coders[column] is not null;

        long Foreign(int column) => (tally.Others(column)?.Count ?? 0)
            + tally.TokensOf(column).Where(token => coders[column]!.Value(token) < 0)
            .Sum(token => tally.Count(column, token));
        int worded = 0;
        for (int column = 0; column < coders.Length; column++)
            worded += IsWords(column) ? 1 : 0;
        for (int column = 0; column < coders.Length && 2 * worded < coders.Length; column++)
        {
            if (IsWords(column) && !IsWanted(column) && 5 * Foreign(column) > tally.Total(column))
                coders[column] = null;
        }
    }

    private bool IsChosen(int column) => columns.IsChosen(columns.Names[column]);

    private bool IsWanted(int column) => kin.Count > 0 && kin.Contains(column) || IsChosen(column);
}
