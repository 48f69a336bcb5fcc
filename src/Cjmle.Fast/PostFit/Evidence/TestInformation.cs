using Cjmle.Fast.Models;

namespace Cjmle.Fast.PostFit;

/// <summary>What the items that the usual person answered tell about each factor.</summary>
/// <param name="Model">The items.</param>
/// <param name="Population">All people together.</param>
/// <param name="Exposure">For each item, the share of the people who answered it.</param>
internal sealed record TestInformation(FactorModel Model, Population Population, double[] Exposure)
{
    /// <summary>An even sample of this many stands for more.</summary>
    private const int MostItems = 300;

    /// <summary>At these scores on one factor, with the others known and at their means.</summary>
    public double[] Along(int factor, double[] scores)
    {
        int[] items =
        [
            .. Enumerable.Range(0, Exposure.Length)
                .Where(item => Exposure[item] > 0 && Model.Items[item].Loadings[factor] != 0),
        ];
        double[] information = new double[scores.Length];
        int count = Math.Min(items.Length, MostItems);
        for (int at = 0; at < count; at++)
        {
            int item = items[(int)((long)at * items.Length / count)];
            ItemParameters own = Model.Items[item];
            double slope = own.Loadings[factor], centre = ItemFamily.Predictor(own, Population.Mean);
            for (int point = 0; point < scores.Length; point++)
            {
                information[point] += Exposure[item] * items.Length / count * slope * slope
                    * Model.Family.ExpectedInformation(own, centre + slope * (scores[point] - Population.Mean[factor]));
            }
        }

        return information;
    }
}
