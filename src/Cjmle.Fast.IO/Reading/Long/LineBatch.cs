using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>
/// A few lines of a table, split into cells. In a regular line every delimiter ends a cell, and quotes come only in a
/// plain pair around a whole cell.
/// </summary>
internal sealed unsafe class LineBatch
{
    public const int MostLines = 64;

    private readonly int width, padded, capacity;
    private readonly byte delimiter;

    // For each line, the offset at which each cell starts, and one more: a cell ends a byte before the next.
    private readonly int[] starts;
    private byte[] restated = [];

    public LineBatch(TextTable table)
    {
        (width, delimiter) = (table.Header.Names.Count, (byte)table.Delimiter);
        padded = width + table.Header.Padding;
        capacity = Math.Clamp(4096 / Pitch, 1, MostLines);
        starts = GC.AllocateArray<int>(capacity * Pitch, pinned: true);
    }

    public int Count { get; private set; }

    /// <summary>What the offsets count from.</summary>
    public byte* Text { get; private set; }

    /// <summary>The first line's offsets. The next line's come <see cref="Pitch"/> further on.</summary>
    public int* Starts => (int*)Unsafe.AsPointer(ref starts[0]);

    public int Pitch => padded + 2;

    /// <summary>Takes lines until it is full or one is not regular, and returns where it stopped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte* Split(byte* text, byte* end)
    {
        Vector256<byte> separators = Vector256.Create(delimiter);
        int* line = Starts;
        int count = 0, next = 0;
        for (; count < capacity && text + next < end; count++, line += Pitch)
        {
            int* cell = line, last = line + padded;
            int quotes = 0, returns = 0, feed;
            *cell = next;
            for (int at = next; ; at += 32)
            {
                Vector256<byte> bytes = Vector256.Load(text + at);
                uint feeds = Where(bytes, '\n'), within = feeds - 1 & ~feeds;
                quotes += BitOperations.PopCount(Where(bytes, '"') & within);
                returns += BitOperations.PopCount(Where(bytes, '\r') & within);
                uint cuts = Vector256.Equals(bytes, separators).ExtractMostSignificantBits() & within;
                for (; cuts != 0 && cell < last; cuts &= cuts - 1)
                    *++cell = at + BitOperations.TrailingZeroCount(cuts) + 1;
                if (feeds != 0)
                {
                    feed = at + BitOperations.TrailingZeroCount(feeds);
                    break;
                }
            }
            *++cell = feed + 1 - returns;
            for (int* own = line; quotes > 0 && own < cell; own++)
            {
                byte* from = text + own[0], to = text + own[1] - 2;
                quotes -= to > from && *from == '"' && *to == '"' && to[-1] != '\\' ? 2 : 0;
            }
            if (quotes != 0 || returns != 0 && (returns > 1 || text[feed - 1] != '\r')
                || cell != line + width && (cell != last || *cell - line[width] != padded - width)
                || feed - next > ReadLimits.CellLength)
            {
                break;
            }
            next = feed + 1;
        }
        Text = text;
        Count = count;
        return text + next;
    }

    /// <summary>Takes one line that the general reader has split, and lays it out as a regular one is.</summary>
    public void Restate(LineCells cells)
    {
        int most = Name.Reach;
        for (int cell = 0; cell < width; cell++)
            most += 3 * cells.Raw(cell).Length + 1;
        if (most > restated.Length)
            restated = GC.AllocateArray<byte>(2 * most, pinned: true);
        starts[0] = 0;
        for (int cell = 0; cell < width; cell++)
        {
            int length = Encoding.UTF8.GetBytes(cells.Raw(cell), restated.AsSpan(starts[cell]));
            starts[cell + 1] = starts[cell] + length + 1;
        }
        Text = (byte*)Unsafe.AsPointer(ref restated[0]);
        Count = 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Where(Vector256<byte> bytes, char wanted) =>
        Vector256.Equals(bytes, Vector256.Create((byte)wanted)).ExtractMostSignificantBits();
}
