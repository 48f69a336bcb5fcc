namespace Cjmle.Fast.Kernels;

/// <summary>A mean, a covariance or a regression coefficient. What does not apply is −1.</summary>
internal readonly record struct PopulationParameter(int Group, int Term, int Row, int Column)
{
    public static PopulationParameter Mean(int group, int factor) => new(group, -1, factor, -1);

    public static PopulationParameter Covariance(int group, int one, int other) =>
        new(group, -1, Math.Max(one, other), Math.Min(one, other));

    public static PopulationParameter Coefficient(int term, int factor) => new(-1, term, factor, -1);
}

/// <summary>
/// Where each parameter stands in the information matrix: the items' free ones, then the populations'.
/// </summary>
/// <param name="Free">For each item, which of its parameters are free.</param>
/// <param name="Population">Group after group, and then the coefficients.</param>
/// <param name="Centre">The terms' values at which the groups' means are taken, which keeps the matrix tame.</param>
internal sealed record InformationIndex(int[][] Free, PopulationParameter[] Population, double[] Centre)
{
    /// <summary>For each item, and then for the population.</summary>
    public int[] First { get; } = Starts(Free);

    public int Count => First[^1] + Population.Length;

    /// <summary>The positions in <see cref="Population"/> that this group's people speak of.</summary>
    public int[] OfGroup(int group) =>
        [.. Enumerable.Range(0, Population.Length)
            .Where(at => Population[at].Group is var own && (own == group || own < 0))];

    private static int[] Starts(int[][] free)
    {
        int[] first = new int[free.Length + 1];
        for (int item = 0; item < free.Length; item++)
            first[item + 1] = first[item] + free[item].Length;
        return first;
    }
}
