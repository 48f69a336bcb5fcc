using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Some of the input's responses, in its order, as words: a marked one names a person, and the responses up to the
/// next such are that person's. So rows that are together take four bytes each, and others eight. A response is
/// <paramref name="stride"/> words: an answer's number or an entry, and then perhaps the two halves of its time.
/// </summary>
internal sealed class Runs(uint[] array, int start, int length, int stride)
{
    public const uint Mark = 1u << 31;
    public const int TimedStride = 3;

    /// <summary>The entry of an answer that is not kept.</summary>
    public const uint Dropped = uint.MaxValue;

    private int[] cuts = [];

    public int Length => length;

    public int Stride => stride;

    public Span<uint> Words => array.AsSpan(start, length);

    /// <summary>
    /// Brings together, in each piece and in their order, the runs of each part of so many people. The people are
    /// numbered from <paramref name="first"/>.
    /// </summary>
    public static void CutAll(List<Runs> pieces, int first, int peopleEach, int parts, WorkerPool pool)
    {
        uint[]?[] scratch = new uint[pool.Threads][];
        pool.Run(pieces.Count, (piece, worker) => pieces[piece].Cut(first, peopleEach, parts, ref scratch[worker]));
    }

    /// <summary>Gives each person here this piece as their first, unless they have an earlier one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Claim(int piece, int[] firstPiece, int[]? personOfSpelling)
    {
        Span<uint> words = Words;
        for (int at = 0, step = stride; at < words.Length;)
        {
            if (words[at] < Mark)
            {
                at += step;
                continue;
            }
            int spelling = (int)(words[at++] - Mark);
            ref int first = ref firstPiece[personOfSpelling?[spelling] ?? spelling];
            for (int seen = first; seen > piece; seen = first)
                Interlocked.CompareExchange(ref first, piece, seen);
        }
    }

    /// <summary>The first spelling of each person that this piece has claimed, in their order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<int> Newcomers(int piece, int[] firstPiece, int[]? personOfSpelling)
    {
        List<int> newcomers = [];
        Span<uint> words = Words;
        for (int at = 0, step = stride; at < words.Length;)
        {
            if (words[at] < Mark)
            {
                at += step;
                continue;
            }
            int spelling = (int)(words[at++] - Mark);
            ref int first = ref firstPiece[personOfSpelling?[spelling] ?? spelling];
            if (first != piece)
                continue;
            first = -1;
            newcomers.Add(spelling);
        }
        return newcomers;
    }

    /// <summary>Takes spellings to people and answers to entries, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Translate(int[] personOfSpelling, uint[] entryOfAnswer)
    {
        Span<uint> words = Words;
        int written = 0;
        for (int at = 0, step = stride; at < words.Length;)
        {
            uint word = words[at];
            if (word >= Mark)
            {
                words[written++] = Mark | (uint)personOfSpelling[word - Mark];
                at++;
                continue;
            }
            uint entry = words[written] = entryOfAnswer[word];
            if (step > 1)
                (words[written + 1], words[written + 2]) = (words[at + 1], words[at + 2]);
            // Without a branch, since missing responses come at random.
            written += step & ~((int)entry >> 31);
            at += step;
        }
        length = written;
    }

    /// <summary>After <see cref="CutAll"/>.</summary>
    public Runs Part(int part) => new(array, start + cuts[part], cuts[part + 1] - cuts[part], stride);

    /// <summary>Adds each person's number of responses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(int first, int[] counts)
    {
        Span<uint> words = Words;
        for (int at = 0, step = stride; at < words.Length;)
        {
            uint person = words[at++] - Mark - (uint)first;
            int count = 0;
            for (; at < words.Length && words[at] < Mark; at += step)
                count++;
            counts[person] += count;
        }
    }

    /// <summary>Puts each response, and its time, at its person's next position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Deal(int first, int[] next, uint[] entries, double[] times)
    {
        Span<uint> words = Words;
        for (int at = 0, step = stride; at < words.Length;)
        {
            ref int end = ref next[words[at++] - Mark - (uint)first];
            int to = end;
            for (; at < words.Length && words[at] < Mark; at += step)
            {
                if (step > 1)
                    times[to] = BitConverter.UInt64BitsToDouble(words[at + 1] | (ulong)words[at + 2] << 32);
                entries[to++] = words[at];
            }
            end = to;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(int first, int peopleEach, int parts, ref uint[]? scratch)
    {
        Span<uint> words = Words;
        int[] ends = cuts = new int[parts + 1];
        uint origin = Mark + (uint)first, each = (uint)peopleEach, last = 0;
        int step = stride;
        bool isInOrder = true;
        for (int at = 0; at < words.Length;)
        {
            uint part = (words[at] - origin) / each;
            int from = at++;
            while (at < words.Length && words[at] < Mark)
                at += step;
            ends[part + 1] += at - from;
            isInOrder &= part >= last;
            last = part;
        }
        for (int part = 0; part < parts; part++)
            ends[part + 1] += ends[part];
        if (isInOrder)
            return;

        if (scratch is null || scratch.Length < words.Length)
            scratch = LargeMemory.Allocate<uint>(words.Length + words.Length / 4);
        Span<uint> source = scratch.AsSpan(0, words.Length);
        words.CopyTo(source);
        int[] next = ends[..];
        for (int at = 0; at < source.Length;)
        {
            ref int end = ref next[(source[at] - origin) / each];
            int to = end;
            words[to++] = source[at++];
            while (at < source.Length && source[at] < Mark)
            {
                words[to++] = source[at++];
                for (int more = 1; more < step; more++)
                    words[to++] = source[at++];
            }
            end = to;
        }
    }
}
