using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Turns one thread's cells about people into text, sharing one string among the many that repeat.</summary>
internal sealed class PersonCells
{
    private const int MostShared = 10_000;

    private readonly HashSet<string> shared = [];

    public static InvalidInputException Conflict(
        string place, string id, string column, string value, string earlier) =>
        new($"{place} gives person {Phrases.Quote(id)} the value {Phrases.Quote(value)} in column "
            + $"{Phrases.Quote(column)}, but an earlier row gave {Phrases.Quote(earlier)}.");

    /// <summary>Takes a value where none is held. False if the two differ.</summary>
    public static bool TryMerge(ref string? held, string? value)
    {
        if (string.IsNullOrEmpty(held))
            held = value;
        return string.IsNullOrEmpty(value) || value == held;
    }

    /// <summary>Empty if the cell is missing, and 3 where pandas wrote 3.0.</summary>
    public string Of(ReadOnlySpan<char> cell)
    {
        cell = CellToken.Of(cell) == CellToken.Missing ? []
            : cell is [.. var whole, '.', '0'] && long.TryParse(whole, out _) ? whole
            : cell;
        if (shared.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out string? known))
            return known;
        string text = Spelling.Plain(SpreadsheetText.Unguard(cell.ToString()));
        if (shared.Count < MostShared && cell.SequenceEqual(text))
            shared.Add(text);
        return text;
    }
}
