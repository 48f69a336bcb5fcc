using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Cjmle.Fast.Numerics;

/// <summary>
/// Zeroed memory that starts on a cache line, has spare ones on both sides, and never moves. The collector frees it, so
/// whoever keeps the pointer must keep the buffer.
/// </summary>
/// <param name="isZeroed">False leaves clearing to the owner, who can share it among threads.</param>
internal sealed unsafe class AlignedBuffer(bool isZeroed = true)
{
    public const int Line = 64;

    /// <summary>
    /// A prefetcher that runs off the end of one worker's buffer must not pull in lines that another is writing.
    /// </summary>
    private const int Margin = 32 * Line;

    private long[] memory = [];
    private long capacity = -1;
    private void* start;

    /// <summary>Room for this many values. Growing discards the contents.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Reserve<T>(long count)
        where T : unmanaged
    {
        if (count * sizeof(T) > capacity)
            Grow(count * sizeof(T));
        return (T*)start;
    }

    private void Grow(long bytes)
    {
        long wanted = Math.Max(bytes, 2 * capacity);
        int length = checked((int)((wanted + 2 * Margin) / sizeof(long)));
        memory = isZeroed ? GC.AllocateArray<long>(length, pinned: true)
            : GC.AllocateUninitializedArray<long>(length, pinned: true);
        LargeMemory.PreferHugePages<long>(memory);
        start = (void*)(((nint)Unsafe.AsPointer(ref memory[0]) + Margin) & -Line);
        capacity = wanted;
        Debug.Assert((nint)start % Line == 0);
    }
}

/// <summary>Hands out fixed pieces of one worker's scratch, side by side, and keeps them alive.</summary>
internal sealed unsafe class Scratch
{
    private const int SmallestSlab = 16 << 10;

    private readonly List<AlignedBuffer> slabs = [];
    private byte* next, end;

    public T* Take<T>(long count)
        where T : unmanaged => (T*)Take((count * sizeof(T) + AlignedBuffer.Line) & -AlignedBuffer.Line);

    private byte* Take(long bytes)
    {
        if (bytes > end - next)
        {
            slabs.Add(new AlignedBuffer());
            next = slabs[^1].Reserve<byte>(Math.Max(bytes, SmallestSlab));
            end = next + Math.Max(bytes, SmallestSlab);
        }
        next += bytes;
        return next - bytes;
    }
}
