using System.Diagnostics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// The products with a <see cref="Strip"/>. They take four slots at a time, so one load serves four multiplications at
/// any K.
/// </summary>
internal static unsafe class StripMath<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>products[slot] = Σ_column own[column] × strip[slot, column].</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Multiply(in Strip strip, int columns, TLanes* own, TLanes* products)
    {
        if (strip.IsShared)
            Multiply<With>(strip, columns, own, products);
        else
            Multiply<Without>(strip, columns, own, products);
    }

    /// <summary>sums[column] += Σ_slot weights[slot] × strip[slot, column].</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddWeighted(in Strip strip, int columns, TLanes* weights, TLanes* sums)
    {
        if (strip.IsShared)
            AddWeighted<With>(strip, columns, weights, sums);
        else
            AddWeighted<Without>(strip, columns, weights, sums);
    }

    /// <summary>Adds Σ_slot weights[slot] × strip[slot]' strip[slot] to a lower triangle packed row by row.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddGram(in Strip strip, int columns, TLanes* weights, TLanes* triangle)
    {
        if (strip.IsShared)
            AddGram<With>(strip, columns, weights, triangle);
        else
            AddGram<Without>(strip, columns, weights, triangle);
    }

    /// <summary>
    /// Transposes the table rows that the entries index, counted from the first row, into a strip, and unpacks their
    /// categories.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static Strip Gather(
        FloatTable source, int firstRow, uint* entries, int slots, TLanes* rows, TLanes* categories)
    {
        float* table = source.Start + (long)firstRow * source.Stride;
        (int stride, int width) = (source.Stride, source.Width);
        Debug.Assert(slots % Layout.SlotMultiple == 0 && width % 4 == 0, "Transposing takes whole groups.");
        Debug.Assert((uint)firstRow <= (uint)source.Rows);

        // The offsets pass through the categories' memory well before they are read, so those reads do not wait on the
        // store.
        for (int slot = 0; slot < slots; slot++)
            TLanes.RowOffsets(entries + slot * TLanes.Count, Entry.ValueBits, (uint)stride, (uint*)(categories + slot));
        TLanes* target = rows;
        for (TLanes* category = categories, end = category + slots;
            category < end;
            category++, entries += TLanes.Count, target += width)
        {
            TLanes.Transpose(table, (uint*)category, width, target);
            TLanes value = TLanes.BitField(entries, 0, Entry.Filler);
            *category = TLanes.IfEqual(value, Entry.Filler, -1f, value);
        }
        return new Strip((float*)rows, width * TLanes.Count, slots, isShared: false);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Transpose(float* table, uint* offsets, int count, TLanes* columns) =>
        TLanes.Transpose(table, offsets, count, columns);

    [MethodImpl(AggressiveInlining)]
    private static TLanes Read<TShared>(float* cell)
        where TShared : struct, IChoice => TShared.Yes ? *cell : *(TLanes*)cell;

    [MethodImpl(AggressiveInlining)]
    private static nint Step<TShared>()
        where TShared : struct, IChoice => TShared.Yes ? 1 : TLanes.Count;

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Multiply<TShared>(in Strip strip, int columns, TLanes* own, TLanes* products)
        where TShared : struct, IChoice
    {
        nint one = strip.Stride, two = 2 * one, three = 3 * one;
        TLanes* ownEnd = own + columns;
        for (float* row = strip.Rows, end = row + strip.Slots * one; row < end; row += 4 * one, products += 4)
        {
            TLanes first = 0f, second = 0f, third = 0f, fourth = 0f;
            float* cell = row;
            for (TLanes* factor = own; factor < ownEnd; factor++, cell += Step<TShared>())
            {
                TLanes value = *factor;
                first = TLanes.MultiplyAdd(value, Read<TShared>(cell), first);
                second = TLanes.MultiplyAdd(value, Read<TShared>(cell + one), second);
                third = TLanes.MultiplyAdd(value, Read<TShared>(cell + two), third);
                fourth = TLanes.MultiplyAdd(value, Read<TShared>(cell + three), fourth);
            }
            products[0] = first;
            products[1] = second;
            products[2] = third;
            products[3] = fourth;
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void AddWeighted<TShared>(in Strip strip, int columns, TLanes* weights, TLanes* sums)
        where TShared : struct, IChoice
    {
        nint stride = strip.Stride;
        for (float* row = strip.Rows, end = row + strip.Slots * stride; row < end; row += 4 * stride, weights += 4)
            AddFour<TShared>(row, stride, weights[0], weights[1], weights[2], weights[3], sums, sums + columns);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void AddGram<TShared>(in Strip strip, int columns, TLanes* weights, TLanes* triangle)
        where TShared : struct, IChoice
    {
        nint stride = strip.Stride;
        for (float* row = strip.Rows, end = row + strip.Slots * stride; row < end; row += 4 * stride, weights += 4)
        {
            TLanes* sums = triangle;
            float* cell = row;
            for (nint length = 1; length <= columns; sums += length++, cell += Step<TShared>())
            {
                TLanes first = weights[0] * Read<TShared>(cell), second = weights[1] * Read<TShared>(cell + stride);
                TLanes third = weights[2] * Read<TShared>(cell + 2 * stride),
                    fourth = weights[3] * Read<TShared>(cell + 3 * stride);
                AddFour<TShared>(row, stride, first, second, third, fourth, sums, sums + length);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddFour<TShared>(
        float* cell, nint one, TLanes first, TLanes second, TLanes third, TLanes fourth, TLanes* sum, TLanes* end)
        where TShared : struct, IChoice
    {
        for (nint two = 2 * one, three = 3 * one; sum < end; sum++, cell += Step<TShared>())
        {
            TLanes front = TLanes.MultiplyAdd(
                second, Read<TShared>(cell + one), TLanes.MultiplyAdd(first, Read<TShared>(cell), *sum));
            *sum = TLanes.MultiplyAdd(
                fourth, Read<TShared>(cell + three), TLanes.MultiplyAdd(third, Read<TShared>(cell + two), front));
        }
    }
}
