using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Z'Z of packed binary data, where Z = category × scale + shift with missing as 0, from counts of bits. Each item has
/// a plane of bits for its ones and, unless the data are complete, another for its responses.
/// </summary>
internal sealed unsafe class BitGram
{
    /// <summary>With this many pairs of planes for a response, counting costs what a start's products do.</summary>
    private const int MostWork = 1500;
    private const int PeopleAtOnce = 32 * PackedTiles.BlockPeople, ItemsPerWord = 16;

    /// <summary>A line more than the people need keeps the planes in different cache sets.</summary>
    private const int PlaneStride = PeopleAtOnce / 64 + 8;

    private readonly AlignedBuffer buffer = new();
    private readonly PackedTiles tiles;
    private readonly (double Scale, double Shift)[] cells;
    private readonly Matrix gram;
    private readonly ulong* planes;
    private readonly int[] ones;
    private readonly bool isComplete;
    private int firstPerson, people;

    private BitGram(Layout layout, (double Scale, double Shift)[] cells)
    {
        (tiles, this.cells, gram) = (layout.Tiles!, cells, new Matrix(cells.Length, cells.Length));
        (isComplete, ones) = (layout.Responses.IsComplete, new int[FloatTable.RoundUp(cells.Length, ItemsPerWord)]);
        planes = buffer.Reserve<ulong>((isComplete ? 1 : 2) * ones.Length * PlaneStride);
    }

    /// <summary>Null where products with Z itself are quicker.</summary>
    public static Matrix? Of(Layout layout, (double Scale, double Shift)[] cells, WorkerPool pool)
    {
        ResponseMatrix responses = layout.Responses;
        double work = (responses.IsComplete ? 1.0 : 4.0) * responses.Items * responses.Items * responses.People;
        return layout.Tiles is { LargestCategory: 1 } && responses.People >= responses.Items
            && work <= (double)MostWork * responses.Responses
            ? new BitGram(layout, cells).Count(responses.People, pool)
            : null;
    }

    private Matrix Count(int everyone, WorkerPool pool)
    {
        int pairs = isComplete ? (cells.Length + 1) / 2 : cells.Length;
        for (firstPerson = 0; firstPerson < everyone; firstPerson += PeopleAtOnce)
        {
            people = Math.Min(PeopleAtOnce, everyone - firstPerson);
            pool.Run(ones.Length / ItemsPerWord, (word, _) => Transpose(word * ItemsPerWord));
            pool.Run(pairs, (chunk, _) => AddRows(pairs - 1 - chunk));
        }
        pool.Run(cells.Length, (item, _) =>
        {
            for (int later = item + 1; later < cells.Length; later++)
                gram[item, later] = gram[later, item];
        });
        return gram;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Transpose(int firstItem)
    {
        int each = isComplete ? 1 : 2;
        ones.AsSpan(firstItem, ItemsPerWord).Clear();
        for (int person = 0; person < people; person += 64)
        {
            uint* words = tiles.Word(firstPerson + person, firstItem);
            for (int at = 0; at < ItemsPerWord; at++)
            {
                // A cell's upper bit is set for a 1, and its lower one for a 0.
                ulong* target = planes + (firstItem + at) * each * PlaneStride + person / 64;
                *target = Plane(words, 2 * at + 1);
                ones[firstItem + at] += BitOperations.PopCount(*target);
                if (!isComplete)
                    target[PlaneStride] = *target | Plane(words, 2 * at);
            }
        }
    }

    /// <summary>One bit of each of 64 words.</summary>
    [MethodImpl(AggressiveInlining)]
    private static ulong Plane(uint* words, int bit)
    {
        ulong plane = 0;
        for (int at = 56; at >= 0; at -= 8)
            plane = plane << 8 | (Vector256.Load(words + at) << 31 - bit).ExtractMostSignificantBits();
        return plane;
    }

    /// <summary>A pair of planes, which is two items or one, against every pair up to itself.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void AddRows(int pair)
    {
        int* both = stackalloc int[4];
        for (int other = 0; other <= pair; other++)
        {
            CountBoth(planes + 2 * pair * PlaneStride, planes + 2 * other * PlaneStride, (people + 63) / 64, both);
            if (!isComplete)
                Add(pair, other, both[0], both[1], both[2], both[3]);
            for (int at = 0; isComplete && at < 4; at++)
            {
                (int item, int earlier) = (2 * pair + at / 2, 2 * other + at % 2);
                if (item < cells.Length && earlier <= item)
                    Add(item, earlier, both[at], ones[item], ones[earlier], people);
            }
        }
    }

    /// <summary>Of the people with both items: those with a 1 on both, on the first, on the second, and all.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Add(int item, int other, int both, int first, int second, int all) =>
        gram.Values[item * cells.Length + other] +=
            cells[item].Scale * (cells[other].Scale * both + cells[other].Shift * first)
            + cells[item].Shift * (cells[other].Scale * second + cells[other].Shift * all);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void CountBoth(ulong* pair, ulong* other, int words, int* counts)
    {
        ulong a = 0, b = 0, c = 0, d = 0;
        for (ulong* end = pair + words; pair < end; pair++, other++)
        {
            a += ulong.PopCount(*pair & *other);
            b += ulong.PopCount(*pair & other[PlaneStride]);
            c += ulong.PopCount(pair[PlaneStride] & *other);
            d += ulong.PopCount(pair[PlaneStride] & other[PlaneStride]);
        }
        (counts[0], counts[1], counts[2], counts[3]) = ((int)a, (int)b, (int)c, (int)d);
    }
}
