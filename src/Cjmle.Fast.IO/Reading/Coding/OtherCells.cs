using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>A column's cells that are no token: free text, fractions and large numbers.</summary>
internal sealed class OtherCells
{
    /// <summary>So many different values are not a few codes for missing responses.</summary>
    public const int Many = 4;

    /// <summary>Few rating scales have more points.</summary>
    public const int LongestScale = 11;

    private readonly List<string> different = [];

    public long Count { get; private set; }

    public long FirstPlace { get; private set; } = long.MaxValue;

    public string FirstText { get; private set; } = "";

    /// <summary>The number of different values, counted as far as one past <see cref="LongestScale"/>.</summary>
    public int Different => different.Count;

    public IReadOnlyList<string> Values => different;

    /// <summary>The least of the numbers; infinite if there is none.</summary>
    public double Lowest { get; private set; } = double.PositiveInfinity;

    public double Highest { get; private set; } = double.NegativeInfinity;

    public bool HasNumbers => Lowest <= Highest;

    public static OtherCells Read(BinaryReader reader)
    {
        var cells = new OtherCells
        {
            Count = reader.ReadInt64(),
            FirstPlace = reader.ReadInt64(),
            FirstText = reader.ReadString(),
            Lowest = reader.ReadDouble(),
            Highest = reader.ReadDouble(),
        };
        cells.different.AddRange(reader.ReadStrings());
        return cells;
    }

    public void Add(ReadOnlySpan<char> cell, long count, long place)
    {
        Count += count;
        if (place < FirstPlace)
            (FirstPlace, FirstText) = (place, cell.ToString());
        if (CellToken.TryNumber(cell, out double number))
            (Lowest, Highest) = (Math.Min(Lowest, number), Math.Max(Highest, number));
        if (different.Count > LongestScale)
            return;
        foreach (string seen in different)
        {
            if (cell.Equals(seen, StringComparison.OrdinalIgnoreCase))
                return;
        }
        different.Add(cell.ToString());
    }

    public void Add(OtherCells part)
    {
        Add(part.FirstText, part.Count, part.FirstPlace);
        (Lowest, Highest) = (Math.Min(Lowest, part.Lowest), Math.Max(Highest, part.Highest));
        foreach (string cell in part.different)
            Add(cell, 0, long.MaxValue);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        writer.Write(FirstPlace);
        writer.Write(FirstText);
        writer.Write(Lowest);
        writer.Write(Highest);
        writer.WriteStrings(different);
    }
}
