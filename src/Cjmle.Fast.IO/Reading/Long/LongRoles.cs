using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>All that the columns of a long-form table hold, and which of its rows are responses.</summary>
/// <param name="Header">The table's.</param>
/// <param name="At">The person, the item and the response.</param>
/// <param name="Order">The column that orders repeated responses, or −1.</param>
/// <param name="Facts">See <see cref="PersonColumns.Find"/>.</param>
internal sealed record LongRoles(TableHeader Header, LongColumns At, int Order, int[] Facts)
{
    /// <summary>Only if no response comes before it.</summary>
    public static ReadNote UnitsRow { get; } =
        new("skipped-rows", "Passed over 1 row of wording or units below the header.");

    /// <summary>The note for a row of units under the header, or of totals. Null for a response.</summary>
    public static ReadNote? Aside(ReadOnlySpan<char> id, ReadOnlySpan<char> item, ReadOnlySpan<char> cell, bool isFirst)
    {
        bool lacksName = id.IsEmpty || item.IsEmpty;
        if (!lacksName && cell.Length == 1)
            return null;
        bool isNumber = CellToken.TryNumber(cell, out double number);
        if ((lacksName || isNumber && (number > 10 || number % 1 != 0))
            && (ColumnNames.IsSummary(id) || ColumnNames.IsSummary(item)))
        {
            return ReadNote.OfSummaryRow((ColumnNames.IsSummary(id) ? id : item).ToString());
        }
        bool isUnits = cell is ['(', .., ')'] or ['[', .., ']']
            || id.IsEmpty && (item.IsEmpty || !isNumber) && CellToken.Of(cell) is CellToken.Other or CellToken.Missing;
        return isFirst && isUnits ? UnitsRow : null;
    }
}
