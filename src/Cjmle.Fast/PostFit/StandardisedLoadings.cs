using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Loadings as correlations with the latent response, each item's communality, and each factor's share of the variance.
/// </summary>
internal sealed record StandardisedLoadings(Matrix Loadings, double[] Communalities, double[] Explained)
{
    /// <summary>Reads each item as a cut on the latent response a'θ + ε, with ε from the link's distribution.</summary>
    public static StandardisedLoadings Of(FactorModel model) =>
        Of(model, Rescaling.Loadings(model.Items.AsSpan(), model.Factors), model.FactorCorrelations);

    /// <summary>The same for the model's slopes on other axes, which are changed in place.</summary>
    public static StandardisedLoadings Of(FactorModel model, Matrix loadings, Matrix correlations)
    {
        double noise = model.Link.NoiseVariance();
        Matrix structure = loadings.Times(correlations);
        double[] communalities = new double[loadings.Rows], explained = new double[model.Factors];
        int estimated = model.Items.Count(item => item.IsEstimated);
        for (int item = 0; item < loadings.Rows; item++)
        {
            Span<double> row = loadings.WritableRow(item);
            double common = MatrixMath.Dot(row, structure.Row(item)),
                total = model.Items[item].IsEstimated ? common + noise : double.NaN;
            communalities[item] = common / total;
            for (int factor = 0; factor < row.Length; factor++)
            {
                explained[factor] += row[factor] * structure[item, factor] / ((common + noise) * estimated);
                row[factor] /= Math.Sqrt(total);
            }
        }
        return new(loadings, communalities, explained);
    }

    /// <summary>Divides each row of slopes by its latent response's standard deviation, and returns those.</summary>
    public static double[] Standardise(Matrix slopes, Matrix correlations, Link link)
    {
        double[] deviations = new double[slopes.Rows];
        for (int item = 0; item < slopes.Rows; item++)
        {
            Span<double> row = slopes.WritableRow(item);
            deviations[item] = Math.Sqrt(MatrixMath.Dot(row, correlations.Times(row)) + link.NoiseVariance());
            foreach (ref double slope in row)
                slope /= deviations[item];
        }

        return deviations;
    }
}
