using System.Diagnostics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>Makes a <see cref="Strip"/> from rows of a table.</summary>
internal static unsafe class StripGather<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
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
        Debug.Assert(width % 4 == 0, "Transposing takes whole groups.");
        Debug.Assert((uint)firstRow <= (uint)source.Rows);

        // The offsets pass through the categories' memory well before they are read, so those reads do not wait on the
        // store.
        TLanes* end = categories + slots;
        for (TLanes* entry = (TLanes*)entries, offsets = categories; offsets < end; entry++, offsets++)
            TLanes.RowOffsets((uint*)entry, Entry.ValueBits, (uint)stride, (uint*)offsets);
        TransposeAll(table, categories, end, width, rows);
        for (TLanes* category = categories; category < end; category++, entries += TLanes.Count)
        {
            TLanes value = TLanes.BitField(entries, 0, Entry.Filler);
            *category = TLanes.IfEqual(value, Entry.Filler, -1f, value);
        }
        return new Strip((float*)rows, width * TLanes.Count, slots, isShared: false);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Transpose(float* table, uint* offsets, int count, TLanes* columns) =>
        TLanes.Transpose(table, offsets, count, columns);

    /// <summary>Apart, so that a slot's offsets have the registers to themselves.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void TransposeAll(float* table, TLanes* offsets, TLanes* end, nint width, TLanes* columns)
    {
        for (; offsets < end; offsets++, columns += width)
            TLanes.Transpose(table, (uint*)offsets, width, columns);
    }
}
