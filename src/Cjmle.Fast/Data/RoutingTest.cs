using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Data;

/// <summary>Looks for items whose responses predict which other items a person was given.</summary>
internal static class RoutingTest
{
    /// <summary>Among a probe's respondents, correlates their response with having answered each other item.</summary>
    public static bool Finds(ResponseMatrix responses, int[] probes, Func<int, bool> isProbed, RankGroup ranks)
    {
        // For each probe and item: the people with both, and the sum of their responses to the probe. Then its squares.
        var sums = new Matrix(probes.Length, 2 * responses.Items + 1);
        for (int person = 0; person < responses.People; person++)
        {
            if (isProbed(person))
                Add(responses.Row(person), probes, sums);
        }

        ranks.Sum(sums.Values);
        for (int at = 0; at < probes.Length; at++)
        {
            ReadOnlySpan<double> own = sums.Row(at);
            double people = own[2 * probes[at]], mean = own[2 * probes[at] + 1] / people;
            double variance = own[^1] / people - mean * mean;
            for (int item = 0; variance > 1e-9 && item < responses.Items; item++)
            {
                double both = own[2 * item], share = both / people;
                if (Math.Min(both, people - both) < StatisticalConstants.Designs.LeastRoutedPeople)
                    continue;
                double size = Math.Abs(own[2 * item + 1] - both * mean) / people
                    / Math.Sqrt(variance * share * (1 - share));
                if (size > StatisticalConstants.Designs.RoutedFromCorrelation
                    && size * Math.Sqrt(people) > StatisticalConstants.Designs.RoutedFromErrors)
                {
                    return true;
                }
            }
        }

        return false;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Add(ReadOnlySpan<uint> row, int[] probes, Matrix sums)
    {
        for (int at = 0; at < probes.Length; at++)
        {
            if (Entry.Find(row, probes[at]) is not (>= 0 and int found))
                continue;
            Span<double> own = sums.WritableRow(at);
            double value = Entry.Value(row[found]);
            own[^1] += value * value;
            foreach (uint entry in row)
            {
                own[2 * Entry.Index(entry)]++;
                own[2 * Entry.Index(entry) + 1] += value;
            }
        }
    }
}
