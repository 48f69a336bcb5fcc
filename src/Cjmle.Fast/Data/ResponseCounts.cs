using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>How often each item got each response value, over all ranks.</summary>
internal sealed class ResponseCounts
{
    private const int PeoplePerChunk = 512;

    private readonly double[] counts;
    private readonly int values;

    public ResponseCounts(ResponseMatrix responses, WorkerPool pool, RankGroup ranks)
    {
        int chunks = (responses.People + PeoplePerChunk - 1) / PeoplePerChunk;
        int answering = 0;
        for (int person = 0; person < responses.People; person++)
            answering += responses.Count(person) > 0 ? 1 : 0;
        uint[] seenBits = new uint[chunks];
        ulong[] checksums = new ulong[chunks];
        pool.Run(chunks, (chunk, _) => seenBits[chunk] = Scan(responses, chunk, out checksums[chunk]));
        Checksum = responses.Background?.Checksum ?? 0;
        foreach (ulong checksum in checksums)
            Checksum += checksum;
        uint bits = 1;
        foreach (uint seen in seenBits)
            bits |= seen;

        double[] totals = ranks.Gather([responses.People, answering, responses.Responses, bits]);
        for (int rank = 0; rank < ranks.Size; rank++)
        {
            PeopleBefore = rank == ranks.Rank ? People : PeopleBefore;
            People += (long)totals[4 * rank];
            AnsweringPeople += (long)totals[4 * rank + 1];
            Responses += (long)totals[4 * rank + 2];
            bits |= (uint)totals[4 * rank + 3];
        }

        values = (int)bits + 1;
        int[]?[] tallies = new int[pool.Threads][];
        pool.Run(chunks, (chunk, worker) =>
            Tally(responses, chunk, tallies[worker] ??= new int[checked(responses.Items * values)]));
        counts = new double[responses.Items * values];
        foreach (int[]? tally in tallies)
        {
            for (int at = 0; at < tally?.Length; at++)
                counts[at] += tally[at];
        }
        ranks.Sum(counts);
        for (int item = 0; item < responses.Items; item++)
            AnsweredItems += Total(item) > 0 ? 1 : 0;
    }

    /// <summary>Of this rank's responses: who gave which value to which item, and their background.</summary>
    public ulong Checksum { get; }

    public long People { get; }

    /// <summary>The people on lower ranks.</summary>
    public long PeopleBefore { get; }

    public long AnsweringPeople { get; }

    public int AnsweredItems { get; }

    public long Responses { get; }

    /// <summary>The item's count of each value from 0. Values past the end do not occur.</summary>
    public ReadOnlySpan<double> this[int item] => counts.AsSpan(item * values, values);

    public double Count(int item, int value) => value < values ? counts[item * values + value] : 0;

    public double Total(int item)
    {
        double total = 0;
        foreach (double count in this[item])
            total += count;
        return total;
    }

    public double Mean(int item)
    {
        double sum = 0;
        for (int value = 1; value < values; value++)
            sum += value * Count(item, value);
        return sum / Total(item);
    }

    /// <summary>The responses that are not the item's most frequent one.</summary>
    public double Minority(int item)
    {
        double most = 0;
        foreach (double count in this[item])
            most = Math.Max(most, count);
        return Total(item) - most;
    }

    /// <summary>Returns the bitwise or of the values, which is at least the largest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static uint Scan(ResponseMatrix responses, int chunk, out ulong checksum)
    {
        const uint Scramble = 0x9E3779B1;
        uint bits = 0;
        Vector<uint> wide = default;
        checksum = 0;
        for (int person = chunk * PeoplePerChunk;
            person < Math.Min(responses.People, (chunk + 1) * PeoplePerChunk);
            person++)
        {
            ReadOnlySpan<uint> row = responses.Row(person);
            Vector<uint> hashes = default;
            for (; row.Length >= Vector<uint>.Count; row = row[Vector<uint>.Count..])
            {
                Vector<uint> entries = new(row), scrambled = entries * Scramble;
                wide |= entries;
                hashes += (scrambled ^ (scrambled >> 15)) * (scrambled | Vector<uint>.One);
            }
            uint hash = Vector.Sum(hashes);
            foreach (uint entry in row)
            {
                uint scrambled = entry * Scramble;
                bits |= entry;
                hash += (scrambled ^ (scrambled >> 15)) * (scrambled | 1);
            }
            checksum += SeededRandom.Mix((ulong)person << 32 | hash);
        }
        for (int lane = 0; lane < Vector<uint>.Count; lane++)
            bits |= wide[lane];
        return (uint)Entry.Value(bits);
    }

    private void Tally(ResponseMatrix responses, int chunk, int[] tally)
    {
        int width = values;
        for (int person = chunk * PeoplePerChunk;
            person < Math.Min(responses.People, (chunk + 1) * PeoplePerChunk);
            person++)
        {
            foreach (uint entry in responses.Row(person))
                tally[Entry.Index(entry) * width + Entry.Value(entry)]++;
        }
    }
}
