using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// A criterion as a function of the axes S = T', whose rows have unit length and give L = A S⁻¹. Matrices are
/// K rows of <see cref="ItemPanels.Stride"/>. Holds one worker's scratch, and allocates nothing once made.
/// </summary>
internal sealed class RotationObjective
{
    /// <summary>A norm of S⁻¹ beyond this means that factors have merged.</summary>
    private const double LargestInverse = 1e4;

    private readonly int factors, stride;
    private readonly double[] inverse, first, second, augmented, rotated, meanSquares, gram;
    private readonly AlignedBuffer room = new();

    public RotationObjective(RotationCriterion criterion)
    {
        ItemPanels panels = criterion.Loadings;
        (Criterion, factors, stride) = (criterion, panels.Factors, panels.Stride);
        inverse = new double[stride * stride];
        first = new double[stride * stride];
        second = new double[stride * stride];
        gram = new double[stride * stride];
        augmented = new double[2 * factors * stride];
        rotated = new double[stride * panels.Width];
        meanSquares = new double[factors];
        for (int panel = 0; criterion.IsOrthogonal && panel < panels.Count; panel++)
        {
            PaddedMath.AddProduct(
                gram, panels.ByItem[panel], 1, stride, panels.ByItem[panel], factors, panels.Width, stride);
        }
    }

    /// <summary>May be exchanged for a smoothed or rough form of itself.</summary>
    public RotationCriterion Criterion { get; set; }

    /// <summary>
    /// The criterion, and its gradient projected on the allowed changes of the axes. Infinite where they are singular.
    /// </summary>
    public double Evaluate(double[] axes, double[] gradient)
    {
        if (!TryInvert(axes))
            return double.PositiveInfinity;
        ItemPanels panels = Criterion.Loadings;
        if (Criterion.IsOrthogonal)
        {
            Multiply(first, inverse, 1, stride, gram, stride);
            for (int factor = 0, row = 0; factor < factors; factor++, row += stride)
                meanSquares[factor] = PaddedMath.Dot(first, row, axes, row, stride) / panels.Items;
        }

        Array.Clear(first);
        double value = Criterion.IsRough ? Criterion.EvaluateRoughly(inverse, first, room) : 0;
        for (int panel = 0, width = panels.Width; !Criterion.IsRough && panel < panels.Count; panel++)
        {
            Multiply(rotated, inverse, 1, stride, panels.ByFactor[panel], width);
            value += Criterion.Differentiate(panel, rotated, meanSquares);
            PaddedMath.AddProduct(first, rotated, width, 1, panels.ByItem[panel], factors, width, stride);
        }

        // With G the derivatives in L, the gradient in S is −(S⁻¹ G'A S⁻¹)'.
        Multiply(second, first, stride, 1, inverse, stride);
        Multiply(first, inverse, stride, 1, second, stride);
        NegateTransposed(gradient, first, factors, stride);
        Project(axes, gradient);
        return value;
    }

    /// <summary>Returns moved axes to unit length, and to right angles if asked.</summary>
    public void Normalize(double[] axes, bool orthogonal)
    {
        for (int row = 0; row < factors * stride; row += stride)
        {
            for (int earlier = 0; orthogonal && earlier < row; earlier += stride)
            {
                PaddedMath.Blend(
                    1, axes, row, -PaddedMath.Dot(axes, row, axes, earlier, stride), axes, earlier, stride);
            }
            PaddedMath.Blend(
                1 / Math.Sqrt(PaddedMath.Dot(axes, row, axes, row, stride)), axes, row, 0, axes, row, stride);
        }
    }

    /// <summary>
    /// Removes from a change of the axes the part that would alter their lengths (and angles, if those are fixed).
    /// </summary>
    private void Project(double[] axes, double[] change)
    {
        int length = factors * stride;
        if (!Criterion.IsOrthogonal)
        {
            for (int row = 0; row < length; row += stride)
                PaddedMath.Blend(1, change, row, -PaddedMath.Dot(change, row, axes, row, stride), axes, row, stride);
            return;
        }
        // (G − S G' S) / 2
        Multiply(first, change, stride, 1, inverse, stride);
        Multiply(second, first, 1, stride, axes, stride);
        PaddedMath.Blend(0.5, change, 0, -0.5, second, 0, length);
    }

    private void Multiply(double[] product, double[] left, int rowStep, int innerStep, double[] right, int width)
    {
        Array.Clear(product);
        PaddedMath.AddProduct(product, left, rowStep, innerStep, right, factors, factors, width);
    }

    private static void NegateTransposed(double[] target, double[] source, int size, int stride)
    {
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
                target[row * stride + column] = -source[column * stride + row];
        }
    }

    /// <summary>Gauss–Jordan elimination on [S | I], with row pivoting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryInvert(double[] axes)
    {
        int width = 2 * stride, end = factors * width;
        double[] work = augmented;
        Array.Clear(work);
        for (int row = 0; row < factors; row++)
        {
            Array.Copy(axes, row * stride, work, row * width, stride);
            work[row * width + stride + row] = 1;
        }
        for (int column = 0, own = 0; column < factors; column++, own += width)
        {
            int best = own;
            for (int row = own + width; row < end; row += width)
                best = Math.Abs(work[row + column]) > Math.Abs(work[best + column]) ? row : best;

            // Adding the pivot row, with the sign that makes the pivot larger, serves as well as swapping it in.
            double sign = work[best + column] * work[own + column] < 0 ? -1 : 1,
                pivot = work[own + column] + sign * work[best + column];
            PaddedMath.Blend(1 / pivot, work, own, sign / pivot, work, best, width);
            for (int row = 0; row < end; row += width)
            {
                if (row != own)
                    PaddedMath.Blend(1, work, row, -work[row + column], work, own, width);
            }
        }
        for (int row = 0; row < factors; row++)
            Array.Copy(work, row * width + stride, inverse, row * stride, stride);
        return PaddedMath.Dot(inverse, 0, inverse, 0, factors * stride) < LargestInverse * LargestInverse;
    }
}
