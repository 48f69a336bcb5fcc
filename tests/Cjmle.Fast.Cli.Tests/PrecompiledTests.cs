using System.Runtime.Intrinsics.X86;

namespace Cjmle.Fast.Cli.Tests;

/// <summary>The precompiled copy of the command, which a Release build makes where it can fetch the compiler.</summary>
public class PrecompiledTests
{
    /// <summary>The build leaves the portable assemblies, and no precompiled ones, beside the tests.</summary>
    private static readonly string Portable = Path.Combine(AppContext.BaseDirectory, "cjmle.dll");

    public PrecompiledTests() => Assert.SkipUnless(Tool.IsPrecompiled, "This build is not precompiled.");

    [Theory]
    [InlineData("", "--estimator joint", "")]
    [InlineData("", "--estimator joint", "portable")]
    [InlineData("--observed 0.3", "--estimator joint --link probit", "")]
    [InlineData("--categories 4", "--estimator marginal", "")]
    public void It_gives_the_bits_of_the_portable_code(string design, string flags, string kernel)
    {
        using var tool = new Tool { Variables = { ["CJMLE_KERNEL"] = kernel } };
        tool.Run($"simulate --people 400 --items 40 --factors 2 {design} --out sim").Succeeded();
        string fit = $"fit sim/responses.csv --factors 2 --no-report {flags} --out";
        foreach ((string command, string folder) in
            ((string, string)[])[(Tool.InShell, "precompiled"), ($"dotnet '{Portable}'", "portable")])
        {
            string score = $"score {folder}/model.json sim/responses.csv --method ml --out {folder}/again.csv";
            tool.Shell($"{command} {fit} {folder} && {command} {score}").Succeeded();
        }

        SortedDictionary<string, string> expected = tool.Snapshot("portable"), actual = tool.Snapshot("precompiled");
        Assert.True(expected.Remove("summary.json") && actual.Remove("summary.json"), "It holds the timings.");
        Assert.Equal(expected, actual);
    }

    [Theory]
    [InlineData("--estimator joint")]
    [InlineData("--estimator marginal")]
    public void An_ordinary_fit_does_not_wait_for_its_kernels(string flags)
    {
        Assert.SkipUnless(Avx2.IsSupported, "Kernels are precompiled for AVX2 and AVX-512.");
        Assert.DoesNotContain(Jitted(flags), line => line.Contains("[FullOpts") && line.Contains("Lanes"));
    }

    [Fact]
    public void A_kernel_that_was_not_precompiled_is_optimised_at_once()
    {
        string[] kernels = [.. Jitted("--link cloglog --lower 0.1").Where(line => line.Contains("]]:Run["))];
        Assert.NotEmpty(kernels);
        Assert.All(kernels, line => Assert.Contains("[FullOpts", line));
    }

    [Fact]
    public void The_native_program_runs_finds_its_libraries_and_leaves_nothing_behind()
    {
        Assert.SkipUnless(Tool.IsNative && Avx2.IsSupported, "Only a packed or published command has one.");
        using var tool = new Tool();
        tool.Variables["TMPDIR"] = Directory.CreateDirectory(tool["temporary"]).FullName;
        Assert.Contains(", native", tool.Run("info").Succeeded().Output);
        foreach (string name in (string[])["pyarrow-v2.parquet", "survey.sav"])
        {
            string data = Path.Combine(Repository.Root, "tests", "Cjmle.Fast.IO.Tests", "Fixtures", name);
            Outcome native = tool.Run("fit --factors 1 --quiet --out native", data);
            Outcome portable = tool.Shell(
                $"dotnet '{Portable}' fit --factors 1 --quiet --out portable '{data}'");
            Assert.Equal(portable.Succeeded(), native);
            Assert.Equal(tool.Snapshot("portable")["scores.csv"], tool.Snapshot("native")["scores.csv"]);
        }
        Assert.Empty(Directory.GetFileSystemEntries(tool["temporary"]));
    }

    private static string[] Jitted(string flags)
    {
        Assert.SkipWhen(Tool.IsNative, "The native program has no JIT.");
        using Tool tool = Sample.WithData();
        (tool.Variables["DOTNET_JitStdOutFile"], tool.Variables["DOTNET_JitDisasmSummary"]) = (tool["jit.txt"], "1");
        tool.Run($"fit data.csv --factors 2 --no-diagnostics {flags} --out out").Succeeded();
        return File.ReadAllLines(tool["jit.txt"]);
    }
}
