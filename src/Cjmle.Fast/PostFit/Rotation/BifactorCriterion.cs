namespace Cjmle.Fast.PostFit;

/// <summary>
/// Σ_j Σ_{k &lt; l} g_jk g_jl over all factors but the first, with g = ln(1 + L² / δ): Jennrich and Bentler's
/// bi-quartimin, on sizes that saturate. Plain squares let a few cross-loadings tilt the factors. Their bi-geomin is
/// not least at a perfect bifactor structure, since it also pays for moving specific variance into the general factor.
/// </summary>
internal sealed class BifactorCriterion(ItemPanels loadings, double delta) : RotationCriterion(loadings)
{
    public override bool IsOrthogonal => true;

    public override RotationCriterion Smoothed(double share) =>
        new BifactorCriterion(Loadings, delta + 10 * share * Loadings.MeanSquare);

    public override double Differentiate(int panel, double[] rotated, double[] meanSquares)
    {
        int width = Loadings.Width;
        Span<double> sizes = stackalloc double[Loadings.Factors];
        double total = 0;
        Array.Clear(rotated, 0, width);
        for (int item = 0; item < Loadings.ItemsIn(panel); item++)
        {
            double sum = 0;
            for (int factor = 1, at = width + item; factor < sizes.Length; factor++, at += width)
                sum += sizes[factor] = Math.Log(1 + rotated[at] * rotated[at] / delta);
            for (int factor = 1, at = width + item; factor < sizes.Length; factor++, at += width)
            {
                total += sizes[factor] * (sum - sizes[factor]) / 2;
                rotated[at] *= 2 * (sum - sizes[factor]) / (rotated[at] * rotated[at] + delta);
            }
        }

        return total;
    }
}
