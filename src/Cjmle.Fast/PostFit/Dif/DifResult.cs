using System.Collections.Immutable;

namespace Cjmle.Fast;

/// <summary>Which items work differently for people of the same level in different groups. Immutable.</summary>
public sealed class DifResult
{
    internal DifResult() { }

    /// <summary>One for each item, in input order.</summary>
    public ImmutableArray<DifItem> Items { get; internal init; }

    /// <summary>The groups as they stand once the biased items no longer link them.</summary>
    public ImmutableArray<PopulationGroup> Groups { get; internal init; }

    /// <summary>The expected share of false flags among all flags, at most.</summary>
    public double FalseDiscoveryRate { get; internal init; }

    /// <summary>Reasons to read the tests with care.</summary>
    public ImmutableArray<FitWarning> Warnings { get; internal init; }
}

/// <summary>One item's test. Its numbers are NaN if fewer than two groups could be compared on it.</summary>
public sealed class DifItem
{
    internal DifItem() { }

    /// <summary>The item's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>χ² for the hypothesis that all groups share its slope and intercepts.</summary>
    public double Statistic { get; internal init; }

    /// <summary>Of that χ².</summary>
    public int DegreesOfFreedom { get; internal init; }

    /// <summary>The chance of so large a statistic for an item without bias.</summary>
    public double P { get; internal init; }

    /// <summary>The lowest false discovery rate at which it would be flagged (Benjamini and Hochberg).</summary>
    public double AdjustedP { get; internal init; }

    /// <summary>Whether <see cref="AdjustedP"/> is within the rate asked for.</summary>
    public bool Flagged { get; internal init; }

    /// <summary>
    /// In score points: what the people of <see cref="Group"/> score on it, less what the reference group's people of
    /// the same levels would.
    /// </summary>
    public double Effect { get; internal init; } = double.NaN;

    /// <summary>The mean size of that difference, which does not cancel where the curves cross.</summary>
    public double UnsignedEffect { get; internal init; } = double.NaN;

    /// <summary>The group with the largest unsigned effect; null if there was no test.</summary>
    public string? Group { get; internal init; }

    /// <summary>Whether it stayed among the items that link the groups.</summary>
    public bool IsAnchor { get; internal init; }

    /// <summary>Its parameters in each group; null for a group that was not compared.</summary>
    internal ItemParameters?[] ByGroup { get; init; } = [];
}
