using System.Globalization;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Analysis;

/// <summary>
/// A hash of all that a likelihood is of: the people's responses to named items, and their weights. The order of rows
/// and columns, the ids, the groups and the number of ranks do not enter it. Summaries store it.
/// </summary>
internal static class DataPrint
{
    private const int PeoplePerChunk = 1024;

    public static string Of(FitData data)
    {
        (ResponseMatrix responses, int width) = (data.Responses, data.Shape(1).Thresholds + 1);
        ulong[] keys = new ulong[responses.Items * width];
        for (int item = 0; item < responses.Items; item++)
        {
            ulong name = Fingerprint.Add(0, data.Items[item].Name);
            for (int category = 0; category < width; category++)
                keys[item * width + category] = Fingerprint.Add(name, (ulong)category);
        }

        ulong[] sums = new ulong[(responses.People + PeoplePerChunk - 1) / PeoplePerChunk];
        data.Pool.Run(sums.Length, (chunk, _) => sums[chunk] = OfChunk(responses, keys, width, chunk));
        ulong own = sums.Aggregate(0UL, (total, sum) => total + sum);
        double[] halves = [own >> 32, (uint)own];
        data.Ranks.Sum(halves);
        return (((ulong)halves[0] << 32) + (ulong)halves[1]).ToString("x16", CultureInfo.InvariantCulture);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong OfChunk(ResponseMatrix responses, ulong[] keys, int width, int chunk)
    {
        ulong sum = 0;
        int end = Math.Min(responses.People, (chunk + 1) * PeoplePerChunk);
        for (int person = chunk * PeoplePerChunk; person < end; person++)
        {
            ulong own = BitConverter.SingleToUInt32Bits(responses.Background?.Weights?[person] ?? 1);
            foreach (uint entry in responses.Row(person))
                own += keys[Entry.Index(entry) * width + Entry.Value(entry)];
            sum += responses.Count(person) > 0 ? SeededRandom.Mix(own) : 0;
        }

        return sum;
    }
}
