using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>Refuses a covariate whose effect cannot be told from those of the groups and of the others.</summary>
internal static class CovariateCheck
{
    /// <summary>The share of a sum of squares that rounding can leave, and the share that data must.</summary>
    private const double Rounding = 1e-13, LeastOwnShare = 1e-7;

    /// <summary>Takes the sums of <see cref="Background"/>.</summary>
    public static void Check(PersonCoding coding, Matrix products, Matrix scatter, Matrix byGroup)
    {
        Matrix left = scatter.Copy();
        double Total(int column) => Enumerable.Range(0, byGroup.Rows).Sum(group => byGroup[group, column]);
        for (int term = 0; term < left.Rows; term++)
        {
            double noise = Rounding * Math.Sqrt(Total(0)) * products[term, term];
            string? fault =
                products[term, term] - Math.Pow(Total(3 + term), 2) / Total(1) <= noise
                    ? "is constant among those who answered"
                : scatter[term, term] <= noise ? $"is constant within each group of '{coding.GroupColumn}'"
                : left[term, term] <= LeastOwnShare * scatter[term, term] ? $"is collinear with {Others(term)}"
                : null;
            if (fault is not null)
            {
                throw new InvalidInputException(
                    $"Covariate '{coding.Terms[term]}' {fault}, so its effect cannot be estimated. Leave it out.");
            }
            // Gauss–Jordan elimination, which leaves each later term's regression on the earlier ones.
            for (int other = 0; other < left.Rows; other++)
            {
                if (other != term)
                {
                    MatrixMath.AddScaled(
                        left.WritableRow(other), -left[other, term] / left[term, term], left.Row(term));
                }
            }
        }

        string Others(int term) => string.Join(", ", Enumerable.Range(0, term)
            .Where(other => Math.Pow(
                left[other, term] / left[other, other], 2) * scatter[other, other] > 1e-6 * scatter[term, term])
            .Take(8).Select(other => $"'{coding.Terms[other]}'"));
    }
}
