using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using System.Runtime.Loader;

namespace Cjmle.Fast.Cli;

/// <summary>
/// The entry point. Precompiled code runs only on the platform it was made for, so it lies in a folder beside the
/// portable assemblies, and one build or package runs anywhere. This runs it where it fits.
/// </summary>
internal static class Launcher
{
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A trimmed command has no precompiled folder.")]
    private static int Main(string[] arguments)
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
            return Program.Run(arguments);
        string folder = AppContext.BaseDirectory + "precompiled/" + RuntimeInformation.RuntimeIdentifier + "/";

        // On x86-64 the precompiled copies count on AVX2 and FMA, even in what they leave to the JIT.
        if (AssemblyLoadContext.GetLoadContext(typeof(Launcher).Assembly) != AssemblyLoadContext.Default
            || (X86Base.IsSupported && !(Avx2.IsSupported && Fma.IsSupported)) || !File.Exists(folder + "cjmle.dll"))
        {
            return Program.Run(arguments);
        }

        NativeCommand.Become(folder, arguments);

        // Loading on demand would take longer than loading them all.
        var context = new AssemblyLoadContext("precompiled");
        context.LoadFromAssemblyPath(folder + (Vector512.IsHardwareAccelerated ? "avx512/" : "") + "Cjmle.Fast.dll");
        context.LoadFromAssemblyPath(folder + "Cjmle.Fast.IO.dll");
        context.LoadFromAssemblyPath(folder + "Cjmle.Fast.Mpi.dll");
        context.LoadFromAssemblyPath(folder + "System.CommandLine.dll");
        MethodInfo main = context.LoadFromAssemblyPath(folder + "cjmle.dll").EntryPoint!;
        return main.CreateDelegate<Func<string[], int>>()(arguments);
    }
}
