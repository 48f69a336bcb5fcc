using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>A function of the rotated loadings to minimise. Immutable, so workers share it.</summary>
internal abstract class RotationCriterion(ItemPanels loadings)
{
    public ItemPanels Loadings { get; } = loadings;

    /// <summary>Whether the factors must stay uncorrelated.</summary>
    public virtual bool IsOrthogonal => false;

    /// <summary>Whether <see cref="EvaluateRoughly"/> takes the place of <see cref="Differentiate"/>.</summary>
    public virtual bool IsRough => false;

    /// <summary>
    /// For a criterion with many local minima, a smoother relative that leads towards the deep ones; otherwise null.
    /// Detail finer than this share of the mean squared loading is blurred.
    /// </summary>
    public virtual RotationCriterion? Smoothed(double share) => null;

    /// <summary>The same in single precision, where a large problem gains by it; otherwise this.</summary>
    public virtual RotationCriterion Rough(Matrix loadings) => this;

    /// <inheritdoc cref="Kernels.GeominKernel.Evaluate"/>
    public virtual double EvaluateRoughly(double[] weights, double[] products, AlignedBuffer room) =>
        throw new NotSupportedException();

    /// <summary>
    /// Returns one panel's share of the criterion, and replaces each rotated loading by the derivative in it.
    /// </summary>
    /// <param name="panel">Which panel.</param>
    /// <param name="rotated">Factors × the panels' width; zero beyond the last item.</param>
    /// <param name="meanSquares">
    /// For an orthogonal criterion, each factor's mean squared loading over all items.
    /// </param>
    public abstract double Differentiate(int panel, double[] rotated, double[] meanSquares);
}

/// <summary>Σ_j Σ_{k ≠ l} L_jk² L_jl² / 4.</summary>
internal sealed class ObliminCriterion(ItemPanels loadings) : RotationCriterion(loadings)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Differentiate(int panel, double[] rotated, double[] meanSquares)
    {
        int width = Loadings.Width, end = Loadings.Factors * width;
        Vector<double> total = Vector<double>.Zero;
        for (int item = 0; item < width; item += Vector<double>.Count)
        {
            Vector<double> squares = Vector<double>.Zero;
            for (int at = item; at < end; at += width)
                squares += new Vector<double>(rotated, at) * new Vector<double>(rotated, at);
            for (int at = item; at < end; at += width)
            {
                Vector<double> loading = new(rotated, at), slope = loading * (squares - loading * loading);
                total += loading * slope;
                slope.CopyTo(rotated, at);
            }
        }
        return Vector.Sum(total) / 4;
    }
}

/// <summary>−Σ_jk (L_jk² − mean_j L_jk²)² / 4.</summary>
internal sealed class VarimaxCriterion(ItemPanels loadings) : RotationCriterion(loadings)
{
    public override bool IsOrthogonal => true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Differentiate(int panel, double[] rotated, double[] meanSquares)
    {
        int width = Loadings.Width;
        Vector<double> total = Vector<double>.Zero;
        for (int factor = 0; factor < Loadings.Factors; factor++)
        {
            var mean = new Vector<double>(meanSquares[factor]);
            for (int at = factor * width; at < (factor + 1) * width; at += Vector<double>.Count)
            {
                Vector<double> loading = new(rotated, at), slope = loading * (mean - loading * loading);
                total += loading * slope;
                slope.CopyTo(rotated, at);
            }
        }
        return Vector.Sum(total) / 4;
    }
}
