using System.Runtime.CompilerServices;

namespace Cjmle.Fast.Data;

/// <summary>
/// One stored response in 32 bits: an item (or person) index above an 8-bit value. Entries sort by index.
/// </summary>
internal static class Entry
{
    public const int ValueBits = 8;
    public const int MaxIndex = (1 << (32 - ValueBits)) - 1;

    /// <summary>Pads a run of entries for the kernels: index 0, and a value that means no response.</summary>
    public const uint Filler = byte.MaxValue;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Pack(int index, int value) => (uint)index << ValueBits | (uint)value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(uint entry) => (int)(entry >> ValueBits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Value(uint entry) => (byte)entry;

    /// <summary>The position of this index among sorted entries, or −1.</summary>
    public static int Find(ReadOnlySpan<uint> entries, int index)
    {
        int found = entries.BinarySearch(Pack(index, 0)), at = found < 0 ? ~found : found;
        return at < entries.Length && Index(entries[at]) == index ? at : -1;
    }
}
