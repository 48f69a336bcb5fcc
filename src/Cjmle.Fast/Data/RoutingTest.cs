using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Data;

/// <summary>What is measured on a person who answered a probe, at this position in their row.</summary>
internal delegate double ProbeValue(int probe, int person, ReadOnlySpan<uint> row, int position);

/// <summary>Looks for responses that predict which other items a person was given.</summary>
internal sealed class RoutingTest(Probes probes, RankGroup ranks)
{
    private readonly ResponseMatrix responses = probes.Responses;

    /// <summary>
    /// The response to the probe, less its mean in the person's group: a known group explains no route.
    /// </summary>
    public ProbeValue Response()
    {
        if (responses.Background is not { People: { Groups: not null } people } background)
            return (_, _, row, position) => Entry.Value(row[position]);
        var sums = new Matrix(background.Coding.Populations, 2 * probes.Items.Length);
        probes.ForEachAnswer((probe, person, row, position) =>
        {
            sums[people.GroupOf(person), 2 * probe]++;
            sums[people.GroupOf(person), 2 * probe + 1] += Entry.Value(row[position]);
        });
        ranks.Sum(sums.Values);
        return (probe, person, row, position) => Entry.Value(row[position])
            - sums[people.GroupOf(person), 2 * probe + 1] / sums[people.GroupOf(person), 2 * probe];
    }

    /// <summary>
    /// Among each probe's respondents, correlates the value with having answered each other item. Returns the largest
    /// size that chance does not explain, or 0. Items that fewer than this share have, or lack, are passed over.
    /// </summary>
    public double Strongest(ProbeValue value, double leastShare = 0)
    {
        // For each probe and item: the people with both, and the sum of their values. Then the sum of squares.
        var sums = new Matrix(probes.Items.Length, 2 * responses.Items + 1);
        probes.ForEachAnswer((probe, person, row, at) =>
            Add(row, value(probe, person, row, at), sums.WritableRow(probe)));
        ranks.Sum(sums.Values);

        double strongest = 0;
        for (int at = 0; at < probes.Items.Length; at++)
        {
            ReadOnlySpan<double> own = sums.Row(at);
            double people = own[2 * probes.Items[at]], mean = own[2 * probes.Items[at] + 1] / people;
            double variance = own[^1] / people - mean * mean;
            double fewest = Math.Max(StatisticalConstants.Designs.LeastRoutedPeople, leastShare * people);
            for (int item = 0; variance > 1e-9 && item < responses.Items; item++)
            {
                double both = own[2 * item], share = both / people;
                if (Math.Min(both, people - both) < fewest)
                    continue;
                double size = Math.Abs(own[2 * item + 1] - both * mean) / people
                    / Math.Sqrt(variance * share * (1 - share));
                if (size * Math.Sqrt(people) > StatisticalConstants.Designs.RoutedFromErrors)
                    strongest = Math.Max(strongest, size);
            }
        }
        return strongest;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Add(ReadOnlySpan<uint> row, double value, Span<double> sums)
    {
        foreach (uint entry in row)
        {
            sums[2 * Entry.Index(entry)]++;
            sums[2 * Entry.Index(entry) + 1] += value;
        }
        sums[^1] += value * value;
    }
}
