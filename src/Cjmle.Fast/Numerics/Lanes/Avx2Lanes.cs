using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Numerics;

/// <summary>Eight lanes.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Avx2Lanes(Vector256<float> lanes) : ILanes<Avx2Lanes>
{
    private readonly Vector256<float> lanes = lanes;

    public static int Count => Vector256<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Avx2Lanes(float value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes operator +(Avx2Lanes left, Avx2Lanes right) => new(left.lanes + right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes operator -(Avx2Lanes left, Avx2Lanes right) => new(left.lanes - right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes operator *(Avx2Lanes left, Avx2Lanes right) => new(left.lanes * right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes operator /(Avx2Lanes left, Avx2Lanes right) => new(left.lanes / right.lanes);

    [MethodImpl(AggressiveInlining)] public static Avx2Lanes operator -(Avx2Lanes value) => new(-value.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes MultiplyAdd(Avx2Lanes left, Avx2Lanes right, Avx2Lanes addend) =>
        new(Vector256.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes Min(Avx2Lanes left, Avx2Lanes right) => new(Vector256.MinNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes Max(Avx2Lanes left, Avx2Lanes right) => new(Vector256.MaxNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)] public static Avx2Lanes Abs(Avx2Lanes value) => new(Vector256.Abs(value.lanes));
    [MethodImpl(AggressiveInlining)] public static Avx2Lanes Sqrt(Avx2Lanes value) => new(Vector256.Sqrt(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(Avx2Lanes left, Avx2Lanes right) => Vector256.LessThanAny(left.lanes, right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static float Sum(Avx2Lanes value) => Vector128.Sum(value.lanes.GetLower() + value.lanes.GetUpper());

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes IfLess(Avx2Lanes left, Avx2Lanes right, Avx2Lanes then, Avx2Lanes otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes IfEqual(Avx2Lanes left, Avx2Lanes right, Avx2Lanes then, Avx2Lanes otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes IfNegative(Avx2Lanes value, Avx2Lanes then, Avx2Lanes otherwise) =>
        new(Avx.BlendVariable(otherwise.lanes, then.lanes, value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes operator ^(Avx2Lanes left, Avx2Lanes right) => new(left.lanes ^ right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes operator |(Avx2Lanes left, Avx2Lanes right) => new(left.lanes | right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes operator <<(Avx2Lanes value, int bits) => new(value.lanes << bits);

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes operator >>>(Avx2Lanes value, int bits) => new(value.lanes >>> bits);

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes TwoBitsLessOne(Avx2Lanes words) =>
        new(Avx.PermuteVar(Vector256.Create(-1f, 0, 1, 2, -1, 0, 1, 2), words.lanes.AsInt32()));

    [MethodImpl(AggressiveInlining)]
    public static void AddVector(ref Avx2Lanes sum, Avx2Lanes weight, float* cells, nint offset) =>
        Unsafe.As<Avx2Lanes, Vector256<float>>(ref sum) =
            Vector256.MultiplyAddEstimate(weight.lanes, Vector256.Load(cells + offset), sum.lanes);

    [MethodImpl(AggressiveInlining)]
    public static void AddScalar(ref Avx2Lanes sum, Avx2Lanes weight, float* cells, nint offset) =>
        Unsafe.As<Avx2Lanes, Vector256<float>>(ref sum) =
            Vector256.MultiplyAddEstimate(weight.lanes, Vector256.Create(cells[offset]), sum.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes SplitExponent(Avx2Lanes value, out Avx2Lanes exponent)
    {
        Vector256<int> power = (value.lanes.AsInt32() - Vector256.Create(0.70710678f).AsInt32()) >> 23;
        exponent = new(Vector256.ConvertToSingle(power));
        return new((value.lanes.AsInt32() - (power << 23)).AsSingle());
    }

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes BitField(uint* words, int shift, uint mask) =>
        new(Vector256.ConvertToSingle(((Vector256.Load(words) >> shift) & Vector256.Create(mask)).AsInt32()));

    [MethodImpl(AggressiveInlining)]
    public static void RowOffsets(uint* entries, int shift, uint stride, uint* offsets) =>
        ((Vector256.Load(entries) >> shift) * stride).Store(offsets);

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(float* table, uint* offsets, nint count, Avx2Lanes* columns)
    {
        nuint a = offsets[0], b = offsets[1], c = offsets[2], d = offsets[3];
        nuint e = offsets[4], f = offsets[5], g = offsets[6], h = offsets[7];
        for (float* end = table + count; table < end; table += 4, columns += 4)
        {
            Vector256<float> first = TwoRows(table, a, e), second = TwoRows(table, b, f);
            Vector256<float> third = TwoRows(table, c, g), fourth = TwoRows(table, d, h);
            Vector256<float> lowFront = Avx.UnpackLow(first, second), lowBack = Avx.UnpackLow(third, fourth);
            Vector256<float> highFront = Avx.UnpackHigh(first, second), highBack = Avx.UnpackHigh(third, fourth);
            columns[0] = new(Avx.Shuffle(lowFront, lowBack, 0x44));
            columns[1] = new(Avx.Shuffle(lowFront, lowBack, 0xEE));
            columns[2] = new(Avx.Shuffle(highFront, highBack, 0x44));
            columns[3] = new(Avx.Shuffle(highFront, highBack, 0xEE));
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes Fours(float* table, uint* offsets) => new(TwoRows(table, offsets[0], offsets[4]));

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes RepeatFour(float* cells) => new(Avx.BroadcastVector128ToVector256(cells));

    [MethodImpl(AggressiveInlining)]
    public static Avx2Lanes SumFours(Avx2Lanes first, Avx2Lanes second, Avx2Lanes third, Avx2Lanes fourth)
    {
        Vector256<float> front = Avx.UnpackLow(first.lanes, second.lanes) + Avx.UnpackHigh(first.lanes, second.lanes);
        Vector256<float> back = Avx.UnpackLow(third.lanes, fourth.lanes) + Avx.UnpackHigh(third.lanes, fourth.lanes);
        return new(Avx.Shuffle(front, back, 0x44) + Avx.Shuffle(front, back, 0xEE));
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector256<float> TwoRows(float* table, nuint lower, nuint upper) =>
        Vector256.Create(Vector128.Load(table + lower), Vector128.Load(table + upper));
}
