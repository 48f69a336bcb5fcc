using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>What a fit on this machine would run on.</summary>
internal static class MachineInfo
{
    public static IEnumerable<string> Kernels => KernelSet.Supported.Select(set => set.Name);

    public static long MemoryBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static string Runtime => $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}"
        + (RuntimeFeature.IsDynamicCodeSupported ? "" : ", native");

    public static byte[] Json() => JsonOutput.Object(json =>
    {
        DenseAlgebra algebra = DenseAlgebra.Current;
        json.WriteString("version", Wording.Release);
        json.WriteString("kernel", KernelSet.Current.Name);
        json.Strings("supportedKernels", Kernels);
        json.WriteString("linearAlgebra", algebra.Name);
        json.WriteString("linearAlgebraPath", algebra.Location);
        json.WriteString("linearAlgebraVersion", algebra.Version);
        json.WriteNumber("threads", Environment.ProcessorCount);
        json.WriteNumber("memoryBytes", MemoryBytes);
        json.WriteString("runtime", Runtime);
    });
}
