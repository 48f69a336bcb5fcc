using System.Collections.Immutable;

namespace Cjmle.Fast.Data;

/// <summary>
/// How a file's cells became response values. A model keeps it, so that later files are read the same way.
/// </summary>
/// <param name="Items">One coding for each item, in item order.</param>
/// <param name="MissingCodes">Cells that the user declared to be no response, beyond the usual ones.</param>
internal sealed record ResponseCoding(ImmutableArray<ItemCoding> Items, ImmutableArray<string> MissingCodes);

/// <summary>How one item's cells are written.</summary>
/// <param name="Labels">
/// Value v is written <c>Labels[v]</c>, in any letter case. Empty when cells hold the value itself.
/// </param>
/// <param name="Key">The correct answer: a cell equal to it is 1, and any other answer is 0.</param>
internal sealed record ItemCoding(ImmutableArray<string> Labels, string? Key = null)
{
    public static ItemCoding Plain { get; } = new([]);

    /// <summary>Rising. If there are any, a number's value is the count of those that it reaches.</summary>
    public ImmutableArray<double> Cuts { get; init; } = [];

    /// <summary>Words that may stand for cells, as a statistics package's file gave them.</summary>
    public ImmutableArray<ValueLabel> ValueLabels { get; init; } = [];

    /// <summary>Whether cells hold the value itself.</summary>
    public bool IsPlain => Key is null && Labels.IsEmpty && Cuts.IsEmpty;
}

/// <summary>What a cell stands for.</summary>
internal readonly record struct ValueLabel(string Cell, string Label);
