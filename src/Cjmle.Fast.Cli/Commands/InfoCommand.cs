using System.CommandLine;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.IO;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Cli;

/// <summary>cjmle info: what a fit on this machine would run on.</summary>
internal sealed class InfoCommand : Verb
{
    private readonly Option<bool> json = Flag.Switch("--json", "Print JSON.");

    public InfoCommand()
        : base(
            "info", "Show the kernel, the linear algebra and the cores that a fit would use.", "cjmle info",
            "CJMLE_KERNEL=portable cjmle info --json") =>
        Add(json);

    protected override void Run(ParseResult line)
    {
        DenseAlgebra found = DenseAlgebra.Current;
        string kernel = KernelSet.Current.Name, algebra = found.Name;
        string[] supported = [.. KernelSet.Supported.Select(set => set.Name)];
        long memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        string runtime = $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}"
            + (RuntimeFeature.IsDynamicCodeSupported ? "" : ", native");
        if (line.Has(json))
        {
            Screen.Result(JsonOutput.Object(writer =>
            {
                writer.WriteString("version", Program.Version);
                writer.WriteString("kernel", kernel);
                writer.Strings("supportedKernels", supported);
                writer.WriteString("linearAlgebra", algebra);
                writer.WriteString("linearAlgebraPath", found.Location);
                writer.WriteString("linearAlgebraVersion", found.Version);
                writer.WriteNumber("threads", Environment.ProcessorCount);
                writer.WriteNumber("memoryBytes", memory);
                writer.WriteString("runtime", runtime);
            }));
            return;
        }
        Screen.Result([$"cjmle {Program.Version}", .. AlignedText.Lines("ll",
        [
            ["kernel", kernel],
            ["supported kernels", string.Join(", ", supported)],
            ["linear algebra", found.Location is null || DenseAlgebra.Asked is not null ? algebra
                : $"{algebra}, for large starts"],
                .. found.Location is null ? []
                : (string[][])[["its path", found.Location], ["its version", found.Version ?? "unknown"]],
            ["threads", Wording.Grouped(Environment.ProcessorCount)],
            ["memory", $"{Wording.Fixed(memory / 1e9, 1)} GB"],
            ["runtime", runtime],
        ])]);
    }
}
