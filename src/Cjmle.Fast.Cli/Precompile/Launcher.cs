using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using System.Runtime.Loader;

namespace Cjmle.Fast.Cli;

/// <summary>
/// The entry point. Precompiled assemblies load only on the platform they were made for, so they lie in a folder
/// beside the portable ones, and one build or package runs anywhere. This runs them where they fit.
/// </summary>
internal sealed class Launcher(string folder) : AssemblyLoadContext("precompiled")
{
    /// <summary>On x86-64 the precompiled copies count on AVX2 and FMA, even in what they leave to the JIT.</summary>
    private static bool ProcessorFits => !X86Base.IsSupported || (Avx2.IsSupported && Fma.IsSupported);

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string file = assemblyName.Name + ".dll", wide = folder + "avx512/" + file;
        return Vector512.IsHardwareAccelerated && File.Exists(wide) ? LoadFromAssemblyPath(wide)
            : File.Exists(folder + file) ? LoadFromAssemblyPath(folder + file)
            : null;
    }

    private static int Main(string[] arguments)
    {
        string folder = Path.Combine(AppContext.BaseDirectory, "precompiled", RuntimeInformation.RuntimeIdentifier)
            + Path.DirectorySeparatorChar;
        bool isPortableCopy = GetLoadContext(typeof(Launcher).Assembly) == Default;
        return isPortableCopy && ProcessorFits && File.Exists(folder + "cjmle.dll")
            ? new Launcher(folder)
                .LoadFromAssemblyPath(folder + "cjmle.dll").EntryPoint!.CreateDelegate<Func<string[], int>>()(arguments)
            : Program.Run(arguments);
    }
}
