using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>The products with a <see cref="Strip"/>.</summary>
internal static unsafe class StripMath<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>products[slot] = Σ_column own[column] × strip[slot, column], over at least one column.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Multiply(in Strip strip, int columns, TLanes* own, TLanes* products)
    {
        if (strip.IsShared)
            StripLoops<TLanes, With>.Multiply(strip, columns, own, products);
        else
            StripLoops<TLanes, Without>.Multiply(strip, columns, own, products);
    }

    /// <summary>sums[column] += Σ_slot weights[slot] × strip[slot, column].</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddWeighted(in Strip strip, int columns, TLanes* weights, TLanes* sums)
    {
        if (strip.IsShared)
            StripLoops<TLanes, With>.AddWeighted(strip, columns, weights, sums);
        else
            StripLoops<TLanes, Without>.AddWeighted(strip, columns, weights, sums);
    }

    /// <summary>Adds Σ_slot weights[slot] × strip[slot]' strip[slot] to a lower triangle packed row by row.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddGram(in Strip strip, int columns, TLanes* weights, TLanes* triangle)
    {
        if (strip.IsShared)
            StripLoops<TLanes, With>.AddGram(strip, columns, weights, triangle);
        else
            StripLoops<TLanes, Without>.AddGram(strip, columns, weights, triangle);
    }
}
