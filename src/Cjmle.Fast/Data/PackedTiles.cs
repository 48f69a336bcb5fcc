using System.Diagnostics;
using System.Runtime.CompilerServices;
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
        Bits = BitsFor(largestCategory);
        wordsPerPerson = (FloatTable.RoundUp(responses.Items, Layout.SlotMultiple) * Bits + 31) / 32;
        int blocks = (responses.People + BlockPeople - 1) / BlockPeople;
        words = buffer.Reserve<uint>((long)blocks * wordsPerPerson * BlockPeople);
        pool.Run((responses.People + 63) / 64, Pack);
    }

    public int Bits { get; }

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

    private void Pack(int chunk, int worker)
    {
        int bits = Bits;
        for (int person = chunk * 64; person < Math.Min(responses.People, chunk * 64 + 64); person++)
        {
            uint* first = Word(person, 0);
            uint word = 0;
            nint current = 0;
            foreach (uint entry in responses.Row(person))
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
            first[current * BlockPeople] = word;
        }
    }
}
