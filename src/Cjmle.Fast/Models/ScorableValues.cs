using Cjmle.Fast.Data;

namespace Cjmle.Fast.Models;

/// <summary>
/// The responses that a model can score. A point of the scale that nobody gave to one item in the fit is still a point
/// of the scale, and counts as the nearest that somebody did give.
/// </summary>
internal static class ScorableValues
{
    /// <summary>For each item, a bit for each value; none for an item without parameters.</summary>
    public static ulong[] Of(FactorModel model)
    {
        string ScaleOf(int item) => string.Join('\n', model.Coding?.Items[item].Labels ?? []);
        ulong[] values = [.. model.Items.Select(item => item.ValueBits)];
        if (!ItemFamily.IsOrdinalModel(model.ItemModel))
            return values;
        Dictionary<string, ulong> scales = [];
        for (int item = 0; item < values.Length; item++)
            scales[ScaleOf(item)] = scales.GetValueOrDefault(ScaleOf(item)) | values[item];
        for (int item = 0; item < values.Length; item++)
        {
            // Among marks of 0 to 2, a 2 for a right-or-wrong item is a slip.
            if (values[item] != 0 && (values[item] != ItemCoder.Binary || ScaleOf(item).Length > 0))
                values[item] = scales[ScaleOf(item)];
        }
        return values;
    }
}
