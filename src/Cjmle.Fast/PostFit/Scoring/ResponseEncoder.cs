using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.PostFit;

/// <summary>Checks a person's response values, and turns them into the categories that the solvers read.</summary>
internal sealed class ResponseEncoder(FactorModel model)
{
    /// <summary>
    /// For each item, bit v is set if v is a category. An item without parameters has none, and its responses are
    /// passed over.
    /// </summary>
    private readonly ulong[] known = [.. model.Items.Select(item => item.ValueBits)];

    private readonly (int Lowest, int Count) common = CommonValues(model);

    /// <summary>See <see cref="ScorableValues"/>.</summary>
    public ulong[] Scorable { get; } = ScorableValues.Of(model);

    public bool IsSeen(int item, int value) => IsCategory(known[item], value);

    public string DescribeUnseen(int item, int value) =>
        InvariantText.Of(
            $"The response {value} to item '{model.Items[item].Name}' is not a category that the model has seen; "
            + $"it knows {string.Join(", ", model.Items[item].Categories)}.");

    /// <summary>Adds a person to the workspace. Returns null, or a sentence saying what is wrong.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string? Add(ScoringWorkspace workspace, ReadOnlySpan<int> items, ReadOnlySpan<sbyte> responses)
    {
        Span<uint> row = workspace.StartRow(items.Length);
        ulong[] categories = known;
        int count = AddPlain(items, responses, row), previous = count > 0 ? items[count - 1] : -1;
        bool rising = true;
        for (int at = count; at < items.Length; at++)
        {
            int item = items[at], value = responses[at];
            if ((uint)item >= (uint)categories.Length)
                return DescribeOutside(item);
            rising &= item > previous;
            previous = item;
            ulong bits = categories[item];
            if (value < 0 || bits == 0)
                continue;
            if (!IsCategory(bits, value))
                return DescribeUnseen(item, value);
            row[count++] = Entry.Pack(item, Position(bits, value));
        }
        if (!rising && workspace.Mark(items, categories.Length) is >= 0 and int repeated)
            return $"Item '{model.Items[repeated].Name}' is listed twice.";
        workspace.EndRow(count);
        return null;
    }

    /// <summary>
    /// The same for a matrix's row, given the model's item for each column (−1 for none). An unseen point of the scale
    /// counts as its neighbour, and marks its item.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string? Add(ScoringWorkspace workspace, ReadOnlySpan<uint> entries, int[] itemOfColumn, bool[] merged)
    {
        Span<uint> row = workspace.StartRow(entries.Length);
        int count = 0;
        foreach (uint entry in entries)
        {
            int item = itemOfColumn[Entry.Index(entry)], value = Entry.Value(entry);
            if (item < 0)
                continue;
            if (!IsCategory(known[item], value))
            {
                if (!IsCategory(Scorable[item], value))
                    return DescribeUnseen(item, value);
                (value, merged[item]) = (model.Items[item].Nearest(value), true);
            }
            row[count++] = Entry.Pack(item, Position(known[item], value));
        }
        workspace.EndRow(count);
        return null;
    }

    public string DescribeOutside(int item) =>
        InvariantText.Of($"Item index {item} is outside 0 to {known.Length - 1}.");

    /// <summary>The run of values that all items' categories begin with.</summary>
    private static (int Lowest, int Count) CommonValues(FactorModel model)
    {
        (ulong ofAny, ulong ofAll) = (0, ulong.MaxValue);
        foreach (ItemParameters item in model.Items)
            (ofAny, ofAll) = (ofAny | item.ValueBits, ofAll & item.ValueBits);
        int lowest = BitOperations.TrailingZeroCount(ofAny);
        return (lowest, BitOperations.TrailingZeroCount(~(ofAll >> lowest)));
    }

    /// <summary>
    /// Takes four responses at a time, for as long as the items rise and the values are common to all. Returns how
    /// many.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe int AddPlain(ReadOnlySpan<int> items, ReadOnlySpan<sbyte> responses, Span<uint> row)
    {
        Vector128<uint> lowest = Vector128.Create((uint)common.Lowest), values = Vector128.Create((uint)common.Count),
            limit = Vector128.Create((uint)known.Length);
        int at = 0;
        fixed (int* indices = items)
        fixed (sbyte* given = responses[..items.Length])
        fixed (uint* entries = row[..items.Length])
        {
            for (; at + 4 < items.Length; at += 4)
            {
                Vector128<uint> own = Vector128.Load((uint*)indices + at),
                    next = Vector128.Load((uint*)indices + at + 1);
                Vector128<byte> four = Vector128.CreateScalar(Unsafe.ReadUnaligned<int>(given + at)).AsByte();
                Vector128<uint> categories = Vector128.WidenLower(Vector128.WidenLower(four)) - lowest;
                Vector128<uint> isPlain = Vector128.LessThan(own, next) & Vector128.LessThan(own, limit)
                    & Vector128.LessThan(categories, values);
                if (isPlain != Vector128<uint>.AllBitsSet)
                    break;
                (own << Entry.ValueBits | categories).Store(entries + at);
            }
        }
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsCategory(ulong bits, int value) =>
        (uint)value <= ResponseMatrix.MaxValue && (bits >> value & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Position(ulong bits, int value) => BitOperations.PopCount(bits & ((1UL << value) - 1));
}
