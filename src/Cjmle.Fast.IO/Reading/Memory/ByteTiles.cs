using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>The loops over a small block of a table, at a byte a cell.</summary>
internal static unsafe class ByteTiles
{
    /// <summary>A tile's sides are multiples of this.</summary>
    public const int Side = 32;

    /// <summary>In place of a token.</summary>
    public const byte NoToken = byte.MaxValue;

    /// <summary>The entries that <see cref="ToEntries"/> may overwrite beyond its own.</summary>
    public const int Slack = 8;

    /// <summary>For each eight bits, the positions of those that are set, a byte each.</summary>
    private static readonly ulong[] SetBits = MakeSetBits();

    /// <summary>Makes so many lines of this length the columns of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(byte* source, nint sourcePitch, int lines, int length, byte* target, nint pitch)
    {
        for (int along = 0; along < length; along += Side)
        {
            for (int line = 0; line < lines; line += 8)
            {
                // Four blocks of eight by eight at once, by trading ever larger corners.
                byte* from = source + line * sourcePitch + along, to = target + along * pitch + line;
                Vector256<ulong> a = Load(from), b = Load(from + sourcePitch), c = Load(from + 2 * sourcePitch),
                    d = Load(from + 3 * sourcePitch), e = Load(from + 4 * sourcePitch),
                    f = Load(from + 5 * sourcePitch), g = Load(from + 6 * sourcePitch),
                    h = Load(from + 7 * sourcePitch);
                Trade(ref a, ref b, ref c, ref d, 8, 0x00FF00FF00FF00FF);
                Trade(ref e, ref f, ref g, ref h, 8, 0x00FF00FF00FF00FF);
                Trade(ref a, ref c, ref b, ref d, 16, 0x0000FFFF0000FFFF);
                Trade(ref e, ref g, ref f, ref h, 16, 0x0000FFFF0000FFFF);
                Trade(ref a, ref e, ref b, ref f, 32, 0x00000000FFFFFFFF);
                Trade(ref c, ref g, ref d, ref h, 32, 0x00000000FFFFFFFF);
                Scatter(a, b, to, pitch);
                Scatter(c, d, to + 2 * pitch, pitch);
                Scatter(e, f, to + 4 * pitch, pitch);
                Scatter(g, h, to + 6 * pitch, pitch);
            }
        }
    }

    /// <summary>Empties the cells that have a code, gives them a token, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Replace(sbyte* codes, byte* tokens, int length, sbyte code, byte token)
    {
        Vector256<sbyte> wanted = Vector256.Create(code), empty = Vector256.Create(CellCodes.Empty);
        Vector256<byte> given = Vector256.Create(token);
        int count = 0;
        for (int at = 0; at < length; at += Side)
        {
            Vector256<sbyte> own = Vector256.Load(codes + at), same = Vector256.Equals(own, wanted);
            Vector256.ConditionalSelect(same, empty, own).Store(codes + at);
            Vector256.ConditionalSelect(same.AsByte(), given, Vector256.Load(tokens + at)).Store(tokens + at);
            count += BitOperations.PopCount(same.ExtractMostSignificantBits());
        }
        return count;
    }

    /// <summary>Writes an entry for each of a row's tokens, and returns the end of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint* ToEntries(byte* tokens, int length, uint* entries)
    {
        ReadOnlySpan<ulong> setBits = SetBits;
        Vector256<uint> columns = default, step = Vector256.Create(Entry.Pack(8, 0));
        for (int at = 0; at < length; at += Side)
        {
            uint present = ~Vector256.Equals(Vector256.Load(tokens + at), Vector256.Create(NoToken))
                .ExtractMostSignificantBits();
            for (int eight = at; eight < at + Side; eight += 8, present >>= 8, columns += step)
            {
                Vector128<byte> positions = Vector128.CreateScalar(setBits[(byte)present]).AsByte();
                Vector128<byte> kept = Vector128.ShuffleNative(
                    Vector128.CreateScalar(Unsafe.ReadUnaligned<ulong>(tokens + eight)).AsByte(), positions);
                Vector128<ushort> pairs =
                    Vector128.WidenLower(positions) << Entry.ValueBits | Vector128.WidenLower(kept);
                (Vector256.WidenLower(pairs.ToVector256Unsafe()) + columns).Store(entries);
                entries += BitOperations.PopCount(present & byte.MaxValue);
            }
        }
        return entries;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Load(byte* bytes) => Vector256.Load(bytes).AsUInt64();

    /// <summary>Trades between the first two lines, and between the other two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Trade(
        ref Vector256<ulong> a, ref Vector256<ulong> b, ref Vector256<ulong> c, ref Vector256<ulong> d, int shift,
        ulong mask)
    {
        Vector256<ulong> first = (a >>> shift ^ b) & Vector256.Create(mask);
        Vector256<ulong> second = (c >>> shift ^ d) & Vector256.Create(mask);
        a ^= first << shift;
        b ^= first;
        c ^= second << shift;
        d ^= second;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(Vector256<ulong> line, Vector256<ulong> next, byte* to, nint pitch)
    {
        Scatter(line.GetLower(), to, pitch);
        Scatter(next.GetLower(), to + pitch, pitch);
        Scatter(line.GetUpper(), to + 16 * pitch, pitch);
        Scatter(next.GetUpper(), to + 17 * pitch, pitch);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(Vector128<ulong> halves, byte* to, nint pitch)
    {
        Unsafe.WriteUnaligned(to, halves.ToScalar());
        Unsafe.WriteUnaligned(to + 8 * pitch, halves.GetElement(1));
    }

    private static ulong[] MakeSetBits()
    {
        ulong[] positions = new ulong[256];
        for (int bits = 1; bits < positions.Length; bits++)
            positions[bits] = positions[bits & bits - 1] << 8 | (uint)BitOperations.TrailingZeroCount(bits);
        return positions;
    }
}
