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

    /// <summary>Small where few are numbered, since a wide table may do this for every column.</summary>
    private readonly int directKeys = (int)Math.Min(1 << 24, 16L * most);

    private readonly Dictionary<long, int> ofKey = [];
    private readonly Dictionary<string, int> ofText = [];

    /// <summary>R keeps each text once, so its address finds most cells. Slots are shared by hash.</summary>
    private readonly (long Key, int Number)[] recent = new (long, int)[most > 256 ? 1 << 14 : 1 << 6];

    /// <summary>One more than the number of each small key, so that 0 is none.</summary>
    private int[] ofSmallKey = [];
    private char[] buffer = [];

    public int Count { get; private set; }

    /// <summary>Gives the spare <see cref="CellCodes"/> to cells that share one, from the row given on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Distinguish(int first, Span<sbyte> codes)
    {
        Span<long> keys = stackalloc long[codes.Length];
        column.Keys(first, keys);
        for (int at = 0; at < codes.Length; at++)
        {
            if (CellCodes.IsShared(codes[at]) && Of(keys[at], first + at) is not Unnumbered and int number)
                codes[at] = (sbyte)(CellCodes.Empty + 1 + number);
        }
    }

    /// <summary>Fills <paramref name="numbers"/> from the row given on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Number(int first, Span<int> numbers)
    {
        Span<long> room = stackalloc long[1024];
        for (int done = 0; done < numbers.Length; done += room.Length)
        {
            Span<long> keys = room[..Math.Min(room.Length, numbers.Length - done)];
            column.Keys(first + done, keys);
            for (int at = 0; at < keys.Length; at++)
                numbers[done + at] = Of(keys[at], first + done + at);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Of(long key, int row)
    {
        if ((ulong)key < (ulong)ofSmallKey.Length && ofSmallKey[key] > 0)
            return ofSmallKey[key] - 1;
        ref (long Key, int Number) slot = ref recent[(int)((ulong)key * 0x9E3779B97F4A7C15 >> 40) & recent.Length - 1];
        if (slot.Key != key || key == 0)
            slot = (key, Find(key, row));
        return slot.Number;
    }

    private int Find(long key, int row)
    {
        if (key >= 0 && key < directKeys && (column.Values.Type != ElementType.Text || key == 0))
        {
            if (key >= ofSmallKey.Length)
                Array.Resize(ref ofSmallKey, (int)Math.Min(directKeys, 2 * key + 1));
            return (ofSmallKey[key] = Next() + 1) - 1;
        }
        if (column.Values.Type != ElementType.Text)
            return ofKey.TryGetValue(key, out int known) ? known : Count < most ? ofKey[key] = Next() : Unnumbered;
        ReadOnlySpan<char> text = column.Cell(row, ref buffer);
        return ofText.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out int number) ? number
            : Count < most ? ofText[text.ToString()] = Next()
            : Unnumbered;
    }

    private int Next() => Count < most ? Count++ : Unnumbered;
}
