using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using System.Text;

namespace Cjmle.Fast.Cli;

/// <summary>
/// The command as a native program, which a package made on Linux holds beside the assemblies. It has nothing to load
/// or link, and that is most of a short run.
/// </summary>
internal static unsafe class NativeCommand
{
    /// <summary>Turns this process into the native program. Returns if there is none that runs here.</summary>
    public static void Become(string folder, string[] arguments)
    {
        // A processor that slows down under AVX-512 needs both kernels, with AVX2 first, and neither program has that.
        nint process = NativeLibrary.GetMainProgramHandle();
        if (Avx512F.IsSupported != Vector512.IsHardwareAccelerated || !OperatingSystem.IsLinux()
            || !NativeLibrary.TryGetExport(process, "gnu_get_libc_version", out nint version))
        {
            return;
        }

        // A program that lacks its C library would fail only after this one has gone.
        string path = folder + "glibc-" + Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)version)())
            + (Avx512F.IsSupported ? "/x86-64-v4/cjmle" : "/x86-64-v3/cjmle");
        if (!File.Exists(path))
            return;
        nint* line = (nint*)NativeMemory.AllocZeroed((nuint)arguments.Length + 2, (nuint)sizeof(nint));
        for (int at = 0; at <= arguments.Length; at++)
            line[at] = Marshal.StringToCoTaskMemUTF8(at == 0 ? path : arguments[at - 1]);
        RemoveDiagnosticPorts();
        _ = ((delegate* unmanaged<nint, nint*, int>)NativeLibrary.GetExport(process, "execv"))(line[0], line);
    }

    /// <summary>The runtime would remove these at its exit. Their names have the process and its start.</summary>
    private static void RemoveDiagnosticPorts()
    {
        const int StartField = 19;
        try
        {
            byte[] bytes = File.ReadAllBytes("/proc/self/stat");
            string status = Encoding.UTF8.GetString(bytes), folder = Path.GetTempPath();
            string key = status[..status.IndexOf(' ')] + "-"
                + status[(status.LastIndexOf(')') + 2)..].Split(' ')[StartField];
            File.Delete(folder + "dotnet-diagnostic-" + key + "-socket");
            File.Delete(folder + "clr-debug-pipe-" + key + "-in");
            File.Delete(folder + "clr-debug-pipe-" + key + "-out");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Then the runtime could not have made them either.
        }
    }
}
