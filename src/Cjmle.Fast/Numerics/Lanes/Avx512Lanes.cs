using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Numerics;

/// <summary>Sixteen lanes.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Avx512Lanes(Vector512<float> lanes) : ILanes<Avx512Lanes>
{
    private readonly Vector512<float> lanes = lanes;

    public static int Count => Vector512<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Avx512Lanes(float value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes operator +(Avx512Lanes left, Avx512Lanes right) => new(left.lanes + right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes operator -(Avx512Lanes left, Avx512Lanes right) => new(left.lanes - right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes operator *(Avx512Lanes left, Avx512Lanes right) => new(left.lanes * right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes operator /(Avx512Lanes left, Avx512Lanes right) => new(left.lanes / right.lanes);

    [MethodImpl(AggressiveInlining)] public static Avx512Lanes operator -(Avx512Lanes value) => new(-value.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes MultiplyAdd(Avx512Lanes left, Avx512Lanes right, Avx512Lanes addend) =>
        new(Vector512.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes Min(Avx512Lanes left, Avx512Lanes right) =>
        new(Vector512.MinNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes Max(Avx512Lanes left, Avx512Lanes right) =>
        new(Vector512.MaxNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes Abs(Avx512Lanes value) => new(Vector512.Abs(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes Sqrt(Avx512Lanes value) => new(Vector512.Sqrt(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(Avx512Lanes left, Avx512Lanes right) => Vector512.LessThanAny(left.lanes, right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static float Sum(Avx512Lanes value) => Avx2Lanes.Sum(new(value.lanes.GetLower() + value.lanes.GetUpper()));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes IfLess(Avx512Lanes left, Avx512Lanes right, Avx512Lanes then, Avx512Lanes otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes IfEqual(Avx512Lanes left, Avx512Lanes right, Avx512Lanes then, Avx512Lanes otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes IfNegative(Avx512Lanes value, Avx512Lanes then, Avx512Lanes otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.IsNegative(value.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes operator ^(Avx512Lanes left, Avx512Lanes right) => new(left.lanes ^ right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes operator |(Avx512Lanes left, Avx512Lanes right) => new(left.lanes | right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes operator <<(Avx512Lanes value, int bits) => new(value.lanes << bits);

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes operator >>>(Avx512Lanes value, int bits) => new(value.lanes >>> bits);

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes TwoBitsLessOne(Avx512Lanes words) =>
        new(Avx512F.PermuteVar4x32(
            Vector512.Create(-1f, 0, 1, 2, -1, 0, 1, 2, -1, 0, 1, 2, -1, 0, 1, 2), words.lanes.AsInt32()));

    [MethodImpl(AggressiveInlining)]
    public static void AddVector(ref Avx512Lanes sum, Avx512Lanes weight, float* cells, nint offset) =>
        Unsafe.As<Avx512Lanes, Vector512<float>>(ref sum) =
            Vector512.MultiplyAddEstimate(weight.lanes, Vector512.Load(cells + offset), sum.lanes);

    [MethodImpl(AggressiveInlining)]
    public static void AddScalar(ref Avx512Lanes sum, Avx512Lanes weight, float* cells, nint offset) =>
        Unsafe.As<Avx512Lanes, Vector512<float>>(ref sum) =
            Vector512.MultiplyAddEstimate(weight.lanes, Vector512.Create(cells[offset]), sum.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes SplitExponent(Avx512Lanes value, out Avx512Lanes exponent)
    {
        Vector512<int> power = (value.lanes.AsInt32() - Vector512.Create(0.70710678f).AsInt32()) >> 23;
        exponent = new(Vector512.ConvertToSingle(power));
        return new((value.lanes.AsInt32() - (power << 23)).AsSingle());
    }

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes BitField(uint* words, int shift, uint mask) =>
        new(Vector512.ConvertToSingle(((Vector512.Load(words) >> shift) & Vector512.Create(mask)).AsInt32()));

    [MethodImpl(AggressiveInlining)]
    public static void RowOffsets(uint* entries, int shift, uint stride, uint* offsets) =>
        ((Vector512.Load(entries) >> shift) * stride).Store(offsets);

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(float* table, uint* offsets, nint count, Avx512Lanes* columns)
    {
        for (; count > 4; count -= 16, table += 16, columns += 16)
        {
            RowQuarters first = new(table, offsets), second = new(table, offsets + 1), third = new(table, offsets + 2),
                fourth = new(table, offsets + 3);
            TransposeQuarters(first.First, second.First, third.First, fourth.First, columns);
            TransposeQuarters(first.Second, second.Second, third.Second, fourth.Second, columns + 4);
            if (count > 8)
                TransposeQuarters(first.Third, second.Third, third.Third, fourth.Third, columns + 8);
            if (count > 12)
                TransposeQuarters(first.Fourth, second.Fourth, third.Fourth, fourth.Fourth, columns + 12);
        }
        if (count > 0)
        {
            TransposeQuarters(
                OneQuarter(table, offsets), OneQuarter(table, offsets + 1), OneQuarter(table, offsets + 2),
                OneQuarter(table, offsets + 3), columns);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes Fours(float* table, uint* offsets) => new(OneQuarter(table, offsets));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes RepeatFour(float* cells) => new(Avx512F.BroadcastVector128ToVector512(cells));

    [MethodImpl(AggressiveInlining)]
    public static Avx512Lanes SumFours(Avx512Lanes first, Avx512Lanes second, Avx512Lanes third, Avx512Lanes fourth)
    {
        Vector512<float> front =
            Avx512F.UnpackLow(first.lanes, second.lanes) + Avx512F.UnpackHigh(first.lanes, second.lanes);
        Vector512<float> back =
            Avx512F.UnpackLow(third.lanes, fourth.lanes) + Avx512F.UnpackHigh(third.lanes, fourth.lanes);
        return new(Avx512F.Shuffle(front, back, 0x44) + Avx512F.Shuffle(front, back, 0xEE));
    }

    [MethodImpl(AggressiveInlining)]
    private static void TransposeQuarters(
        Vector512<float> first, Vector512<float> second, Vector512<float> third, Vector512<float> fourth,
        Avx512Lanes* columns)
    {
        Vector512<float> lowFront = Avx512F.UnpackLow(first, second), lowBack = Avx512F.UnpackLow(third, fourth);
        Vector512<float> highFront = Avx512F.UnpackHigh(first, second), highBack = Avx512F.UnpackHigh(third, fourth);
        columns[0] = new(Avx512F.Shuffle(lowFront, lowBack, 0x44));
        columns[1] = new(Avx512F.Shuffle(lowFront, lowBack, 0xEE));
        columns[2] = new(Avx512F.Shuffle(highFront, highBack, 0x44));
        columns[3] = new(Avx512F.Shuffle(highFront, highBack, 0xEE));
    }

    /// <summary>Four columns of every fourth row.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector512<float> OneQuarter(float* table, uint* offsets)
    {
        Vector512<float> rows = Vector128.Load(table + offsets[0]).ToVector256Unsafe().ToVector512Unsafe();
        rows = Avx512F.InsertVector128(rows, Vector128.Load(table + offsets[4]), 1);
        rows = Avx512F.InsertVector128(rows, Vector128.Load(table + offsets[8]), 2);
        return Avx512F.InsertVector128(rows, Vector128.Load(table + offsets[12]), 3);
    }

    /// <summary>Sixteen columns of every fourth row, to be taken four columns at a time.</summary>
    private readonly struct RowQuarters
    {
        private readonly Vector512<float> lowFront, lowBack, highFront, highBack;

        [MethodImpl(AggressiveInlining)]
        public RowQuarters(float* table, uint* offsets)
        {
            Vector512<float> first = Vector512.Load(table + offsets[0]), second = Vector512.Load(table + offsets[4]);
            Vector512<float> third = Vector512.Load(table + offsets[8]), fourth = Vector512.Load(table + offsets[12]);
            lowFront = Avx512F.Shuffle4x128(first, second, 0x44);
            lowBack = Avx512F.Shuffle4x128(third, fourth, 0x44);
            highFront = Avx512F.Shuffle4x128(first, second, 0xEE);
            highBack = Avx512F.Shuffle4x128(third, fourth, 0xEE);
        }

        public Vector512<float> First => Avx512F.Shuffle4x128(lowFront, lowBack, 0x88);

        public Vector512<float> Second => Avx512F.Shuffle4x128(lowFront, lowBack, 0xDD);

        public Vector512<float> Third => Avx512F.Shuffle4x128(highFront, highBack, 0x88);

        public Vector512<float> Fourth => Avx512F.Shuffle4x128(highFront, highBack, 0xDD);
    }
}
