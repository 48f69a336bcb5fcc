using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Σ_j exp(mean_k ln(L_jk² + δ)), with one logarithm and one exponential for each item.</summary>
internal sealed class GeominCriterion(ItemPanels loadings, double delta, GeominKernel? kernel = null)
    : RotationCriterion(loadings)
{
    /// <summary>In items × K². A smaller problem is over in a few milliseconds anyway.</summary>
    private const double RoughFrom = 15_000;

    private const int MantissaBits = 52, ExponentBias = 1023;
    private const double Ln2 = 0.693147180559945309, Sqrt2 = 1.41421356237309505;

    // Adding an integer to this number leaves it in the low bits, and subtracting gets it back.
    private const double IntegerShift = 1.5 * (1L << MantissaBits);

    /// <summary>ln m = 2 artanh z = Σ 2 z^(2n + 1) / (2n + 1), where z = (m − 1) / (m + 1).</summary>
    private static ReadOnlySpan<double> LogTerms =>
        [2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2];

    private static ReadOnlySpan<double> ExpTerms =>
    [
        1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120,
        1.0 / 24, 1.0 / 6, 0.5, 1, 1,
    ];

    public override bool IsRough => kernel is not null;

    public override RotationCriterion Smoothed(double share) =>
        new GeominCriterion(Loadings, delta + share * Loadings.MeanSquare, kernel);

    public override RotationCriterion Rough(Matrix loadings) =>
        (double)loadings.Values.Length * loadings.Columns >= RoughFrom
        && delta >= GeominKernel.Least && delta + Loadings.MeanSquare <= GeominKernel.Most
            ? new GeominCriterion(Loadings, delta, KernelSet.Current.CreateGeomin(loadings))
            : this;

    public override double EvaluateRoughly(double[] weights, double[] products, AlignedBuffer room) =>
        kernel!.Evaluate(weights, products, Loadings.Stride, delta, room);

    public override double Differentiate(int panel, double[] rotated, double[] meanSquares) =>
        Differentiate(rotated, Loadings.Factors, Loadings.Width, Loadings.ItemsIn(panel), delta);

    /// <summary>
    /// Three short loops in place of one let the processor overlap their long chains of dependent steps.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe double Differentiate(double[] rotated, int factors, int width, int items, double delta)
    {
        double* means = stackalloc double[width];
        Vector<double> floor = new(delta), one = Vector<double>.One, shift = new(IntegerShift);
        fixed (double* loadings = rotated)
        {
            double* end = loadings + factors * width;
            for (int item = 0; item < width; item += Vector<double>.Count)
            {
                // The product's exponent is kept apart, so that no K or δ makes it overflow.
                Vector<double> product = one;
                Vector<long> exponent = Vector.AsVectorInt64(shift) - new Vector<long>(factors * ExponentBias);
                for (double* at = loadings + item; at < end; at += width)
                {
                    Vector<long> bits = Vector.AsVectorInt64(
                        product * Vector.MultiplyAddEstimate(Vector.Load(at), Vector.Load(at), floor));
                    exponent += bits >>> MantissaBits;
                    product = Vector.AsVectorDouble(bits & new Vector<long>((1L << MantissaBits) - 1)) | one;
                }
                Vector<double> z = (product - new Vector<double>(Sqrt2)) / (product + new Vector<double>(Sqrt2));
                Vector<double> log2 = Vector.AsVectorDouble(exponent) - shift + new Vector<double>(0.5)
                    + z * Polynomial(LogTerms, z * z) * (1 / Ln2);
                (log2 * (1.0 / factors)).Store(means + item);
            }
            for (int item = 0; item < width; item += Vector<double>.Count)
            {
                Vector<double> log2 = Vector.Load(means + item), rounded = log2 + shift;
                Vector<double> fraction = Polynomial(ExpTerms, (log2 - (rounded - shift)) * Ln2);
                Vector.AsVectorDouble(Vector.AsVectorInt64(fraction) + (Vector.AsVectorInt64(rounded) << MantissaBits))
                    .Store(means + item);
            }
            for (int item = items; item < width; item++)
                means[item] = 0;

            Vector<double> total = Vector<double>.Zero;
            for (int item = 0; item < width; item += Vector<double>.Count)
            {
                total += Vector.Load(means + item);
                Vector<double> weight = Vector.Load(means + item) * (2.0 / factors);
                for (double* at = loadings + item; at < end; at += width)
                {
                    (weight * Vector.Load(at) / Vector.MultiplyAddEstimate(Vector.Load(at), Vector.Load(at), floor))
                        .Store(at);
                }
            }
            return Vector.Sum(total);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Polynomial(ReadOnlySpan<double> highestFirst, Vector<double> x)
    {
        Vector<double> sum = Vector<double>.Zero;
        foreach (double term in highestFirst)
            sum = Vector.MultiplyAddEstimate(sum, x, new Vector<double>(term));
        return sum;
    }
}
