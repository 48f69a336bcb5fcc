using System.Collections.Immutable;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>The way from a table whose rows stand for several people each to one row a person, and back.</summary>
internal sealed class CountedRows
{
    /// <summary>For each given row, the first of its people; −1 if it has none.</summary>
    private readonly int[] firsts;

    private CountedRows(int[] rowOfPerson, int[] firsts) => (RowOfPerson, this.firsts) = (rowOfPerson, firsts);

    public int[] RowOfPerson { get; }

    /// <summary>Null if every row is one person.</summary>
    public static CountedRows? Of(ResponseMatrix responses, RankGroup ranks)
    {
        if (responses.PersonData?.Counts is not { } counts)
            return null;
        ranks.Together(() => Check(responses, counts));
        int[] rows = new int[counts.Sum()], firsts = new int[counts.Count];
        for (int row = 0, next = 0; row < firsts.Length; next += counts[row++])
        {
            firsts[row] = counts[row] > 0 ? next : -1;
            Array.Fill(rows, row, next, counts[row]);
        }
        return new CountedRows(rows, firsts);
    }

    /// <summary>From a row for each person to one for each given row.</summary>
    public Matrix Collapse(Matrix table) => table.Pick(firsts);

    public ImmutableArray<double> Collapse(ImmutableArray<double> values) =>
        [.. firsts.Select(first => first < 0 ? double.NaN : values[first])];

    public Matrix Expand(Matrix table) => table.Pick(RowOfPerson);

    private static void Check(ResponseMatrix responses, IReadOnlyList<int> counts)
    {
        const double BytesPerPerson = 100, BytesPerResponse = 8, MostPeople = 2e8;
        double people = 0, bytes = 0;
        for (int row = 0; row < counts.Count; row++)
        {
            if (counts[row] < 0)
                throw InvalidInputException.Of($"{responses.Who(row)} has the count {counts[row]}, which is negative.");
            people += counts[row];
            bytes += counts[row] * (BytesPerPerson + BytesPerResponse * responses.Count(row));
        }
        if (people > MostPeople || bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw InvalidInputException.Of(
                $"The counts add up to {people:N0} people, too many to hold. If they are survey weights, give them "
                + $"with {Setting.Weights.Named()}.");
        }
    }
}
