using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// The loops of <see cref="StripMath{TLanes}"/>. Each keeps up to twelve independent sums in registers, which two
/// multipliers need to stay busy, and finds its cells at constant distances from a pointer.
/// </summary>
internal static unsafe class StripLoops<TLanes, TShared>
    where TLanes : unmanaged, ILanes<TLanes>
    where TShared : struct, IChoice
{
    private const int MostSums = 12;

    /// <summary>Floats from one column to the next.</summary>
    private static nint Step
    {
        [MethodImpl(AggressiveInlining)]
        get => TShared.Yes ? 1 : TLanes.Count;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Multiply(in Strip strip, int columns, TLanes* own, TLanes* products)
    {
        if (strip.Stride == 4 * Step)
            Multiply<Count4>(strip, columns, own, products);
        else if (strip.Stride == 8 * Step)
            Multiply<Count8>(strip, columns, own, products);
        else if (strip.Stride == 12 * Step)
            Multiply<Count12>(strip, columns, own, products);
        else if (strip.Stride == 16 * Step)
            Multiply<Count16>(strip, columns, own, products);
        else
            Multiply<Count0>(strip, columns, own, products);
    }

    [MethodImpl(AggressiveInlining)]
    public static void AddWeighted(in Strip strip, int columns, TLanes* weights, TLanes* sums) =>
        Add<Without>(strip, columns, weights, sums);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void AddGram(in Strip strip, int columns, TLanes* weights, TLanes* triangle)
    {
        for (int length = 1; length <= columns; triangle += length++)
            Add<With>(strip, length, weights, triangle);
    }

    /// <summary>If scaled, each weight is multiplied by its slot's cell in the last column.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Add<TScaled>(in Strip strip, int columns, TLanes* weights, TLanes* sums)
        where TScaled : struct, IChoice
    {
        for (int first = 0; first < columns; first += MostSums, sums += MostSums)
        {
            float* cell = strip.Rows + first * Step;
            nint last = (columns - 1 - first) * Step;
            switch (columns - first)
            {
                case 1: Add<Count1, Count4, TScaled>(strip, cell, last, weights, sums); break;
                case 2: Add<Count2, Count4, TScaled>(strip, cell, last, weights, sums); break;
                case 3: Add<Count3, Count2, TScaled>(strip, cell, last, weights, sums); break;
                case 4: Add<Count4, Count2, TScaled>(strip, cell, last, weights, sums); break;
                case 5: Add<Count5, Count2, TScaled>(strip, cell, last, weights, sums); break;
                case 6: Add<Count6, Count1, TScaled>(strip, cell, last, weights, sums); break;
                case 7: Add<Count7, Count1, TScaled>(strip, cell, last, weights, sums); break;
                case 8: Add<Count8, Count1, TScaled>(strip, cell, last, weights, sums); break;
                case 9: Add<Count9, Count1, TScaled>(strip, cell, last, weights, sums); break;
                case 10: Add<Count10, Count1, TScaled>(strip, cell, last, weights, sums); break;
                case 11: Add<Count11, Count1, TScaled>(strip, cell, last, weights, sums); break;
                default: Add<Count12, Count1, TScaled>(strip, cell, last, weights, sums); break;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TLanes Read(float* cell, nint offset) => TShared.Yes ? cell[offset] : *(TLanes*)(cell + offset);

    [MethodImpl(AggressiveInlining)]
    private static void Accumulate(ref TLanes sum, TLanes weight, float* cell, nint offset)
    {
        if (TShared.Yes)
            TLanes.AddScalar(ref sum, weight, cell, offset);
        else
            TLanes.AddVector(ref sum, weight, cell, offset);
    }

    /// <summary>Eight slots at a time, then the last four. A stride of no columns stands for the strip's own.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Multiply<TStride>(in Strip strip, int columns, TLanes* own, TLanes* products)
        where TStride : struct, ICount
    {
        nint stride = TStride.Value > 0 ? TStride.Value * Step : strip.Stride;
        float* row = strip.Rows;
        TLanes* ownEnd = own + columns, end = products + strip.Slots;
        for (; products + 8 <= end; products += 8, row += 8 * stride)
            Multiply<With>(row, stride, own, ownEnd, products);
        if (products < end)
            Multiply<Without>(row, stride, own, ownEnd, products);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Multiply<TEight>(float* cell, nint stride, TLanes* own, TLanes* ownEnd, TLanes* products)
        where TEight : struct, IChoice
    {
        TLanes a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        for (; own < ownEnd; own++, cell += Step)
        {
            TLanes value = *own;
            Accumulate(ref a, value, cell, 0);
            Accumulate(ref b, value, cell, stride);
            Accumulate(ref c, value, cell, 2 * stride);
            Accumulate(ref d, value, cell, 3 * stride);
            if (!TEight.Yes)
                continue;
            Accumulate(ref e, value, cell, 4 * stride);
            Accumulate(ref f, value, cell, 5 * stride);
            Accumulate(ref g, value, cell, 6 * stride);
            Accumulate(ref h, value, cell, 7 * stride);
        }
        products[0] = a;
        products[1] = b;
        products[2] = c;
        products[3] = d;
        if (!TEight.Yes)
            return;
        products[4] = e;
        products[5] = f;
        products[6] = g;
        products[7] = h;
    }

    /// <summary>One sum for each column and each of the slots that are taken together.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Add<TColumns, TSlots, TScaled>(
        in Strip strip, float* row, nint last, TLanes* weights, TLanes* sums)
        where TColumns : struct, ICount
        where TSlots : struct, ICount
        where TScaled : struct, IChoice
    {
        (int columns, int used, nint stride) = (TColumns.Value, TColumns.Value * TSlots.Value, strip.Stride);
        TLanes a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default,
            i = default, j = default, k = default, l = default, weight = default;
        float* cell = row - stride;
        for (TLanes* end = weights + strip.Slots; weights < end; weights += TSlots.Value)
        {
            Take<TScaled>(ref a, 0, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref b, 1, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref c, 2, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref d, 3, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref e, 4, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref f, 5, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref g, 6, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref h, 7, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref i, 8, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref j, 9, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref k, 10, columns, used, ref weight, weights, ref cell, stride, last);
            Take<TScaled>(ref l, 11, columns, used, ref weight, weights, ref cell, stride, last);
        }
        Give(a, 0, columns, used, sums);
        Give(b, 1, columns, used, sums);
        Give(c, 2, columns, used, sums);
        Give(d, 3, columns, used, sums);
        Give(e, 4, columns, used, sums);
        Give(f, 5, columns, used, sums);
        Give(g, 6, columns, used, sums);
        Give(h, 7, columns, used, sums);
        Give(i, 8, columns, used, sums);
        Give(j, 9, columns, used, sums);
        Give(k, 10, columns, used, sums);
        Give(l, 11, columns, used, sums);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Take<TScaled>(
        ref TLanes sum, int index, int columns, int used, ref TLanes weight, TLanes* weights, ref float* cell,
        nint stride, nint last)
        where TScaled : struct, IChoice
    {
        if (index >= used)
            return;
        if (index % columns == 0)
        {
            cell += stride;
            weight = TScaled.Yes ? Read(cell, last) * weights[index / columns] : weights[index / columns];
        }
        Accumulate(ref sum, weight, cell, index % columns * Step);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Give(TLanes sum, int index, int columns, int used, TLanes* sums)
    {
        if (index < used)
            sums[index % columns] += sum;
    }
}
