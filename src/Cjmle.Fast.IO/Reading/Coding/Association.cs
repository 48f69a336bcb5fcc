using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// How strongly columns go with others, in a sample of people that is the same at any number of ranks.
/// </summary>
/// <param name="pages">This rank's rows, as tokens.</param>
/// <param name="columnOf">Their column c is the whole input's <c>columnOf[c]</c>, or c if that is null.</param>
/// <param name="peopleBefore">Those of the earlier ranks.</param>
/// <param name="whole">What the whole input holds.</param>
/// <param name="ranks">All must ask the same questions.</param>
internal sealed class Association(
    List<PersonPage> pages, int[]? columnOf, long peopleBefore, Reading whole, RankGroup ranks)
{
    private const int SampledPeople = 2000, FewestPeople = 20, Sums = 6;

    /// <summary>At most this many of the columns, evenly spread.</summary>
    public static List<int> Spread(List<int> columns, int most)
    {
        List<int> spread = [];
        for (int at = 0, count = Math.Min(most, columns.Count); at < count; at++)
            spread.Add(columns[(int)((long)at * columns.Count / count)]);
        return spread;
    }

    /// <summary>Each column's strength with the references, as if one token were missing.</summary>
    public Strength[] Measure(List<int> columns, List<int> references, int without = -1)
    {
        List<int> all = new(references);
        all.AddRange(columns.FindAll(column => !references.Contains(column)));
        int[] slots = new int[whole.Columns.Names.Count];
        Array.Fill(slots, -1);
        for (int slot = 0; slot < all.Count; slot++)
            slots[all[slot]] = slot;
        double[] heights = new double[CellToken.Count], sums = new double[all.Count * references.Count * Sums];
        foreach (int token in whole.Tally.Tokens)
            heights[token] = token == without ? double.NaN : ScaleWords.Height(token);
        Sum(slots, heights, all.Count, references.Count, sums);
        ranks.Sum(sums);
        return columns.ConvertAll(column => Of(sums, slots[column], references.Count)).ToArray();
    }

    private static Strength Of(double[] sums, int slot, int references)
    {
        double excess = 0, people = 0, pairs = 0;
        for (int other = 0; other < references; other++)
        {
            ReadOnlySpan<double> own = sums.AsSpan((slot * references + other) * Sums, Sums);
            (double count, double x, double y) = (own[0], own[1], own[2]);
            double spread = (count * own[3] - x * x) * (count * own[4] - y * y);
            if (other == slot || count < FewestPeople)
                continue;
            excess += spread > 0 ? count * Math.Pow(count * own[5] - x * y, 2) / spread - 1 : 0;
            (people, pairs) = (people + count, pairs + 1);
        }
        return pairs > 0 ? new(excess / people, Math.Sqrt(2 * pairs) / people) : new(0, double.PositiveInfinity);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum(int[] slots, double[] heights, int width, int references, double[] sums)
    {
        (int Slot, double Value)[] cells = new (int, double)[width];
        ulong person = (ulong)peopleBefore, every = (ulong)(whole.People / SampledPeople + 1);
        foreach (PersonPage page in pages)
        {
            for (int row = 0, start = 0; row < page.Ends.Length; start = page.Ends[row++])
            {
                int count = 0, end = SeededRandom.Mix(person++) % every == 0 ? page.Ends[row] : start;
                foreach (uint entry in page.Entries.AsSpan(start..end))
                {
                    int slot = slots[columnOf?[Entry.Index(entry)] ?? Entry.Index(entry)];
                    if (slot >= 0 && !double.IsNaN(heights[Entry.Value(entry)]))
                        cells[count++] = (slot, heights[Entry.Value(entry)]);
                }
                foreach ((int other, double y) in cells.AsSpan(0, count))
                {
                    foreach ((int slot, double x) in cells.AsSpan(0, other < references ? count : 0))
                    {
                        Span<double> own = sums.AsSpan((slot * references + other) * Sums, Sums);
                        (own[0], own[1], own[2]) = (own[0] + 1, own[1] + x, own[2] + y);
                        (own[3], own[4], own[5]) = (own[3] + x * x, own[4] + y * y, own[5] + x * y);
                    }
                }
            }
        }
    }
}

/// <summary>
/// A column's mean squared correlation with others, less what chance gives, and the error of that by chance.
/// </summary>
internal sealed record Strength(double Size, double Error)
{
    /// <summary>Enough errors that chance hardly gives it, though the pairs are not independent.</summary>
    public const double Clear = 4;

    public bool IsClear => Size > Clear * Error;

    public static Strength Median(IEnumerable<Strength> strengths) =>
        strengths.Order(Comparer<Strength>.Create((one, other) => one.Size.CompareTo(other.Size))).ToArray()
            is [_, ..] all
            ? all[all.Length / 2]
            : new(0, double.PositiveInfinity);
}
