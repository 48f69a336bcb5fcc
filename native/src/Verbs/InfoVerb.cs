using System.Runtime.InteropServices;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Native;

/// <summary>What a fit on this machine would run on.</summary>
internal static class InfoVerb
{
    public static readonly string[] Takes = [];

    public static void Run(Call call) => call.Result
        .Add("version", typeof(FactorModel).Assembly.GetName().Version!.ToString(3))
        .Add("kernel", KernelSet.Current.Name)
        .Add("supportedKernels", Result.Texts(KernelSet.Supported.Select(set => set.Name)))
        .Add("linearAlgebra", DenseAlgebra.Current.Name)
        .Add("linearAlgebraPath", DenseAlgebra.Current.Location)
        .Add("linearAlgebraVersion", DenseAlgebra.Current.Version)
        .Add("threads", Environment.ProcessorCount)
        .Add("memoryBytes", GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        .Add("runtime", $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, native");
}
