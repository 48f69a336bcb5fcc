namespace Cjmle.Fast.Data;

/// <summary>Turns one item's tokens into response values.</summary>
/// <param name="Coding">How the item is written.</param>
/// <param name="Values">A bit for each value that the item may take.</param>
/// <param name="IsFitted">Whether the coding is a model's, and not one chosen for this file.</param>
internal sealed record ItemCoder(ItemCoding Coding, ulong Values, bool IsFitted = false)
{
    public const ulong Binary = 0b11;
    public const int Refused = -1;

    /// <summary>Such as 0/1, no/yes or 1 to 6.</summary>
    public string Description
    {
        get
        {
            if (Coding.Key is not null)
                return "by an answer key";
            if (!Coding.Cuts.IsEmpty)
                return $"in {Coding.Cuts.Length + 1} bins";
            List<string> texts = [];
            for (int value = 0; value <= ResponseMatrix.MaxValue; value++)
            {
                if (Takes(value))
                    texts.Add(Text(CellToken.Coded + value));
            }
            bool isRun = texts.Count > 2 && Coding.Labels.IsEmpty
                && ulong.IsPow2((Values >> (int)ulong.TrailingZeroCount(Values)) + 1);
            return isRun ? $"{texts[0]} to {texts[^1]}" : string.Join('/', texts);
        }
    }

    /// <summary>The coder of a model's item. One without parameters takes any value.</summary>
    public static ItemCoder Fitted(ulong values, ItemCoding coding)
    {
        values = values == 0 ? ulong.MaxValue : values;
        return new(coding, coding.Labels.IsEmpty ? values : values & Lowest(coding.Labels.Length), IsFitted: true);
    }

    public static ItemCoder Binning(IReadOnlyList<double> cuts) =>
        new(ItemCoding.Plain with { Cuts = [.. cuts] }, Lowest(cuts.Count + 1));

    public static ItemCoder Of(params ReadOnlySpan<string> labels) =>
        new(new ItemCoding([.. labels]), Lowest(labels.Length));

    /// <summary>The different codings among these; those of a model's rating scales as one.</summary>
    public static string Describe(List<ItemCoder> coders)
    {
        List<string> codings = [];
        ItemCoder? last = null;
        ulong scale = 0;
        foreach (ItemCoder coder in coders)
        {
            if (coder.Coding.IsPlain)
            {
                scale |= coder.Values;
            }
            else if (!ReferenceEquals(coder, last) && codings.Count < 8
                && !codings.Contains((last = coder).Description))
            {
                codings.Add(coder.Description);
            }
        }
        if (scale != 0 || codings.Count == 0)
            codings.Insert(0, new ItemCoder(ItemCoding.Plain, scale == 0 ? Binary : scale).Description);
        return string.Join(" and ", codings);
    }

    /// <summary>
    /// The token of a cell that is not a small number, where the coding has something to say about it; otherwise
    /// <paramref name="token"/>.
    /// </summary>
    public int Recognise(ReadOnlySpan<char> cell, int token)
    {
        foreach (ValueLabel label in Coding.ValueLabels)
        {
            if (cell.Equals(label.Label, StringComparison.OrdinalIgnoreCase))
                return CellToken.Of(label.Cell);
        }
        if (!Coding.Cuts.IsEmpty)
            return CellToken.TryNumber(cell, out double number) ? CellToken.Coded + Bin(number) : token;
        if (Coding.Key is not { } key)
        {
            return CellToken.Match(Coding.Labels.AsSpan(), cell) is >= 0 and int value
                ? CellToken.Coded + value
                : token;
        }
        if (CellToken.Match([key], cell) == 0)
            return CellToken.Coded + 1;
        if (token == CellToken.Missing)
            return token;
        // A wrong answer is of the same kind as the right one; 99 or * among letters is a code for something else.
        bool isAnswer = key is not [char only] || char.IsLetter(only) && cell.Length <= 6 && char.IsLetter(cell[0]);
        return isAnswer ? CellToken.Coded : CellToken.Other;
    }

    /// <summary>The response, or <see cref="Refused"/>.</summary>
    public int Value(int token)
    {
        int value = token >= CellToken.Coded ? token - CellToken.Coded
            : Coding.Key is { } key
                ? key is [char only] && char.IsLetter(only) ? Refused : CellToken.Of(key) == token ? 1 : 0
            : !Coding.Cuts.IsEmpty && token <= CellToken.MinusOne ? Bin(token == CellToken.MinusOne ? -1 : token)
            : Coding.Labels.IsEmpty ? token
            : CellToken.Match(Coding.Labels.AsSpan(), CellToken.Text(token));
        if (IsFitted && Values == Binary && Coding.Key is null && !Takes(value)
            && (Coding.Labels.IsEmpty || Coding.Labels is ["false" or "no", _]))
        {
            value = token is >= CellToken.FirstWord and < CellToken.FirstLetter
                ? (token - CellToken.FirstWord) % 2
                : token;
        }
        return Takes(value) ? value : Refused;
    }

    /// <summary>A token as the file has it.</summary>
    public string Text(int token)
    {
        int value = token - CellToken.Coded;
        return value < 0 ? CellToken.Text(token)
            : Coding.Key is { } key ? value == 1 ? key : "a wrong answer"
            : value < Coding.Labels.Length ? Coding.Labels[value] : CellToken.Text(value);
    }

    private static ulong Lowest(int count) => ulong.MaxValue >> (64 - count);

    private int Bin(double number) => Coding.Cuts.Count(cut => number >= cut);

    private bool Takes(int value) => value is >= 0 and <= ResponseMatrix.MaxValue && (Values >> value & 1) != 0;
}
