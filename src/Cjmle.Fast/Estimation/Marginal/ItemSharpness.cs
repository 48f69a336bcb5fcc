using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Estimation;

/// <summary>How narrow the items make a posterior on standard normal factors, which a grid has to resolve.</summary>
/// <param name="Data">The responses.</param>
/// <param name="Items">Items × parameters, on those factors.</param>
/// <param name="ShiftInformation">For each item, the information about a shift of its predictor.</param>
/// <param name="Factors">K.</param>
internal sealed record ItemSharpness(FitData Data, Matrix Items, double[] ShiftInformation, int Factors)
{
    /// <summary>The largest slope on any of these factors, in logits.</summary>
    public double Steepest(Func<int, bool> isWanted)
    {
        double steepest = 1e-9, logits = Math.Sqrt(Link.Logit.NoiseVariance() / Data.Family.Link.NoiseVariance());
        for (int item = 0; item < Items.Rows; item++)
        {
            for (int factor = 0; factor < Factors && Data.Counts.Total(item) > 0; factor++)
                steepest = isWanted(factor) ? Math.Max(steepest, Math.Abs(Items[item, factor]) * logits) : steepest;
        }

        return steepest;
    }

    /// <summary>
    /// The information from this many of the usual responses: about the first or general factor, whatever the specific
    /// ones are, and about the best measured specific one, given the general one.
    /// </summary>
    public (double General, double Specific) Information(FactorTiers? tiers, int responses)
    {
        int general = tiers?.General ?? 0;
        double ofGeneral = 0, best = 0;
        double[] own = new double[Factors], shared = new double[Factors];
        for (int item = 0; item < Items.Rows; item++)
        {
            double slope = Data.Counts.Total(item) > 0 ? Items[item, general] : 0;
            ofGeneral += ShiftInformation[item] * slope * slope / Data.Counts.Responses;
            if (tiers?.Specific[item] is not int factor || factor == general)
                continue;
            double weighted = ShiftInformation[item] * Items[item, factor] * responses / Data.Counts.Responses;
            (own[factor], shared[factor]) =
                (own[factor] + weighted * Items[item, factor], shared[factor] + weighted * slope);
        }

        ofGeneral *= responses;
        for (int factor = 0; tiers is not null && factor < Factors; factor++)
        {
            ofGeneral -= shared[factor] * shared[factor] / (1 + own[factor]);

            // Booklets give a person all of a testlet or none of it.
            double seen = Enumerable.Range(0, Items.Rows).Where(item => tiers.Specific[item] == factor)
                .Select(Data.Counts.Total).DefaultIfEmpty().Max() / Data.Counts.AnsweringPeople;
            best = Math.Max(best, seen > 0 ? own[factor] / seen : 0);
        }

        return (ofGeneral, best);
    }
}
