using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Models;

/// <summary>Takes response values to the categories that models and kernels read.</summary>
internal static class CategoryCoding
{
    /// <summary>
    /// Replaces each value by its position among its item's categories, which must include it. Copies only if that
    /// changes anything.
    /// </summary>
    public static ResponseMatrix ToCategories(
        ResponseMatrix responses, IReadOnlyList<ItemParameters> items, WorkerPool pool)
    {
        int width = 0;
        bool changes = false;
        foreach (ItemParameters item in items)
        {
            int span = item.Categories.IsEmpty ? 0 : item.Categories[^1] + 1;
            width = Math.Max(width, span);
            changes |= span > item.Categories.Length;
        }
        if (!changes)
            return responses;

        byte[] positions = new byte[checked(items.Count * width)];
        for (int item = 0; item < items.Count; item++)
        {
            for (int category = 0; category < items[item].Categories.Length; category++)
                positions[item * width + items[item].Categories[category]] = (byte)category;
        }
        return RowRewriter.Rewrite(responses, (_, row, target) => Recode(row, target, positions, width), pool);
    }

    private static int Recode(ReadOnlySpan<uint> row, Span<uint> target, byte[] positions, int width)
    {
        for (int at = 0; at < row.Length; at++)
        {
            target[at] = Entry.Pack(
                Entry.Index(row[at]), positions[Entry.Index(row[at]) * width + Entry.Value(row[at])]);
        }
        return row.Length;
    }
}
