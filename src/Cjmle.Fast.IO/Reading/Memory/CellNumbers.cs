using System.Runtime.CompilerServices;

namespace Cjmle.Fast.IO;

/// <summary>
/// Numbers a column's different cells as they turn up, without making text of each. Cells with one number say the same.
/// </summary>
/// <param name="column">The cells.</param>
/// <param name="most">Any further ones are <see cref="Unnumbered"/>.</param>
internal sealed class CellNumbers(MemoryColumn column, int most)
{
    public const int Unnumbered = -1;

    private const int LargestDirectKey = 1 << 24, AddressBits = 12;

    private readonly Dictionary<long, int> ofKey = [];
    private readonly Dictionary<string, int> ofText = [];

    /// <summary>R keeps each text once, so its address finds most cells; others may have an address for each.</summary>
    private readonly (long Address, int Number)[] recent = new (long, int)[1 << AddressBits];

    /// <summary>One more than the number of each small key, so that 0 is none.</summary>
    private int[] ofSmallKey = [];
    private char[] buffer = [];
    private long[] keys = [];

    public int Count { get; private set; }

    /// <summary>Fills <paramref name="numbers"/> from the row given on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Number(int first, Span<int> numbers)
    {
        keys = keys.Length < numbers.Length ? new long[numbers.Length] : keys;
        Span<long> own = keys.AsSpan(0, numbers.Length);
        column.Keys(first, own);
        for (int at = 0; at < own.Length; at++)
        {
            numbers[at] = (ulong)own[at] < (ulong)ofSmallKey.Length && ofSmallKey[own[at]] > 0 ? ofSmallKey[own[at]] - 1
                : at > 0 && own[at] == own[at - 1] ? numbers[at - 1]
                : Find(own[at], first + at);
        }
    }

    private int Find(long key, int row)
    {
        if (key is >= 0 and < LargestDirectKey && (column.Values.Type != ElementType.Text || key == 0))
        {
            if (key >= ofSmallKey.Length)
                Array.Resize(ref ofSmallKey, (int)Math.Min(LargestDirectKey, 2 * key + 1));
            return (ofSmallKey[key] = Next() + 1) - 1;
        }
        if (column.Values.Type != ElementType.Text)
            return ofKey.TryGetValue(key, out int known) ? known : Count < most ? ofKey[key] = Next() : Unnumbered;

        ref (long Address, int Number) slot = ref recent[(ulong)key * 0x9E3779B97F4A7C15 >> 64 - AddressBits];
        if (slot.Address == key)
            return slot.Number;
        ReadOnlySpan<char> text = column.Cell(row, ref buffer);
        if (!ofText.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out int number))
            number = Count < most ? ofText[text.ToString()] = Next() : Unnumbered;
        slot = (key, number);
        return number;
    }

    private int Next() => Count < most ? Count++ : Unnumbered;
}
