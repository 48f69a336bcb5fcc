using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Σ (L_jk − target_jk)² over the cells where the target is not NaN.</summary>
internal sealed class TargetCriterion(ItemPanels loadings, Matrix target) : RotationCriterion(loadings)
{
    private readonly ItemPanels goals = new(target);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Differentiate(int panel, double[] rotated, double[] meanSquares)
    {
        double[] wanted = goals.ByFactor[panel];
        Vector<double> total = Vector<double>.Zero;
        for (int at = 0; at < wanted.Length; at += Vector<double>.Count)
        {
            Vector<double> goal = new(wanted, at),
                miss = Vector.AndNot(new Vector<double>(rotated, at) - goal, Vector.IsNaN(goal));
            total += miss * miss;
            (miss + miss).CopyTo(rotated, at);
        }
        return Vector.Sum(total);
    }

    /// <summary>
    /// Axes that fit each column of the target by itself, or null where those are not independent. With many
    /// factors, random starts seldom put every factor in its own column.
    /// </summary>
    public static Matrix? ColumnwiseAxes(Matrix loadings, Matrix target)
    {
        int factors = loadings.Columns;
        var weights = new Matrix(factors, factors);
        for (int factor = 0; factor < factors; factor++)
        {
            var gram = new Matrix(factors, factors);
            Span<double> own = weights.WritableRow(factor);
            for (int item = 0; item < loadings.Rows; item++)
            {
                if (double.IsNaN(target[item, factor]))
                    continue;
                MatrixMath.AddScaled(own, target[item, factor], loadings.Row(item));
                for (int row = 0; row < factors; row++)
                    MatrixMath.AddScaled(gram.WritableRow(row), loadings[item, row], loadings.Row(item));
            }
            if (!own.ContainsAnyExcept(0))
                SymmetricEigen.Decompose(gram).Vectors.Transposed().Row(factors - 1).CopyTo(own);
            else if (Cholesky.TryFactor(gram.Values, factors))
                Cholesky.Solve(gram.Values, own);
        }
        return weights.Transposed().Inverse();
    }

    /// <summary>
    /// A column whose fixed cells are all 0 fits as well either way round: makes its loadings sum to a positive number.
    /// </summary>
    public static void SettleSigns(Matrix axes, Matrix loadings, Matrix target)
    {
        Matrix rotated = loadings.Times(axes.Inverse()!);
        for (int factor = 0; factor < axes.Rows; factor++)
        {
            double agreement = 0, sum = 0;
            for (int item = 0; item < rotated.Rows; item++)
            {
                agreement += double.IsNaN(target[item, factor]) ? 0 : target[item, factor] * rotated[item, factor];
                sum += rotated[item, factor];
            }
            double sign = (agreement == 0 ? sum : agreement) < 0 ? -1 : 1;
            foreach (ref double element in axes.WritableRow(factor))
                element *= sign;
        }
    }
}
