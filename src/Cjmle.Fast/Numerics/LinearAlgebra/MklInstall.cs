using System.Runtime.InteropServices;

namespace Cjmle.Fast.Numerics;

/// <summary>
/// Where MKL is, and whether it is safe to call. Its first call loads further libraries, and ends the process if one is
/// missing.
/// </summary>
internal static unsafe class MklInstall
{
    public const string ThreadingVariable = "MKL_THREADING_LAYER";
    private const int Sequential = 1;

    /// <summary>Each name that it has had, on the loader's path and then where its installers put it.</summary>
    public static IEnumerable<string> Candidates()
    {
        string[] names = OperatingSystem.IsWindows()
            ? ["mkl_rt.3.dll", "mkl_rt.2.dll", "mkl_rt.1.dll", "mkl_rt.dll"]
            : ["libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so.1", "libmkl_rt.so"];
        IEnumerable<string> installed =
            from variable in (string[])["MKLROOT", "CONDA_PREFIX", "VIRTUAL_ENV"]
            let root = Environment.GetEnvironmentVariable(variable)
            where !string.IsNullOrEmpty(root)
            from folder in (string[])["lib", "lib/intel64", "Library/bin", "bin", "redist/intel64"]
            select Path.Combine(root, folder);
        IEnumerable<string> In(IEnumerable<string> folders) =>
            folders.SelectMany(folder => names.Select(name => Path.Combine(folder, name))).Where(File.Exists);
        return In(installed).Concat(names).Concat(In(["/opt/intel/oneapi/mkl/latest/lib"]));
    }

    /// <summary>
    /// The threading layer is the whole process's. It is changed only if MKL was asked for, and its own choice might
    /// not load.
    /// </summary>
    public static bool MakeSafe(nint library, string path, bool isAsked)
    {
        string folder = Path.GetDirectoryName(RealPath.Of(path))!;
        bool Has(string part) => Directory.EnumerateFiles(folder, $"*mkl_{part}.*").Any();
        if (!Has("core") || !Has("def") || !Has("sequential") || !OperatingSystem.IsWindows()
            && !(Has("intel_lp64") && Has("intel_ilp64")))
        {
            return false;
        }

        bool loads = Environment.GetEnvironmentVariable(ThreadingVariable)?.ToUpperInvariant() switch
        {
            "SEQUENTIAL" => true,
            null or "" or "INTEL" => Has("intel_thread")
                && NativeLibrary.TryLoad(Path.Combine(
                    folder, OperatingSystem.IsWindows() ? "libiomp5md.dll" : "libiomp5.so"), out nint openMp)
                && NativeLibrary.TryGetExport(openMp, "__kmpc_fork_call", out _),
            _ => false,
        };
        if (!loads && isAsked)
        {
            _ = ((delegate* unmanaged<int, int>)NativeLibrary.GetExport(
                library, "MKL_Set_Threading_Layer"))(Sequential);
        }

        return loads || isAsked;
    }
}
