using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>Unpacks tiles into categories, with −1 for missing, four slots at a time.</summary>
internal static unsafe class PackedCells<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>A vector of people, with an item in each slot.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void OfPeople(PackedTiles tiles, int firstPerson, int slots, TLanes* categories)
    {
        (int bits, uint mask) = (tiles.Bits, tiles.Mask);
        uint* words = tiles.Word(firstPerson, 0);
        for (TLanes* end = categories + slots; categories < end; words += PackedTiles.BlockPeople)
        {
            // These words lie too far apart for the processor to foresee the next people's.
            if (Sse.IsSupported)
                Sse.Prefetch1(words + AlignedBuffer.Line / sizeof(uint));
            TLanes word = *(TLanes*)words;
            for (int shift = 0; shift < 32 && categories < end; shift += 4 * bits, categories += 4, word >>>= 8)
            {
                if (bits == 2)
                {
                    categories[0] = TLanes.TwoBitsLessOne(word);
                    categories[1] = TLanes.TwoBitsLessOne(word >>> 2);
                    categories[2] = TLanes.TwoBitsLessOne(word >>> 4);
                    categories[3] = TLanes.TwoBitsLessOne(word >>> 6);
                    continue;
                }
                for (int at = 0; at < 4; at++)
                    categories[at] = TLanes.BitField(words, shift + at * bits, mask) - 1f;
            }
        }
    }

    /// <summary>One item, with a vector of one block's people in each slot.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void OfItem(PackedTiles tiles, int firstPerson, int item, int slots, TLanes* categories)
    {
        (int shift, uint mask) = (tiles.Shift(item), tiles.Mask);
        TLanes* words = (TLanes*)tiles.Word(firstPerson, item), end = categories + slots;
        for (; mask == 3 && categories < end; categories += 4, words += 4)
        {
            categories[0] = TLanes.TwoBitsLessOne(words[0] >>> shift);
            categories[1] = TLanes.TwoBitsLessOne(words[1] >>> shift);
            categories[2] = TLanes.TwoBitsLessOne(words[2] >>> shift);
            categories[3] = TLanes.TwoBitsLessOne(words[3] >>> shift);
        }
        for (; categories < end; categories++, words++)
            *categories = TLanes.BitField((uint*)words, shift, mask) - 1f;
    }
}
