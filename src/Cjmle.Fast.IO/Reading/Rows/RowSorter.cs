using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Sorts rows by column. Unless a row is very sparse, a bit for each column spares all comparing.</summary>
internal sealed class RowSorter(int columns)
{
    private readonly ulong[] present = new ulong[(columns + 63) / 64];
    private readonly byte[] values = new byte[columns];

    /// <summary>False, with the row left as it was, if a column comes twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySort(Span<uint> row)
    {
        int at = 1;
        while (at < row.Length && row[at] > (row[at - 1] | byte.MaxValue))
            at++;
        if (at >= row.Length)
            return true;

        ulong[] bits = present;
        byte[] valueOf = values;
        ulong twice = 0;
        foreach (uint entry in row)
        {
            int column = Entry.Index(entry);
            twice |= bits[column >> 6] & 1UL << column;
            bits[column >> 6] |= 1UL << column;
            valueOf[column] = (byte)entry;
        }
        if (twice != 0 || bits.Length > 8 * row.Length)
        {
            foreach (uint entry in row)
                bits[Entry.Index(entry) >> 6] = 0;
            if (twice == 0)
                row.Sort();
            return twice == 0;
        }
        at = 0;
        for (int word = 0; word < bits.Length; bits[word++] = 0)
        {
            for (ulong left = bits[word]; left != 0; left &= left - 1)
            {
                int column = 64 * word + BitOperations.TrailingZeroCount(left);
                row[at++] = Entry.Pack(column, valueOf[column]);
            }
        }
        return true;
    }
}
