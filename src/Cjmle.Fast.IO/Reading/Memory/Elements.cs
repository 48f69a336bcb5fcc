using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>How another program stores a cell.</summary>
internal enum ElementType
{
    /// <summary>A pointer to UTF-8 that ends in a zero; null is empty.</summary>
    Text,

    /// <summary>A byte, of which all but 0 is 1.</summary>
    Flag,
    Int8,
    UInt8,
    Int16,
    UInt16,

    /// <summary>The least value is empty, as in R.</summary>
    Int32,
    UInt32,
    Int64,
    Float32,
    Float64,
}

/// <summary>Evenly spaced cells in memory that another program owns, and keeps in place while they are read.</summary>
/// <param name="Type">How each is stored.</param>
/// <param name="Address">That of the first. It need not be aligned.</param>
/// <param name="Count">How many they are.</param>
/// <param name="Stride">The bytes from one to the next, which may be 0 or negative.</param>
internal readonly unsafe record struct Elements(ElementType Type, nint Address, long Count, long Stride)
{
    /// <summary>What <see cref="Integer"/> gives for an empty cell.</summary>
    public const long None = long.MinValue;

    /// <summary>Enough for any number.</summary>
    private const int NumberLength = 32;

    public int Size => Type switch
    {
        ElementType.Flag or ElementType.Int8 or ElementType.UInt8 => 1,
        ElementType.Int16 or ElementType.UInt16 => 2,
        ElementType.Int32 or ElementType.UInt32 or ElementType.Float32 => 4,
        ElementType.Text => sizeof(nint),
        _ => 8,
    };

    public bool IsFloat => Type is ElementType.Float32 or ElementType.Float64;

    public bool IsSignedInteger =>
        Type is ElementType.Int8 or ElementType.Int16 or ElementType.Int32 or ElementType.Int64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* At(long index) => (byte*)Address + index * Stride;

    /// <summary>A whole number; <see cref="None"/> for anything else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Integer(long index)
    {
        byte* cell = At(index);
        return Type switch
        {
            ElementType.Flag => *cell == 0 ? 0 : 1,
            ElementType.Int8 => *(sbyte*)cell,
            ElementType.UInt8 => *cell,
            ElementType.Int16 => Unsafe.ReadUnaligned<short>(cell),
            ElementType.UInt16 => Unsafe.ReadUnaligned<ushort>(cell),
            ElementType.Int32 => OrNone(Unsafe.ReadUnaligned<int>(cell)),
            ElementType.UInt32 => Unsafe.ReadUnaligned<uint>(cell),
            ElementType.Int64 => Unsafe.ReadUnaligned<long>(cell),
            ElementType.Float32 => Whole(Unsafe.ReadUnaligned<float>(cell)),
            ElementType.Float64 => Whole(Unsafe.ReadUnaligned<double>(cell)),
            _ => None,
        };
    }

    /// <summary>NaN for an empty cell, and for text.</summary>
    public double Number(long index) => Type switch
    {
        ElementType.Float32 => Unsafe.ReadUnaligned<float>(At(index)),
        ElementType.Float64 => Unsafe.ReadUnaligned<double>(At(index)),
        _ => Integer(index) is not None and long whole ? whole : double.NaN,
    };

    /// <summary>The cell as a file would have it, in a buffer that grows to fit.</summary>
    public ReadOnlySpan<char> Text(long index, scoped ref char[] buffer)
    {
        if (Type == ElementType.Text)
        {
            ReadOnlySpan<byte> bytes =
                MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)Unsafe.ReadUnaligned<nint>(At(index)));
            if (bytes.Length > buffer.Length)
                buffer = new char[bytes.Length + NumberLength];
            return buffer.AsSpan(0, Encoding.UTF8.GetChars(bytes, buffer)).Trim();
        }
        if (buffer.Length < NumberLength)
            buffer = new char[NumberLength];
        int length;
        if (Integer(index) is not None and long whole)
            whole.TryFormat(buffer, out length, default, CultureInfo.InvariantCulture);
        else if (double.IsNaN(Number(index)))
            return [];
        else if (Type == ElementType.Float32)
            ((float)Number(index)).TryFormat(buffer, out length, default, CultureInfo.InvariantCulture);
        else
            Number(index).TryFormat(buffer, out length, default, CultureInfo.InvariantCulture);
        return buffer.AsSpan(0, length);
    }

    /// <summary>The <see cref="Integer"/> of each cell from this one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integers(long first, Span<long> values)
    {
        // A copy in registers, which the writes cannot alias.
        Elements own = this;
        if (own.Type == ElementType.Int32)
        {
            // The usual type of ids and positions has a loop without the choice in it.
            for (int at = 0; at < values.Length; at++)
                values[at] = OrNone(Unsafe.ReadUnaligned<int>(own.At(first + at)));
            return;
        }
        for (int at = 0; at < values.Length; at++)
            values[at] = own.Integer(first + at);
    }

    /// <summary>A number for each cell from this one on, which only cells that say the same can share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keys(long first, Span<long> keys)
    {
        if (Type == ElementType.Text)
        {
            for (int at = 0; at < keys.Length; at++)
                keys[at] = Unsafe.ReadUnaligned<nint>(At(first + at));
            return;
        }
        Integers(first, keys);
        for (int at = 0; at < keys.Length && IsFloat; at++)
        {
            // Small whole numbers are cheaper to look up. Inverted, no other number's bits can pass for one.
            if ((ulong)keys[at] > int.MaxValue)
                keys[at] = Number(first + at) is not double.NaN and var x ? ~BitConverter.DoubleToInt64Bits(x) : None;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long OrNone(int value) => value == int.MinValue ? None : value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Whole(double number) => Math.Abs(number) < 1e18 && (long)number == number ? (long)number : None;
}
