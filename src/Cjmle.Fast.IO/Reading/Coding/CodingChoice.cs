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

    private CodingChoice(Reading reading)
    {
        (columns, tally, people) = (reading.Columns, reading.Tally, reading.People);
        coders = new ItemCoder?[columns.Names.Count];
    }

    /// <summary>Each column's coder, or null where it is not an item.</summary>
    public static ItemCoder?[] Choose(Reading reading)
    {
        var choice = new CodingChoice(reading);
        ColumnSet columns = reading.Columns;
        List<int> numeric = [], empty = [];
        var words = new ItemCoder?[CellToken.Coded];
        for (int column = 0; column < columns.Names.Count; column++)
        {
            if (columns.Coder(column) is { } known)
                choice.coders[column] = known.IsFitted || known.Coding.Key is not null || choice.IsItem(column, token => known.Value(token) >= 0) ? known : null;
            else if (choice.Total(column) == 0)
                empty.Add(column);
            else if (choice.WordPair(column) is > 0 and int pair)
                choice.coders[column] = words[pair] ??= ItemCoder.Of(CellToken.Text(pair), CellToken.Text(pair + 1));
            else
                numeric.Add(column);
        }
        choice.DropForeignWords();
        ItemCoder usual = choice.ChooseNumbers(numeric, reading.Notes) ?? Array.Find(words, coder => coder is not null) ?? new ItemCoder(ItemCoding.Plain, ItemCoder.Binary);
        foreach (int column in empty)
            choice.coders[column] = usual;
        return choice.coders;
    }

    private ItemCoder? ChooseNumbers(List<int> numeric, List<string> notes)
    {
        int typical = TypicalTop(numeric), top = Math.Max(typical, UsualTop);
        bool mostlyBinary = typical <= 2 && columns.Options.ItemModel is null or ItemModel.Binary;
        Predicate<int> fits = token => token <= top || token == CellToken.MinusOne;
        bool StandsOut(int column) => mostlyBinary && Count(column, 0, 2) + tally.Count(column, CellToken.MinusOne) == 0
            || ColumnNames.IsLikelyCovariate(columns.Names[column]) && 20 * Count(column, 0, Math.Max(typical, 1)) < 19 * Total(column);

        List<int> items = numeric.FindAll(column => IsChosen(column) || IsItem(column, fits) && !StandsOut(column) || HoldsOneCode(column));
        if (items.Count == 0)
            return null;
        return new NumberScale(tally, items, columns).Assign(coders, notes);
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
        return unfit == 0 || IsChosen(column) || fitting > 0 && (different < OtherCells.Many || 4 * unfit < fitting);
    }

    /// <summary>One number in a few cells and nothing else is an item that nobody answered, with a stray code.</summary>
    private bool HoldsOneCode(int column)
    {
        long total = Total(column);
        return 2 * total < people && (tally.Others(column) is { } others
            ? others.Count == total && others.Different == 1 && CellToken.TryNumber(others.FirstText, out _)
            : tally.Tokens.Exists(token => token <= CellToken.MinusOne && tally.Count(column, token) == total));
    }

    /// <summary>The first token of the pair of words that outnumbers a column's numbers and other pairs, or 0.</summary>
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
            if (IsWords(column) && !IsChosen(column) && 5 * (tally.Others(column)?.Count ?? 0) > Total(column))
                coders[column] = null;
        }
    }

    private bool IsChosen(int column) => columns.IsChosen(columns.Names[column]);

    private long Total(int column) => Count(column, 0, CellToken.Count) + (tally.Others(column)?.Count ?? 0);

    private long Count(int column, int firstToken, int lastToken)
    {
        long count = 0;
        foreach (int token in tally.Tokens)
            count += token >= firstToken && token <= lastToken ? tally.Count(column, token) : 0;
        return count;
    }
}
