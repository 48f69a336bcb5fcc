using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>How often each item got each response value, over all ranks.</summary>
internal sealed class ResponseCounts
{
    private readonly double[] counts;
    private readonly int values;

    public ResponseCounts(ResponseMatrix responses, WorkerPool pool, RankGroup ranks)
    {
        ResponseTally tally = responses.Derived.Tally ??= ResponseTally.Of(responses, pool);
        Checksum = tally.Checksum + (responses.Background?.Checksum ?? 0);
        uint bits = tally.Bits;
        double[] totals = ranks.Gather([responses.People, tally.Answering, responses.Responses, bits]);
        for (int rank = 0; rank < ranks.Size; rank++)
        {
            PeopleBefore = rank == ranks.Rank ? People : PeopleBefore;
            People += (long)totals[4 * rank];
            AnsweringPeople += (long)totals[4 * rank + 1];
            Responses += (long)totals[4 * rank + 2];
            bits |= (uint)totals[4 * rank + 3];
        }

        values = (int)bits + 1;
        counts = new double[checked(responses.Items * values)];
        tally.CopyTo(counts, values);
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
}
