using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.StatisticalConstants;

namespace Cjmle.Fast.Estimation;

/// <summary>How posteriors are integrated. One of the three is not 0, or the first two for a bifactor grid.</summary>
/// <param name="GridPoints">Of a grid that everyone shares.</param>
/// <param name="Order">Of a lattice on each person's posterior; beside a grid, the points of a specific factor.</param>
/// <param name="Pairs">Of draws from each person's posterior.</param>
internal readonly record struct IntegrationPlan(long GridPoints, long Order, long Pairs)
{
    private const int MostGridPoints = 1024, MostLayers = 64;

    public bool IsSampled => Pairs > 0;

    public static IntegrationPlan For(
        FitData data, PersonPriors? priors, FactorTiers? tiers, bool isRough, ItemSharpness items)
    {
        if (items.Factors == 1 || tiers is not null)
        {
            (double general, double specific) = items.Information(tiers, data.Design.RowLength(isRough ? 0.5 : 0.999));
            int Points(bool isSpecific, int most, int multiple)
            {
                bool IsWanted(int factor) => factor != (tiers?.General ?? 0) == isSpecific;

                // An item tells more about some people than about the average one.
                double precision = (priors?.Sharpest(IsWanted) ?? 1) + 1.5 * (isSpecific ? specific : general);
                double step = Math.Min(
                    Integrals.GridStep / Math.Sqrt(precision),
                    Integrals.GridLogits / items.Steepest(IsWanted) * (isRough ? 2 : 1));
                (double low, double high) = GridTable.Extent(priors, tiers, isSpecific, data.Ranks);
                return FloatTable.RoundUp((int)Math.Min(most, (high - low) / step + 1), multiple);
            }

            int points = Points(isSpecific: false, MostGridPoints, GridTable.PointMultiple);
            if (tiers is not null)
                return new(points, Points(isSpecific: true, MostLayers, GridTable.LayerMultiple), 0);
            if (points <= Math.Max(Integrals.CheapGridPoints, Integrals.CheapGridWork / data.Counts.Responses))
                return new(points, 0, 0);
        }

        return OfNodes(data.Counts.Responses, data.Design.RowLength(0.5), items.Factors, isRough);
    }

    /// <summary>The finest nodes that are worth their time, with this many responses from the usual person.</summary>
    public static IntegrationPlan OfNodes(double responses, int rowLength, int factors, bool isRough)
    {
        double affordable = Integrals.UsualWork / responses / (isRough ? 8 : 1);
        bool isLong = rowLength >= Joint.LeastResponsesPerFactor * factors;
        if (factors < Integrals.MostOrder.Length
            && (factors == 1 || responses * Math.Pow(Integrals.LeastOrder, factors) <= Integrals.MostLatticeWork))
        {
            int least = Integrals.LeastOrder + (isLong || isRough ? 0 : Integrals.MostOrder.Length - 1 - factors);
            int order = (int)Math.Round(Math.Pow(affordable, 1.0 / factors));
            return new(0, Math.Clamp(order, least, Integrals.MostOrder[factors]), 0);
        }

        int fewest = isLong || isRough ? Integrals.LeastPairsIfLong : Integrals.LeastPairs;
        double pairs = Math.Clamp(affordable / 2, fewest, Integrals.MostPairs);
        return new(0, 0, (int)pairs / 2 * 2);
    }

    /// <summary>The information is a difference of larger terms, so it needs fine nodes whatever they cost.</summary>
    public static IntegrationPlan ForInformation(int factors, ResponseCounts counts)
    {
        bool isShort = counts.Responses < Errors.ShortBelowResponses * factors * counts.AnsweringPeople;
        return factors >= Errors.Order.Length ? new(0, 0, Integrals.MostPairs)
            : new(0, (isShort ? Errors.OrderIfShort : Errors.Order)[factors], 0);
    }

    /// <summary>A finer plan, for the one pass that gives the reported likelihood.</summary>
    public IntegrationPlan Finer() => GridPoints > 0 ? this
        : this with { Order = Order > 0 ? Order + 2 : 0, Pairs = Pairs * Integrals.ReportedPairsMultiple };

    public NodeRule Rule(int factors, long seed) =>
        IsSampled ? NodeRule.Sampled(factors, (int)Pairs, seed) : NodeRule.Lattice(factors, (int)Order);

    public override string ToString() =>
        GridPoints > 0 && Order > 0
            ? InvariantText.Of($"a grid of {GridPoints} × {Order} points for each specific factor")
        : GridPoints > 0 ? InvariantText.Of($"a grid of {GridPoints} points")
        : IsSampled ? InvariantText.Of($"{2 * Pairs} draws a person")
        : InvariantText.Of($"adaptive quadrature of order {Order}");
}
