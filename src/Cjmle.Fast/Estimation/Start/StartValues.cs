using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Turns a linear factor model into parameters: intercepts from the margins, loadings by a linear approximation at
/// them.
/// </summary>
internal static class StartValues
{
    public static void Set(ItemRows items, PersonRows scores, ResidualSvd svd, FitData data)
    {
        int factors = scores.Factors;
        StartPoint point = data.Design.IsPlanned ? LinkedStart.Improve(svd.Point, data, factors) : svd.Point;
        data.Pool.ForEach(scores.Rows, person => point.Scores[person][..factors].CopyTo(scores[person]));
        data.Pool.ForEach(data.Items.Length, item =>
            SetItem(items, item, point.Slopes.Row(item)[..factors], point.Offsets[item], data));
    }

    private static void SetItem(ItemRows items, int item, ReadOnlySpan<double> slopes, double offset, FitData data)
    {
        ItemParameters template = data.Items[item];
        items.Set(item, template);
        if (data.Counts.Total(item) == 0)
            return;
        Span<float> row = items[item], intercepts = row.Slice(slopes.Length, template.Intercepts.Length);
        double sensitivity = data.Family.For(intercepts.Length)
            .Start(template, data.Margin(item), MatrixMath.Dot(slopes, slopes), intercepts);
        for (int factor = 0; factor < slopes.Length; factor++)
            row[factor] = (float)(slopes[factor] / sensitivity);
        foreach (ref float intercept in intercepts)
            intercept += (float)(offset / sensitivity);
    }
}
