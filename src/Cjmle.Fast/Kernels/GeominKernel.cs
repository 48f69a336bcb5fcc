using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>The geomin criterion of some loadings A in single precision. Immutable, so workers share it.</summary>
internal abstract class GeominKernel
{
    /// <summary>
    /// In this range of δ and of the loadings' mean square, four factors' terms multiply within float32.
    /// </summary>
    public const double Least = 1e-6, Most = 1e3;

    /// <summary>
    /// Returns the criterion of A W, and sets the products to G'A, where G holds its derivatives. Both are K rows of
    /// this stride. The room is one worker's.
    /// </summary>
    public abstract double Evaluate(double[] weights, double[] products, int stride, double delta, AlignedBuffer room);
}

/// <summary>An item is a lane, and a vector of items is a slot of a <see cref="Strip"/>.</summary>
internal sealed unsafe class GeominKernel<TLanes> : GeominKernel
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int Run = 16;

    private readonly Scratch scratch = new();
    private readonly Strip loadings;
    private readonly int factors;

    /// <summary>1 for an item, and 0 beyond the last.</summary>
    private readonly TLanes* present;

    public GeominKernel(Matrix matrix)
    {
        factors = matrix.Columns;
        int slots = FloatTable.RoundUp((matrix.Rows + TLanes.Count - 1) / TLanes.Count, 4),
            stride = FloatTable.RoundUp(factors, 4) * TLanes.Count;
        loadings = new Strip(scratch.Take<float>((long)slots * stride), stride, slots, isShared: false);
        present = scratch.Take<TLanes>(slots);
        for (int item = 0; item < matrix.Rows; item++)
        {
            float* cells = loadings.Rows + item / TLanes.Count * loadings.Stride + item % TLanes.Count;
            for (int factor = 0; factor < factors; factor++)
                cells[factor * TLanes.Count] = (float)matrix.Values[item * factors + factor];
            ((float*)present)[item] = 1;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override double Evaluate(double[] weights, double[] products, int stride, double delta, AlignedBuffer room)
    {
        int size = factors;
        TLanes* columns = room.Reserve<TLanes>(2 * size * size + (size + 1) * Run);
        TLanes* sums = columns + size * size, rotated = sums + size * size;
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
            {
                columns[column * size + row] = (float)weights[row * stride + column];
                sums[row * size + column] = 0f;
            }
        }

        double value = 0;
        for (int first = 0; first < loadings.Slots; first += Run)
        {
            Strip part = loadings.Slice(first, Run);
            for (int factor = 0; factor < size; factor++)
                StripMath<TLanes>.Multiply(part, size, columns + factor * size, rotated + factor * Run);
            value += Differentiate(rotated, present + first, part.Slots, (float)delta);
            for (int factor = 0; factor < size; factor++)
                StripMath<TLanes>.AddWeighted(part, size, rotated + factor * Run, sums + factor * size);
        }

        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
                products[row * stride + column] = TLanes.Sum(sums[row * size + column]);
        }
        GC.KeepAlive(this);
        return value;
    }

    /// <summary>Replaces K runs of loadings by the derivatives in them. One more run is for the items' terms.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private float Differentiate(TLanes* rotated, TLanes* counted, int slots, float delta)
    {
        TLanes* means = rotated + factors * Run;
        TLanes floor = delta, share = 1f / factors, total = 0f;
        for (int slot = 0; slot < slots; slot++)
        {
            TLanes product = 1f, exponents = 0f;
            TLanes* cell = rotated + slot;
            for (int factor = 1; cell < means; factor++, cell += Run)
            {
                product *= TLanes.MultiplyAdd(*cell, *cell, floor);
                if ((factor & 3) != 0)
                    continue;
                product = TLanes.SplitExponent(product, out TLanes exponent);
                exponents += exponent;
            }
            means[slot] = TLanes.MultiplyAdd(exponents, 0.693147181f, LaneMath<TLanes>.Log(product)) * share;
        }
        for (int slot = 0; slot < slots; slot++)
            total += means[slot] = LaneMath<TLanes>.Exp(means[slot]) * counted[slot];
        for (int slot = 0; slot < slots; slot++)
        {
            TLanes weight = means[slot] * (share + share);
            for (TLanes* cell = rotated + slot; cell < means; cell += Run)
                *cell = weight * *cell / TLanes.MultiplyAdd(*cell, *cell, floor);
        }
        return TLanes.Sum(total);
    }
}
