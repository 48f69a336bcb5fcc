using System.Runtime.InteropServices;

namespace Cjmle.Fast.IO;

/// <summary>
/// Most of a large read is the kernel supplying fresh memory, which is several times faster in huge pages. Only an
/// array of many megabytes can have those.
/// </summary>
internal static unsafe class HugePages
{
    private const int PageBytes = 2 << 20;
    private const int AdviseHugePages = 14;

    /// <summary>The array is not cleared.</summary>
    public static uint[] Allocate(int length)
    {
        uint[] array = GC.AllocateUninitializedArray<uint>(length);
        fixed (uint* first = array)
        {
            nint start = (nint)first + PageBytes - 1 & -PageBytes, end = (nint)(first + length) & -PageBytes;
            if (end > start && OperatingSystem.IsLinux())
                Advise(start, end - start);
        }
        return array;
    }

    /// <summary>Only advice: a kernel without huge pages refuses it, and nothing is lost.</summary>
    private static void Advise(nint start, nint length)
    {
        if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address))
            _ = ((delegate* unmanaged<nint, nint, int, int>)address)(start, length, AdviseHugePages);
    }
}
