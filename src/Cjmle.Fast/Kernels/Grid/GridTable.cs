using System.Diagnostics;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// An even grid on one factor, and every response's log-probability at its points. A row stands for one category of one
/// item. With tiers, each vector of points is followed through the layers: the points of the item's specific factor.
/// </summary>
internal sealed unsafe class GridTable
{
    /// <summary>Points come in whole pairs of vectors of the widest kernel, and layers four at a time.</summary>
    public const int PointMultiple = 32, LayerMultiple = 4;

    /// <summary>Two in a thousand million people lie further from the mean.</summary>
    private const double Reach = 6;

    /// <summary>And seven in a million. A specific factor's few items cannot pull anyone far.</summary>
    private const double LayerReach = 4.5;

    private readonly Scratch scratch = new();

    public GridTable(ItemParameters[] items, int points, FactorTiers? tiers, int layers)
    {
        Debug.Assert(points % PointMultiple == 0 && layers % LayerMultiple == 0);
        (Points, Tiers, Layers, FirstRow) = (points, tiers, tiers is null ? 1 : layers, new int[items.Length + 1]);
        for (int item = 0; item < items.Length; item++)
            FirstRow[item + 1] = FirstRow[item] + items[item].Categories.Length;
        Scores = scratch.Take<float>(points);
        LogPrior = scratch.Take<float>(points);
        LayerScores = scratch.Take<float>(Layers);
        Logs = scratch.Take<float>(Size);
    }

    public int Points { get; }

    public FactorTiers? Tiers { get; }

    public int Layers { get; }

    /// <summary>For each item, and one past the last.</summary>
    public int[] FirstRow { get; }

    /// <summary>The floats in a table of rows × points × layers.</summary>
    public long Size => (long)FirstRow[^1] * Points * Layers;

    public float* Scores { get; }

    public float* LayerScores { get; }

    /// <summary>Each point's log-weight under the standard normal.</summary>
    public float* LogPrior { get; }

    /// <summary>ln(the step / √2π).</summary>
    public float LogStep { get; private set; }

    /// <summary>The same between layers.</summary>
    public float LogLayerStep { get; private set; }

    public float* Logs { get; }

    /// <summary>The stretch that the points, or else the layers, must cover.</summary>
    public static (double Low, double High) Extent(
        PersonPriors? priors, FactorTiers? tiers, bool ofLayers, RankGroup ranks)
    {
        if (priors is null)
            return ofLayers ? (-LayerReach, LayerReach) : (-Reach, Reach);
        (double Low, double High)[] each =
        [
            .. Enumerable.Range(0, priors.Groups[0].Mean.Length)
                .Where(factor => factor != (tiers?.General ?? 0) == ofLayers)
                .Select(factor => priors.Extent(factor, ranks)),
        ];
        return (each.Min(own => own.Low), each.Max(own => own.High));
    }

    public void Lay(PersonPriors? priors, RankGroup ranks)
    {
        double logStep = Spread(Extent(priors, Tiers, ofLayers: false, ranks), Scores, Points);
        LogStep = (float)logStep;
        for (int point = 0; point < Points; point++)
            LogPrior[point] = (float)(logStep - 0.5 * Scores[point] * Scores[point]);
        if (Tiers is not null)
            LogLayerStep = (float)Spread(Extent(priors, Tiers, ofLayers: true, ranks), LayerScores, Layers);
    }

    private static double Spread((double Low, double High) extent, float* scores, int count)
    {
        double step = (extent.High - extent.Low) / (count - 1);
        for (int at = 0; at < count; at++)
            scores[at] = (float)(at * step + extent.Low);
        return Math.Log(step / Math.Sqrt(2 * Math.PI));
    }
}
