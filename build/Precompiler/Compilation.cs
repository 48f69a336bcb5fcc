using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Cjmle.Fast.Precompiler;

/// <summary>Precompiles a built command into the folder that its launcher looks for.</summary>
/// <param name="compiler">The ReadyToRun compiler.</param>
/// <param name="built">The folder of the portable command.</param>
/// <param name="scratch">A folder for what is made along the way.</param>
internal sealed class Compilation(string compiler, string built, string scratch)
{
    private const string Command = "cjmle", Library = "Cjmle.Fast", Files = "Cjmle.Fast.IO";

    /// <summary>These form one version bubble, so that code is inlined across them.</summary>
    private static readonly string[] Assemblies =
        [Library, Command, Files, "Cjmle.Fast.Mpi", "System.CommandLine"];

    private static readonly string[] GenericSources =
        ["System.Private.CoreLib", "System.Linq", "System.Collections", "System.Collections.Immutable"];

    private static readonly string Framework = RuntimeEnvironment.GetRuntimeDirectory();
    private static readonly bool IsX64 = RuntimeInformation.ProcessArchitecture == Architecture.X64;

    private readonly string inputs = Directory.CreateDirectory(Path.Combine(scratch, "input")).FullName;

    public void Run(string output)
    {
        Task<string[]> rehearsal = Task.Run(
            () => Rehearsal.Observe(Dll(built, Command), Path.Combine(scratch, "rehearsal")));
        Dictionary<string, int[]> genericKernels = Assemblies.ToDictionary(name => name, Prepare);
        var names = new JitNames(
            Assemblies.Select(name => Dll(inputs, name)).Concat(GenericSources.Select(name => Dll(Framework, name)))
                .Select(ModuleDefinition.ReadModule));

        // The library's image takes the instances of its own generic methods, and the other two the rest.
        string[] jitted = [.. rehearsal.Result.Order(StringComparer.Ordinal)];
        string ProfileFor(string name, string lanes)
        {
            string path = Path.Combine(scratch, $"{name}.{lanes}.mibc");
            Profile.Write(path, jitted
                .Where(line => (name == Library) == line.Contains("Lanes", StringComparison.Ordinal))
                .SelectMany(line => names.Find(Regex.Replace(line, "(Avx512|Avx2|Portable)Lanes", lanes))));
            return path;
        }

        List<Image> images =
        [
            .. Assemblies.Select(name => new Image(
                name, output, IsX64 ? "x86-64-v3" : null,
                name is Library or Command or Files ? ProfileFor(name, IsX64 ? "Avx2Lanes" : "PortableLanes") : null)),
        ];
        if (IsX64)
            images.Add(new(Library, Path.Combine(output, "avx512"), "x86-64-v4", ProfileFor(Library, "Avx512Lanes")));
        Parallel.ForEach(images, image =>
        {
            Compile(image);
            KernelMarks.Restore(Dll(image.Folder, image.Name), genericKernels[image.Name]);
        });
    }

    private static string Dll(string folder, string name) => Path.Combine(folder, name + ".dll");

    /// <summary>Copies an assembly for the compiler. Returns the rows of its generic kernels.</summary>
    private int[] Prepare(string name)
    {
        if (!IsX64 || name.StartsWith("System", StringComparison.Ordinal))
        {
            File.Copy(Dll(built, name), Dll(inputs, name));
            return [];
        }
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(built);
        using var module = ModuleDefinition.ReadModule(Dll(built, name), new() { AssemblyResolver = resolver });
        List<MethodDefinition> kernels = new KernelRewriter(module).Rewrite();
        module.Write(Dll(inputs, name));
        return
        [
            .. kernels.Where(kernel => kernel.HasGenericParameters || kernel.DeclaringType.HasGenericParameters)
                .Select(kernel => (int)kernel.MetadataToken.RID),
        ];
    }

    private void Compile(Image image)
    {
        Directory.CreateDirectory(image.Folder);
        ChildProgram.Run(new ProcessStartInfo(compiler,
        [
            Dll(inputs, image.Name), "--out", Dll(image.Folder, image.Name), "--optimize",
            "--reference", Dll(inputs, "*"), "--reference", Dll(Framework, "*"),
            .. Directory.GetFiles(built, "*.dll")
                .Where(path => !Assemblies.Contains(Path.GetFileNameWithoutExtension(path)))
                .SelectMany(path => new[] { "--reference", path }),
            "--inputbubble", "--inputbubbleref", Dll(inputs, "*"),
            "--opt-cross-module", "*", "--non-local-generics-module", image.Name,
            .. image.Profile is null ? (string[])[] : ["--mibc", image.Profile],

            // Vector<T> has 256 bits even with AVX-512, and sums would round otherwise at another width.
            .. image.InstructionSet is null
                ? (string[])[]
                : ["--instruction-set", image.InstructionSet, "--max-vectort-bitwidth", "256"],
        ]));
    }

    private sealed record Image(string Name, string Folder, string? InstructionSet, string? Profile);
}
