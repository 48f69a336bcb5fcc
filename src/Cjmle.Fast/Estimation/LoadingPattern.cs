using System.Collections.Immutable;

namespace Cjmle.Fast;

/// <summary>
/// Which item may load on which factor: the Q matrix of a confirmatory fit. Items are matched by name.
/// </summary>
public sealed class LoadingPattern
{
    private readonly bool[,] free;

    /// <summary>Copies a pattern.</summary>
    /// <param name="itemNames">The rows' names.</param>
    /// <param name="factorNames">The columns' names, which become the factors' names.</param>
    /// <param name="free">Items × factors; false fixes a loading at 0.</param>
    /// <exception cref="InvalidInputException">The sizes disagree or a name repeats.</exception>
    public LoadingPattern(IReadOnlyList<string> itemNames, IReadOnlyList<string> factorNames, bool[,] free)
    {
        ArgumentNullException.ThrowIfNull(itemNames);
        ArgumentNullException.ThrowIfNull(factorNames);
        ArgumentNullException.ThrowIfNull(free);
        if (free.GetLength(0) != itemNames.Count || free.GetLength(1) != factorNames.Count)
        {
            throw InvalidInputException.Of(
                $"The pattern is {free.GetLength(0)} × {free.GetLength(1)}, "
                + $"but names {itemNames.Count} items and {factorNames.Count} factors.");
        }
        ResponseMatrix.CheckItemNames(itemNames);
        if (factorNames.Count == 0 || factorNames.Any(string.IsNullOrWhiteSpace)
            || factorNames.Distinct().Count() < factorNames.Count)
        {
            throw new InvalidInputException("A pattern needs at least one factor, and a different name for each.");
        }
        ItemNames = [.. itemNames];
        FactorNames = [.. factorNames];
        this.free = (bool[,])free.Clone();
        IEnumerable<int> factors = Enumerable.Range(0, factorNames.Count);
        HasGeneralFactor = factors.Any(general => Enumerable.Range(0, itemNames.Count)
            .All(item => free[item, general] || !factors.Any(factor => free[item, factor])));
    }

    /// <summary>The rows' names.</summary>
    public ImmutableArray<string> ItemNames { get; }

    /// <summary>The columns' names.</summary>
    public ImmutableArray<string> FactorNames { get; }

    /// <summary>Whether this loading is estimated.</summary>
    public bool this[int item, int factor] => free[item, factor];

    /// <summary>Whether some factor has every item that any factor has.</summary>
    internal bool HasGeneralFactor { get; }
}
