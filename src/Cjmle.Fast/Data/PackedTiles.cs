using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Data;

/// <summary>
/// Well-filled data as bit fields: category + 1, or 0 for missing, in two bits a cell for binary items. A word
/// holds one person's run of items and neighbouring words are neighbouring people, so one vector load serves
/// a person pass and an item pass alike.
/// </summary>
internal sealed unsafe class PackedTiles
{
    /// <summary>A block's scores, transposed, fit the L1 cache at K = 10.</summary>
    public const int BlockPeople = 512;

    private readonly AlignedBuffer buffer = new();
    private readonly ResponseMatrix responses;
    private readonly uint* words;
    private readonly int wordsPerPerson;

    public PackedTiles(ResponseMatrix responses, int largestCategory, WorkerPool pool)
    {
        this.responses = responses;
        (Bits, LargestCategory) = (BitsFor(largestCategory), largestCategory);
        wordsPerPerson = (FloatTable.RoundUp(responses.Items, Layout.SlotMultiple) * Bits + 31) / 32;
        int blocks = (responses.People + BlockPeople - 1) / BlockPeople;
        words = buffer.Reserve<uint>((long)blocks * wordsPerPerson * BlockPeople);
        pool.Run((responses.People + 63) / 64, Pack);
    }

    public int Bits { get; }

    public int LargestCategory { get; }

    public uint Mask => (1u << Bits) - 1;

    public static int BitsFor(int largestCategory) => largestCategory < 3 ? 2 : largestCategory < 15 ? 4 : 8;

    /// <summary>
    /// The word that holds this cell. The person's next word is <see cref="BlockPeople"/> further on.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public uint* Word(int person, int item) =>
        words + ((long)(person / BlockPeople) * wordsPerPerson + (item * Bits >> 5)) * BlockPeople
        + person % BlockPeople;

    [MethodImpl(AggressiveInlining)]
    public int Shift(int item) => item * Bits & 31;

    /// <summary>Sixteen items in a row, two bits each.</summary>
    [MethodImpl(AggressiveInlining)]
    private static uint PackRun(ReadOnlySpan<uint> run)
    {
        Vector256<uint> values = Vector256.Create((uint)byte.MaxValue);
        Vector256<uint> both = (Vector256.Create(run) & values) | (Vector256.Create(run[8..]) & values) << 16;
        return Vector256.Sum(both * Vector256.Create(1u, 1 << 2, 1 << 4, 1 << 6, 1 << 8, 1 << 10, 1 << 12, 1 << 14))
            + 0x5555_5555;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Pack(int chunk, int worker)
    {
        const int Run = 16;
        int bits = Bits;
        for (int person = chunk * 64; person < Math.Min(responses.People, chunk * 64 + 64); person++)
        {
            ReadOnlySpan<uint> row = responses.Row(person);
            uint* first = Word(person, 0);
            uint word = 0;
            nint current = 0;
            for (; bits == 2 && row.Length >= Run && Entry.Index(row[Run - 1]) == (current + 1) * Run - 1; current++)
            {
                first[current * BlockPeople] = PackRun(row);
                row = row[Run..];
            }
            foreach (uint entry in row)
            {
                Debug.Assert(Entry.Value(entry) < Mask, "The category must fit its bit field.");
                int position = Entry.Index(entry) * bits;
                if (position >> 5 != current)
                {
                    first[current * BlockPeople] = word;
                    (current, word) = (position >> 5, 0);
                }
                word |= (uint)(Entry.Value(entry) + 1) << position;
            }
            if (!row.IsEmpty)
                first[current * BlockPeople] = word;
        }
    }
}
