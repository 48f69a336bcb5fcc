using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Sparse rows of residuals: person p's are at Starts[p] up to Starts[p + 1], in item order.</summary>
internal sealed record ResidualRows(int Items, int[] Starts, int[] ItemOf, float[] Values)
{
    public int People => Starts.Length - 1;
}

/// <summary>
/// The residuals of a random sample of people, the same at any number of ranks. Correlating every pair of items
/// costs the square of a row's length, so big data get a sample; small data are taken whole.
/// </summary>
internal sealed class ResidualSample
{
    private const double MostResiduals = 2.5e6;
    private const double MostProducts = 2.5e8;
    private const double LeastPeople = 500;
    private const long SampleStream = 0x5A_3B;

    private readonly ResponseMatrix responses;
    private readonly RankGroup ranks;
    private readonly int[] startOf, starts, itemOf;
    private readonly float[] values;
    private readonly int[] firstRows;

    public ResidualSample(ResponseMatrix responses, ResponseCounts counts, RankGroup ranks)
    {
        (this.responses, this.ranks) = (responses, ranks);
        double products = 0.5 * counts.Responses * counts.Responses / counts.AnsweringPeople;
        double share = Math.Max(
            Math.Min(MostResiduals / counts.Responses, MostProducts / products), LeastPeople / counts.AnsweringPeople);
        startOf = new int[responses.People];
        List<int> taken = [];
        for (int person = 0; person < responses.People; person++)
        {
            startOf[person] = -1;
            if (responses.Count(person) > 1
                && new SeededRandom(0, SampleStream, counts.PeopleBefore + person).NextUniform() < share)
            {
                taken.Add(person);
            }
        }

        // The arrays have room for every rank's rows, and this rank fills its own place in them.
        double[] rowsOfRank = ranks.Gather([taken.Count]);
        firstRows = new int[ranks.Size + 1];
        for (int rank = 0; rank < ranks.Size; rank++)
            firstRows[rank + 1] = firstRows[rank] + (int)rowsOfRank[rank];
        double[] lengths = new double[firstRows[^1]];
        for (int row = 0; row < taken.Count; row++)
            lengths[firstRows[ranks.Rank] + row] = responses.Count(taken[row]);
        ranks.Sum(lengths);
        starts = new int[lengths.Length + 1];
        for (int row = 0; row < lengths.Length; row++)
            starts[row + 1] = checked(starts[row] + (int)lengths[row]);
        for (int row = 0; row < taken.Count; row++)
            startOf[taken[row]] = starts[firstRows[ranks.Rank] + row];
        (itemOf, values) =
            (GC.AllocateUninitializedArray<int>(starts[^1]), GC.AllocateUninitializedArray<float>(starts[^1]));
    }

    /// <summary>A <see cref="ResidualSink"/>.</summary>
    public void Take(int person, ReadOnlySpan<float> residuals, int stride, bool byItem)
    {
        ReadOnlySpan<uint> row = startOf[person] < 0 ? [] : responses.Row(person);
        for (int at = 0, start = startOf[person]; at < row.Length; at++)
        {
            int item = itemOf[start + at] = Entry.Index(row[at]);
            values[start + at] = residuals[(byItem ? item : at) * stride];
        }
    }

    /// <summary>The rows of all ranks.</summary>
    public ResidualRows Share()
    {
        for (int rank = 0; rank < ranks.Size; rank++)
        {
            Range part = starts[firstRows[rank]]..starts[firstRows[rank + 1]];
            ranks.Broadcast(MemoryMarshal.AsBytes(itemOf.AsSpan(part)), rank);
            ranks.Broadcast(MemoryMarshal.AsBytes(values.AsSpan(part)), rank);
        }
        return new ResidualRows(responses.Items, starts, itemOf, values);
    }
}
