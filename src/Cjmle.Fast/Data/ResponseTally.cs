using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Data;

/// <summary>One rank's part of <see cref="ResponseCounts"/>. It reads each row from memory once.</summary>
internal sealed class ResponseTally(ResponseMatrix responses)
{
    private const int PeoplePerChunk = 512;

    /// <summary>For each value up to <see cref="Bits"/>, each item's count.</summary>
    private uint[] counts = new uint[2 * responses.Items];

    public ulong Checksum { get; private set; }

    public int Answering { get; private set; }

    /// <summary>The bitwise or of 1 and the values, which is at least the largest.</summary>
    public uint Bits { get; private set; } = 1;

    public static ResponseTally Of(ResponseMatrix responses, WorkerPool pool)
    {
        var parts = new ResponseTally?[pool.Threads];
        pool.ForRanges(responses.People, PeoplePerChunk, (first, end, worker) =>
            (parts[worker] ??= new ResponseTally(responses)).Add(first, end));
        var whole = new ResponseTally(responses);
        foreach (ResponseTally? part in parts)
        {
            if (part is null)
                continue;
            (whole.Checksum, whole.Answering) = (whole.Checksum + part.Checksum, whole.Answering + part.Answering);
            whole.Widen(part.Bits);
            for (int at = 0; at < part.counts.Length; at++)
                whole.counts[at] += part.counts[at];
        }
        return whole;
    }

    /// <summary>The totals have this many values for each item in turn.</summary>
    public void CopyTo(double[] totals, int values)
    {
        for (int value = 0, at = 0; value <= Bits; value++)
        {
            for (int item = 0; item < responses.Items; item++)
                totals[item * values + value] = counts[at++];
        }
    }

    private void Widen(uint bits) => Array.Resize(ref counts, checked((int)((Bits |= bits) + 1) * responses.Items));

    [MethodImpl(AggressiveOptimization)]
    private void Add(int first, int end)
    {
        (int items, ulong checksum, int answering) = (responses.Items, 0, 0);
        for (int person = first; person < end; person++)
        {
            ReadOnlySpan<uint> row = responses.Row(person);
            checksum += SeededRandom.Mix((ulong)person << 32 | Hash(row, out uint seen));
            answering += row.IsEmpty ? 0 : 1;
            if ((seen | Bits) != Bits)
                Widen(seen);
            Span<uint> own = counts;
            foreach (uint entry in row[(seen <= 1 ? AddLeading(row) : 0)..])
                own[Entry.Value(entry) * items + Entry.Index(entry)]++;
        }
        (Checksum, Answering) = (Checksum + checksum, Answering + answering);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static uint Hash(ReadOnlySpan<uint> row, out uint bits)
    {
        const uint Scramble = 0x9E3779B1;
        Vector<uint> wide = default, hashes = default;
        for (; row.Length >= Vector<uint>.Count; row = row[Vector<uint>.Count..])
        {
            Vector<uint> entries = new(row), scrambled = entries * Scramble;
            wide |= entries;
            hashes += (scrambled ^ (scrambled >> 15)) * (scrambled | Vector<uint>.One);
        }
        (uint hash, uint seen) = (Vector.Sum(hashes), 0);
        foreach (uint entry in row)
        {
            uint scrambled = entry * Scramble;
            seen |= entry;
            hash += (scrambled ^ (scrambled >> 15)) * (scrambled | 1);
        }
        for (int lane = 0; lane < Vector<uint>.Count; lane++)
            seen |= wide[lane];
        bits = (uint)Entry.Value(seen);
        return hash;
    }

    /// <summary>Counts a binary row a vector at a time for as long as it skips no item, and returns how far.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private unsafe int AddLeading(ReadOnlySpan<uint> row)
    {
        int at = 0;
        fixed (uint* entries = row, zeros = counts)
        {
            uint* ones = zeros + responses.Items;
            for (int last = Vector<uint>.Count - 1;
                last < row.Length && Entry.Index(entries[last]) == last;
                last += Vector<uint>.Count, at += Vector<uint>.Count)
            {
                Vector<uint> one = Vector.Load(entries + at) & Vector<uint>.One;
                (Vector.Load(ones + at) + one).Store(ones + at);
                (Vector.Load(zeros + at) + (one ^ Vector<uint>.One)).Store(zeros + at);
            }
        }
        return at;
    }
}
