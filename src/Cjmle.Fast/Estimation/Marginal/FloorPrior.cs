using System.Collections.Immutable;
using static Cjmle.Fast.StatisticalConstants;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// The floors' logits are normal about a common centre, which is itself normal about the usual floor's. The centre
/// takes its best value, so true-or-false items and open questions each find their own level.
/// </summary>
internal static class FloorPrior
{
    public const double Precision = 1 / (Floors.Deviation * Floors.Deviation);

    private const double CentrePrecision = 1 / (Floors.CentreDeviation * Floors.CentreDeviation);

    public static void AddGradient(ImmutableArray<int> items, ParameterVector point, ParameterVector gradient)
    {
        double pull = CentrePrecision * Math.Log(Floors.Usual / (1 - Floors.Usual));
        foreach (int item in items)
            pull += Precision * point[item][^1];
        double centre = pull / (CentrePrecision + items.Length * Precision);
        foreach (int item in items)
            gradient[item][^1] -= Precision * (point[item][^1] - centre);
    }

    /// <summary>What the moving centre takes from the precision of any two of this many floors.</summary>
    public static double Shared(int items) => Precision * Precision / (CentrePrecision + items * Precision);
}
