using System.Runtime.CompilerServices;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Summed over items, the gradient in a shift or a linear map of the factors must equal what the people's posterior
/// moments say (Stein's identity). Nodes break that a little, and the two sides err in opposite directions. Blending
/// them by their precision cancels most of the error, and leaves no gradient along rotations, where a fit would drift.
/// </summary>
internal static class MomentCorrection
{
    /// <summary>Spreads the correction over the items by their information about a shift.</summary>
    public static void Apply(
        ItemView view, PosteriorSums sums, PersonPriors? priors, double[] information, FitData data)
    {
        int factors = sums.Means.Length;
        double people = data.Mass;
        (Matrix spread, Matrix byItems, double[] shiftGap) = Products(view, information, factors);
        Matrix byMoments = priors is null ? Moments(sums, shiftGap) : Moments(sums.Groups!, priors.Model, shiftGap);
        for (int factor = 0; factor < factors; factor++)
            byMoments[factor, factor] -= people;

        // Along the principal axes of the information, each row is blended by itself.
        (double[] sizes, Matrix axes) = SymmetricEigen.Decompose(spread);
        Matrix back = axes.Transposed(), linear = new(factors, factors);
        (byItems, byMoments) = (back.Times(byItems).Times(axes), back.Times(byMoments).Times(axes));
        double[] shift = back.Times(shiftGap);
        double Step(int row, int column) => (byMoments[row, column] - byItems[row, column]) / (sizes[row] + people);
        double Excess(int row, int column) =>
            byItems[row, column] + sizes[row] * Step(row, column) - byMoments[row, column];
        for (int row = 0; row < factors; row++)
        {
            shift[row] /= sizes[row] + people;
            for (int column = 0; column < factors; column++)
            {
                linear[row, column] = Step(row, column)
                    + (Excess(column, row) - Excess(row, column)) / (sizes[row] + sizes[column] + 1e-9 * people);
            }
        }

        Spread(view, information, axes.Times(linear).Times(back), axes.Times(shift), data);
    }

    /// <summary>Returns Σ E[z z'], and adds Σ E[z].</summary>
    private static Matrix Moments(PosteriorSums sums, double[] first)
    {
        MatrixMath.AddScaled(first, 1, sums.Means);
        Matrix second = PassSums.Square(sums.MeanProducts, first.Length);
        MatrixMath.AddScaled(second.Values, 1, PassSums.Square(sums.Covariances, first.Length).Values);
        return second;
    }

    /// <summary>The same where priors differ: the first z is then precision × (z − the prior's mean).</summary>
    private static Matrix Moments(GroupSums sums, PopulationModel model, double[] first)
    {
        var second = new Matrix(first.Length, first.Length);
        void AddProduct(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
        {
            for (int row = 0; row < left.Length; row++)
                MatrixMath.AddScaled(second.WritableRow(row), left[row], right);
        }

        foreach ((int group, Population population) in model.Groups.Index())
        {
            Matrix precision = population.Covariance.Inverse()!;
            double[] pull = precision.Times(sums.Gaps(group));
            MatrixMath.AddScaled(first, 1, pull);
            MatrixMath.AddScaled(second.Values, 1, precision.Times(sums.Squares(group)).Values);
            AddProduct(pull, population.Mean);
        }
        for (int term = 0; term < model.Coefficients.Rows; term++)
            AddProduct(sums.Pulls(term), model.Coefficients.Row(term));
        return second;
    }

    /// <summary>Σ information × a a', Σ a × (the gradient in a)', and −Σ a × the gradient in a shift.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static (Matrix, Matrix, double[]) Products(ItemView view, double[] information, int factors)
    {
        Matrix spread = new(factors, factors), linear = new(factors, factors);
        double[] shift = new double[factors];
        for (int item = 0; item < information.Length; item++)
        {
            ReadOnlySpan<double> loadings = view.Items.Row(item);
            MatrixMath.AddScaled(shift, -view.Shift(item), loadings);
            for (int factor = 0; factor < factors; factor++)
            {
                MatrixMath.AddScaled(spread.WritableRow(factor), information[item] * loadings[factor], loadings);
                MatrixMath.AddScaled(linear.WritableRow(factor), loadings[factor], view.Gradient.Row(item));
            }
        }

        return (spread, linear, shift);
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Spread(ItemView view, double[] information, Matrix linear, double[] shift, FitData data)
    {
        for (int item = 0; item < information.Length; item++)
        {
            ReadOnlySpan<double> loadings = view.Items.Row(item);
            Span<double> gradient = view.Gradient.WritableRow(item), intercepts = view.Intercepts(gradient, item);
            for (int row = 0; row < shift.Length; row++)
                MatrixMath.AddScaled(gradient[..shift.Length], information[item] * loadings[row], linear.Row(row));

            // An intercept beside a rare category has little information, and takes little.
            double total = 0, amount = information[item] * MatrixMath.Dot(shift, loadings);
            for (int step = 0; step < intercepts.Length; step++)
                total += Share(step);
            for (int step = 0; step < intercepts.Length; step++)
                intercepts[step] += amount * Share(step) / total;

            double Share(int step) => 1 + Math.Min(data.Count(item, step), data.Count(item, step + 1));
        }
    }
}
