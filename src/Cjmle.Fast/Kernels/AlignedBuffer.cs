using System.Runtime.CompilerServices;

namespace Cjmle.Fast;

/// <summary>
/// Zeroed memory that starts on a cache line, has two spare ones at its end, and never moves. The collector frees it, so whoever
/// keeps the pointer must keep the buffer.
/// </summary>
internal sealed unsafe class AlignedBuffer
{
    private const int Line = 64;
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
        memory = GC.AllocateArray<long>(checked((int)((wanted + 3 * Line) / sizeof(long))), pinned: true);
        start = (void*)(((nint)Unsafe.AsPointer(ref memory[0]) + Line - 1) & -Line);
        capacity = wanted;
    }
}

/// <summary>Hands out fixed pieces of one worker's scratch, and keeps them alive.</summary>
internal sealed unsafe class Scratch
{
    private readonly List<AlignedBuffer> buffers = [];

    public T* Take<T>(long count)
        where T : unmanaged
    {
        buffers.Add(new AlignedBuffer());
        return buffers[^1].Reserve<T>(count);
    }
}
