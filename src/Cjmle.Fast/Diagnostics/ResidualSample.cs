namespace Cjmle.Fast;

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

    public ResidualSample(ResponseMatrix responses, Census census, RankGroup ranks)
    {
        (this.responses, this.ranks) = (responses, ranks);
        double products = 0.5 * census.Responses * census.Responses / census.AnsweringPeople;
        double share = Math.Max(Math.Min(MostResiduals / census.Responses, MostProducts / products), LeastPeople / census.AnsweringPeople);
        startOf = new int[responses.People];
        List<int> rowStarts = [0];
        for (int person = 0; person < responses.People; person++)
        {
            bool taken = responses.Count(person) > 1 && new SeededRandom(0, SampleStream, census.PeopleBefore + person).NextUniform() < share;
            startOf[person] = taken ? rowStarts[^1] : -1;
            if (taken)
                rowStarts.Add(checked(rowStarts[^1] + responses.Count(person)));
        }
        starts = [.. rowStarts];
        (itemOf, values) = (GC.AllocateUninitializedArray<int>(starts[^1]), GC.AllocateUninitializedArray<float>(starts[^1]));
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
        if (ranks.Size == 1)
            return new ResidualRows(responses.Items, starts, itemOf, values);
        double[] lengths = Concatenated([.. starts.Skip(1).Select((end, row) => (double)end - starts[row])]);
        int[] allStarts = new int[lengths.Length + 1];
        for (int row = 0; row < lengths.Length; row++)
            allStarts[row + 1] = allStarts[row] + (int)lengths[row];
        int[] allItems = Array.ConvertAll(Concatenated(Array.ConvertAll(itemOf, item => (double)item)), item => (int)item);
        return new ResidualRows(responses.Items, allStarts, allItems, Array.ConvertAll(Concatenated(Array.ConvertAll(values, value => (double)value)), value => (float)value));
    }

    private double[] Concatenated(double[] own)
    {
        double[] all = new double[(int)ranks.Sum(own.Length)];
        own.CopyTo(all, ranks.PeopleBefore(own.Length));
        ranks.Sum(all);
        return all;
    }
}
