using System.CommandLine;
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
        if (line.Has(json))
        {
            Screen.Result(MachineInfo.Json());
            return;
        }
        DenseAlgebra found = DenseAlgebra.Current;
        string algebra = found.Name;
        Screen.Result([$"cjmle {Program.Version}", .. AlignedText.Lines("ll",
        [
            ["kernel", KernelSet.Current.Name],
            ["supported kernels", string.Join(", ", MachineInfo.Kernels)],
            ["linear algebra", found.Location is null || DenseAlgebra.Asked is not null ? algebra
                : $"{algebra}, for large starts"],
                .. found.Location is null ? []
                : (string[][])[["its path", found.Location], ["its version", found.Version ?? "unknown"]],
            ["threads", Wording.Grouped(Environment.ProcessorCount)],
            ["memory", $"{Wording.Fixed(MachineInfo.MemoryBytes / 1e9, 1)} GB"],
            ["runtime", MachineInfo.Runtime],
        ])]);
    }
}
