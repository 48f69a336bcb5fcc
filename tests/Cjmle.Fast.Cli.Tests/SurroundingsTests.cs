using System.Text.Json;

namespace Cjmle.Fast.Cli.Tests;

/// <summary>The command among other software: Slurm, MKL, and no ReadStat.</summary>
public class SurroundingsTests
{
    private const string Fit = "fit data.csv --factors 2 --estimator joint --quiet --out";

    [Fact]
    public void An_interactive_slurm_shell_is_one_copy_and_a_further_task_is_refused()
    {
        using Tool tool = Sample.WithData();
        tool.Variables["SLURM_STEP_NUM_TASKS"] = "4";
        tool.Run($"{Fit} out").Succeeded();
        tool.Variables["SLURM_PROCID"] = "1";
        tool.Run($"{Fit} out").Failed(2, "several copies");
    }

    [Fact]
    public void A_guess_of_the_reader_is_shown_however_quiet_the_run()
    {
        using Tool tool = Sample.WithData();
        tool.Edit(rows => Array.ForEach(rows, row => row[30] = row == rows[0] ? "age" : $"{20 + row[0].Length}"));
        Assert.Contains("'age'", tool.Run($"{Fit} out").Succeeded().Error);
        Assert.Equal(
            "columns-set-aside", Json.Load(tool["out/summary.json"]).GetProperty("warningCodes")[0].GetString());
    }

    [Fact]
    public void Without_readstat_the_format_and_the_package_are_named()
    {
        using var tool = new Tool { Variables = { ["CJMLE_READSTAT"] = "absent" } };
        tool.Folder.Write("data.csv", "$FL2@(#) SPSS DATA FILE");
        tool.Run($"{Fit} out").Failed(2, "SPSS, which needs the ReadStat library; install the package libreadstat1");
    }

    [Theory]
    [InlineData("CONDA_PREFIX", "MKL_INTERFACE_LAYER", "LP64")]
    [InlineData("MKLROOT", "MKL_INTERFACE_LAYER", "ILP64")]
    [InlineData("MKLROOT", "MKL_THREADING_LAYER", "TBB")]
    public void Mkl_is_found_where_it_was_installed_and_gives_the_same_fit(string root, string setting, string value)
    {
        using Tool tool = Sample.WithData();
        (tool.Variables[root], tool.Variables[setting]) = (Repository.Mkl(), value);
        JsonElement info = JsonElement.Parse(tool.Run("info --json").Succeeded().Output);
        Assert.StartsWith(Repository.Mkl(), info.Text("linearAlgebraPath"));
        Assert.Contains("Math Kernel Library", info.Text("linearAlgebraVersion"));

        tool.Run($"{Fit} small").Succeeded();
        tool.Variables["CJMLE_BLAS"] = "mkl";
        tool.Run($"{Fit} asked").Succeeded();
        JsonElement small = Json.Load(tool["small/summary.json"]), asked = Json.Load(tool["asked/summary.json"]);
        Assert.Equal(("managed", "mkl"), (small.Text("linearAlgebra"), asked.Text("linearAlgebra")));
        Assert.Equal(small.Number("logLikelihood"), asked.Number("logLikelihood"), 0.01);
    }

    [Theory]
    [InlineData("omp", "mkl")]
    [InlineData("mkl_core", "managed")]
    public void An_incomplete_mkl_never_ends_the_process(string lacking, string expected)
    {
        using Tool tool = Sample.WithData(people: 300, items: 120);
        Directory.CreateDirectory(tool["mkl/lib"]);
        foreach (string file in Directory.GetFiles(Path.Combine(Repository.Mkl(), "lib"), "libmkl_*"))
        {
            string copy = tool[$"mkl/lib/{Path.GetFileName(file)}"];
            if (file.Contains("mkl_rt", StringComparison.Ordinal))
                File.Copy(file, copy);
            else if (!file.Contains(lacking, StringComparison.Ordinal))
                File.CreateSymbolicLink(copy, file);
        }
        tool.Variables["MKLROOT"] = tool["mkl"];
        tool.Run("fit data.csv --factors 35 --max-sweeps 0 --rotation none --no-diagnostics --no-report --out out")
            .Succeeded();
        Assert.Equal(
            expected, Json.Load(tool["out/summary.json"]).Text("linearAlgebra")!.Replace("openblas", "managed"));
    }
}
