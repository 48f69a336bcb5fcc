using System.Runtime.InteropServices;

namespace Cjmle.Fast.Numerics;

/// <summary>Large arrays, with advice to Linux about them. Where that is refused, nothing is lost.</summary>
internal static unsafe class LargeMemory
{
    private const int HugePageBytes = 2 << 20;
    private const int DoNotNeed = 4, UseHugePages = 14;

    /// <summary>
    /// An array that is not cleared. Most of filling one is the kernel supplying fresh memory, which is several
    /// times faster in huge pages, and only an array of many megabytes can have those.
    /// </summary>
    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length);
        PreferHugePages<T>(array);
        return array;
    }

    /// <summary>The same for an array that has not been written yet.</summary>
    public static void PreferHugePages<T>(Span<T> values)
        where T : unmanaged => Advise(values, HugePageBytes, UseHugePages);

    /// <summary>Gives back the memory of words that will not be read again, ahead of the rest of their array.</summary>
    public static void Release(Span<uint> words) => Advise(words, Environment.SystemPageSize, DoNotNeed);

    /// <summary>For the whole pages within the values.</summary>
    private static void Advise<T>(Span<T> values, int pageBytes, int advice)
        where T : unmanaged
    {
        fixed (T* first = values)
        {
            nint start = (nint)first + pageBytes - 1 & -pageBytes, end = (nint)(first + values.Length) & -pageBytes;
            if (end > start && OperatingSystem.IsLinux())
                Advise(start, end - start, advice);
        }
    }

    private static void Advise(nint start, nint length, int advice)
    {
        if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address))
            _ = ((delegate* unmanaged<nint, nint, int, int>)address)(start, length, advice);
    }
}
