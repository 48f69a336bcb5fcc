using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Numerics;

/// <summary>Four lanes on any processor: NEON on ARM, SSE on x86, or plain arithmetic.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct PortableLanes(Vector128<float> lanes) : ILanes<PortableLanes>
{
    private readonly Vector128<float> lanes = lanes;

    public static int Count => Vector128<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator PortableLanes(float value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator +(PortableLanes left, PortableLanes right) => new(left.lanes + right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator -(PortableLanes left, PortableLanes right) => new(left.lanes - right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator *(PortableLanes left, PortableLanes right) => new(left.lanes * right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator /(PortableLanes left, PortableLanes right) => new(left.lanes / right.lanes);

    [MethodImpl(AggressiveInlining)] public static PortableLanes operator -(PortableLanes value) => new(-value.lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes MultiplyAdd(PortableLanes left, PortableLanes right, PortableLanes addend) =>
        new(Vector128.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Min(PortableLanes left, PortableLanes right) =>
        new(Vector128.MinNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Max(PortableLanes left, PortableLanes right) =>
        new(Vector128.MaxNative(left.lanes, right.lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Abs(PortableLanes value) => new(Vector128.Abs(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Sqrt(PortableLanes value) => new(Vector128.Sqrt(value.lanes));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(PortableLanes left, PortableLanes right) =>
        Vector128.LessThanAny(left.lanes, right.lanes);

    [MethodImpl(AggressiveInlining)] public static float Sum(PortableLanes value) => Vector128.Sum(value.lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes IfLess(
        PortableLanes left, PortableLanes right, PortableLanes then, PortableLanes otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes IfEqual(
        PortableLanes left, PortableLanes right, PortableLanes then, PortableLanes otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.Equals(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes IfNegative(PortableLanes value, PortableLanes then, PortableLanes otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.IsNegative(value.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator ^(PortableLanes left, PortableLanes right) => new(left.lanes ^ right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator |(PortableLanes left, PortableLanes right) => new(left.lanes | right.lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator <<(PortableLanes value, int bits) => new(value.lanes << bits);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator >>>(PortableLanes value, int bits) => new(value.lanes >>> bits);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes TwoBitsLessOne(PortableLanes words) =>
        new(Vector128.ConvertToSingle((words.lanes.AsInt32() & Vector128.Create(3)) - Vector128<int>.One));

    [MethodImpl(AggressiveInlining)]
    public static void AddVector(ref PortableLanes sum, PortableLanes weight, float* cells, nint offset) =>
        Unsafe.As<PortableLanes, Vector128<float>>(ref sum) =
            Vector128.MultiplyAddEstimate(weight.lanes, Vector128.Load(cells + offset), sum.lanes);

    [MethodImpl(AggressiveInlining)]
    public static void AddScalar(ref PortableLanes sum, PortableLanes weight, float* cells, nint offset) =>
        Unsafe.As<PortableLanes, Vector128<float>>(ref sum) =
            Vector128.MultiplyAddEstimate(weight.lanes, Vector128.Create(cells[offset]), sum.lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes SplitExponent(PortableLanes value, out PortableLanes exponent)
    {
        Vector128<int> power = (value.lanes.AsInt32() - Vector128.Create(0.70710678f).AsInt32()) >> 23;
        exponent = new(Vector128.ConvertToSingle(power));
        return new((value.lanes.AsInt32() - (power << 23)).AsSingle());
    }

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes BitField(uint* words, int shift, uint mask) =>
        new(Vector128.ConvertToSingle(((Vector128.Load(words) >> shift) & Vector128.Create(mask)).AsInt32()));

    [MethodImpl(AggressiveInlining)]
    public static void RowOffsets(uint* entries, int shift, uint stride, uint* offsets) =>
        ((Vector128.Load(entries) >> shift) * stride).Store(offsets);

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(float* table, uint* offsets, nint count, PortableLanes* columns)
    {
        float* first = table + offsets[0], second = table + offsets[1], third = table + offsets[2],
            fourth = table + offsets[3];
        for (nint column = 0; column < count; column++)
            columns[column] = new(Vector128.Create(first[column], second[column], third[column], fourth[column]));
    }

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Fours(float* table, uint* offsets) => new(Vector128.Load(table + *offsets));

    [MethodImpl(AggressiveInlining)] public static PortableLanes RepeatFour(float* cells) => new(Vector128.Load(cells));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes SumFours(
        PortableLanes first, PortableLanes second, PortableLanes third, PortableLanes fourth) =>
        new(Vector128.Create(Sum(first), Sum(second), Sum(third), Sum(fourth)));
}
