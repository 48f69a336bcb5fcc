using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>A column of a table in memory.</summary>
/// <param name="Name">Empty if it has none.</param>
/// <param name="Values">One for each row.</param>
internal sealed record MemoryColumn(string Name, Elements Values)
{
    /// <summary>A flag for each row, set where the cell is empty whatever its value.</summary>
    public Elements? Missing { get; init; }

    /// <summary>If given, the values are positions among these. Any below the first is empty.</summary>
    public string[]? Levels { get; init; }

    public long FirstLevel { get; init; }

    /// <summary>Whether the levels rise.</summary>
    public bool IsOrdered { get; init; }

    public string Wording { get; init; } = "";

    public ImmutableArray<ValueLabel> ValueLabels { get; init; } = [];

    /// <summary>The cell as a file would have it. It may lie in <paramref name="buffer"/>.</summary>
    public ReadOnlySpan<char> Cell(long row, scoped ref char[] buffer)
    {
        if (Missing?.Integer(row) == 1)
            return [];
        if (Levels is null)
            return Values.Text(row, ref buffer);
        double level = Values.Number(row) - FirstLevel;
        return !(level >= 0) ? []
            : level < Levels.Length && double.IsInteger(level) ? Levels[(int)level].AsSpan().Trim()
            : throw InvalidInputException.Of(
                $"{Places.InMemory(row + 1)}, column {Phrases.Quote(Name)}: {level + FirstLevel} is not the position "
                + $"of one of its {Phrases.Count(Levels.Length, "level")}, counted from {FirstLevel}.");
    }

    /// <summary>Every cell, as a string.</summary>
    public string[] ToArray()
    {
        char[] buffer = [];
        string[] cells = new string[Values.Count];
        for (int row = 0; row < cells.Length; row++)
            cells[row] = Cell(row, ref buffer).ToString();
        return cells;
    }

    /// <summary>Empties the <see cref="CellCodes"/> of the missing cells, from the row given on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mask(long first, Span<sbyte> codes)
    {
        if (Missing is not { } missing)
            return;
        Span<sbyte> flags = stackalloc sbyte[codes.Length];
        CellCodes.Narrow(missing, first, flags);
        int at = 0;
        for (int width = Vector<sbyte>.Count; at + width <= codes.Length; at += width)
        {
            Vector.ConditionalSelect(-new Vector<sbyte>(flags[at..]), new(CellCodes.Empty), new(codes[at..]))
                .CopyTo(codes[at..]);
        }
        for (; at < codes.Length; at++)
            codes[at] = flags[at] == 0 ? codes[at] : CellCodes.Empty;
    }

    /// <summary>See <see cref="Elements.Keys"/>.</summary>
    public void Keys(long first, Span<long> keys)
    {
        Values.Keys(first, keys);
        if (Missing is not { } missing)
            return;
        for (int at = 0; at < keys.Length; at++)
            keys[at] = missing.Integer(first + at) == 1 ? Elements.None : keys[at];
    }
}
