using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace Cjmle.Fast.Cli;

/// <summary>
/// The entry point. Precompiled assemblies load only on the platform they were made for, so they lie in a folder
/// beside the portable ones, and one build or package runs anywhere. This runs them where they fit.
/// </summary>
internal sealed class Launcher(string folder) : AssemblyLoadContext("precompiled")
{
    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = folder + assemblyName.Name + ".dll";
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }

    private static int Main(string[] arguments)
    {
        string folder = Path.Combine(AppContext.BaseDirectory, "precompiled", RuntimeInformation.RuntimeIdentifier)
            + Path.DirectorySeparatorChar;
        bool isPortableCopy = GetLoadContext(typeof(Launcher).Assembly) == Default;
        return isPortableCopy && File.Exists(folder + "cjmle.dll")
            ? new Launcher(folder)
                .LoadFromAssemblyPath(folder + "cjmle.dll").EntryPoint!.CreateDelegate<Func<string[], int>>()(arguments)
            : Program.Run(arguments);
    }
}
