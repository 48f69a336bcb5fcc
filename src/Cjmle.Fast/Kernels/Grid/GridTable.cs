using System.Diagnostics;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// An even grid on one factor, and every response's log-probability at its points. A row stands for
/// one category of one item.
/// </summary>
internal sealed unsafe class GridTable
{
    /// <summary>Points come in whole pairs of vectors of the widest kernel.</summary>
    public const int PointMultiple = 32;

    /// <summary>Two in a thousand million people lie further from the mean.</summary>
    public const double Reach = 6;

    private readonly Scratch scratch = new();

    public GridTable(ItemParameters[] items, int points)
    {
        Debug.Assert(points % PointMultiple == 0);
        (Points, FirstRow) = (points, new int[items.Length + 1]);
        for (int item = 0; item < items.Length; item++)
            FirstRow[item + 1] = FirstRow[item] + items[item].Categories.Length;
        Scores = scratch.Take<float>(points);
        LogPrior = scratch.Take<float>(points);
        Logs = scratch.Take<float>(Size);
        Lay((-Reach, Reach));
    }

    public int Points { get; }

    /// <summary>For each item, and one past the last.</summary>
    public int[] FirstRow { get; }

    /// <summary>The floats in a table of rows × points.</summary>
    public long Size => (long)FirstRow[^1] * Points;

    public float* Scores { get; }

    /// <summary>Each point's log-weight under the standard normal.</summary>
    public float* LogPrior { get; }

    /// <summary>ln(the step / √2π).</summary>
    public float LogStep { get; private set; }

    public float* Logs { get; }

    public void Lay((double Low, double High) extent)
    {
        double step = (extent.High - extent.Low) / (Points - 1), logStep = Math.Log(step / Math.Sqrt(2 * Math.PI));
        LogStep = (float)logStep;
        for (int point = 0; point < Points; point++)
        {
            Scores[point] = (float)(point * step + extent.Low);
            LogPrior[point] = (float)(logStep - 0.5 * Scores[point] * Scores[point]);
        }
    }
}
