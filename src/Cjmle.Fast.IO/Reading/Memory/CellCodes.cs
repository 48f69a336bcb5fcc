using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Narrows cells of any type to a byte each. Within a column, cells with one code say the same, so that only the first
/// needs to be understood. A small whole number is its own code.
/// </summary>
internal static unsafe class CellCodes
{
    public const sbyte Empty = sbyte.MinValue;

    /// <summary>These stand for many values each: whole numbers from this down, and anything else.</summary>
    public const sbyte Low = -10, Unusual = 127;

    /// <summary>The codes between Empty and Low, which a column may give to its first such values.</summary>
    public const int Spare = Low - Empty - 1;

    private const int Width = 32;

    public static bool IsShared(sbyte code) => code is Low or Unusual;

    /// <summary>Fills <paramref name="codes"/> from the cell <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Narrow(Elements cells, long first, Span<sbyte> codes)
    {
        if (cells.Type == ElementType.Text)
        {
            codes.Fill(Unusual);
            return;
        }
        if (cells.Stride != cells.Size || codes.Length < Width)
        {
            for (int at = 0; at < codes.Length; at++)
                codes[at] = Of(cells, first + at);
            return;
        }
        for (int next = 0; next < codes.Length; next += Width)
        {
            // The last vector overlaps the one before it, so that nothing is read beyond the cells.
            int at = Math.Min(next, codes.Length - Width);
            Of(cells.Type, cells.At(first + at)).StoreUnsafe(ref codes[at]);
        }
    }

    /// <summary>Of a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static sbyte Of(Elements cells, long index)
    {
        long whole = cells.Integer(index);
        return whole != Elements.None ? (sbyte)Math.Clamp(whole, Low, Unusual)
            : cells.IsFloat && !double.IsNaN(cells.Number(index)) ? Unusual
            : Empty;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<sbyte> Of(ElementType type, byte* cells) => type switch
    {
        ElementType.Flag => Vector256.Min(Vector256.Load(cells), Vector256<byte>.One).AsSByte(),
        ElementType.Int8 => Vector256.Max(Vector256.Load((sbyte*)cells), Vector256.Create(Low)),
        ElementType.UInt8 => Vector256.Min(Vector256.Load(cells), Vector256.Create((byte)Unusual)).AsSByte(),
        ElementType.Int16 => Vector256.Narrow(Clamp<short>(cells), Clamp<short>(cells + Width)),
        ElementType.UInt16 => Vector256.Narrow(Cap<ushort>(cells), Cap<ushort>(cells + Width)).AsSByte(),
        _ => Wide(type, cells),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Vector256<sbyte> Wide(ElementType type, byte* cells)
    {
        int* eights = stackalloc int[Width];
        for (int at = 0; at < Width; at += 8)
        {
            (type switch
            {
                ElementType.Int32 => OfNullable((int*)cells + at),
                ElementType.UInt32 => Cap<uint>(cells + 4 * at).AsInt32(),
                ElementType.Float32 => OfFloats((float*)cells + at),
                ElementType.Int64 => Vector256.Narrow(OfNullable((long*)cells + at), OfNullable((long*)cells + at + 4)),
                _ => Vector256.Narrow(OfDoubles((double*)cells + at), OfDoubles((double*)cells + at + 4)),
            }).Store(eights + at);
        }
        return Vector256.Narrow(
            Vector256.Narrow(Vector256.Load(eights), Vector256.Load(eights + 8)),
            Vector256.Narrow(Vector256.Load(eights + 16), Vector256.Load(eights + 24)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<T> Cap<T>(byte* cells)
        where T : unmanaged, IBinaryInteger<T> =>
        Vector256.Min(Vector256.Load((T*)cells), Vector256.Create(T.CreateTruncating(Unusual)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<T> Clamp<T>(byte* cells)
        where T : unmanaged, IBinaryInteger<T> =>
        Vector256.Max(Cap<T>(cells), Vector256.Create(T.CreateTruncating(Low)));

    /// <summary>The type's least value is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<T> OfNullable<T>(T* cells)
        where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T> => Vector256.ConditionalSelect(
            Vector256.Equals(Vector256.Load(cells), Vector256.Create(T.MinValue)),
            Vector256.Create(T.CreateTruncating(Empty)), Clamp<T>((byte*)cells));

    /// <summary>Adding 1.5 × 2²³ rounds a small number, and leaves it in the lowest bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> OfFloats(float* cells)
    {
        Vector256<float> values = Vector256.Load(cells), shift = Vector256.Create(12582912f), sum = values + shift;
        Vector256<float> fits = Vector256.Equals(sum - shift, values)
            & Vector256.GreaterThan(values, Vector256.Create((float)Low))
            & Vector256.LessThan(values, Vector256.Create((float)Unusual));
        return Vector256.ConditionalSelect(
            fits.AsInt32(), sum.AsInt32(), Vector256.Create((int)Unusual) - Vector256.IsNaN(values).AsInt32());
    }

    /// <summary>As <see cref="OfFloats"/>. In the lowest byte, one more than Unusual is Empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> OfDoubles(double* cells)
    {
        Vector256<double> values = Vector256.Load(cells), shift = Vector256.Create(6755399441055744.0);
        Vector256<double> sum = values + shift, fits = Vector256.Equals(sum - shift, values)
            & Vector256.GreaterThan(values, Vector256.Create((double)Low))
            & Vector256.LessThan(values, Vector256.Create((double)Unusual));
        return Vector256.ConditionalSelect(
            fits.AsInt64(), sum.AsInt64(), Vector256.Create((long)Unusual) - Vector256.IsNaN(values).AsInt64());
    }
}
