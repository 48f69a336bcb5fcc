using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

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

    /// <summary>Above this share of cells, dense dot products beat a walk over the responses.</summary>
    private const double DenseFrom = 0.2;

    private readonly ResponseMatrix responses;
    private readonly RankGroup ranks;
    private readonly int[] rowOf, firstRows;
    private readonly ResidualTable table;

    public ResidualSample(ResponseMatrix responses, ResponseCounts counts, RankGroup ranks)
    {
        (this.responses, this.ranks) = (responses, ranks);
        double products = 0.5 * counts.Responses * counts.Responses / counts.AnsweringPeople;
        double share = Math.Max(
            Math.Min(MostResiduals / counts.Responses, MostProducts / products), LeastPeople / counts.AnsweringPeople);
        rowOf = new int[responses.People];
        List<int> taken = [];
        for (int person = 0; person < responses.People; person++)
        {
            rowOf[person] = -1;
            if (responses.Count(person) > 1
                && new SeededRandom(0, SampleStream, counts.PeopleBefore + person).NextUniform() < share)
            {
                taken.Add(person);
            }
        }

        // The table has room for every rank's rows, and this rank fills its own place in it.
        double[] rowsOfRank = ranks.Gather([taken.Count]);
        firstRows = new int[ranks.Size + 1];
        for (int rank = 0; rank < ranks.Size; rank++)
            firstRows[rank + 1] = firstRows[rank] + (int)rowsOfRank[rank];
        double[] lengths = new double[firstRows[^1]];
        for (int row = 0; row < taken.Count; row++)
            lengths[firstRows[ranks.Rank] + row] = responses.Count(taken[row]);
        ranks.Sum(lengths);
        int[] starts = new int[lengths.Length + 1];
        for (int row = 0; row < lengths.Length; row++)
            starts[row + 1] = checked(starts[row] + (int)lengths[row]);
        for (int row = 0; row < taken.Count; row++)
            rowOf[taken[row]] = firstRows[ranks.Rank] + row;
        table = starts[^1] >= DenseFrom * lengths.Length * responses.Items
            ? new DenseResiduals(lengths.Length, responses.Items)
            : new SparseResiduals(starts, responses.Items);
    }

    /// <summary>A <see cref="ResidualSink"/>.</summary>
    public void Take(int person, ReadOnlySpan<float> residuals, int stride, bool byItem)
    {
        if (rowOf[person] >= 0)
            table.Set(rowOf[person], responses.Row(person), residuals, stride, byItem);
    }

    /// <summary>The rows of all ranks.</summary>
    public ResidualTable Share()
    {
        for (int rank = 0; ranks.Size > 1 && rank < ranks.Size; rank++)
            table.Broadcast(firstRows[rank], firstRows[rank + 1], ranks, rank);
        return table;
    }
}
