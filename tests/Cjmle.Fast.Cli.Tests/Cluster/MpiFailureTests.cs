using Cjmle.Fast.Kernels;
using Cjmle.Fast.Mpi;

namespace Cjmle.Fast.Cli.Tests;

public sealed class MpiFailureTests : IDisposable
{
    private const string Fit = "fit data.csv --factors 2 --out results";

    private readonly Tool tool = Sample.WithData();

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData(Mpi.Mpich)]
    [InlineData(Mpi.OpenMpi)]
    public void A_bad_row_on_the_last_rank_stops_all_with_its_message(string kind)
    {
        File.AppendAllText(tool["data.csv"], "late,1,0\n");
        AssertStopped(tool.OnRanks(kind, 3, $"{Fit} --mpi"), 2, "Row 402 has 3 cells");
    }

    /// <summary>Rank 1 alone gets the first text as further flags, or the second as a line of set-up.</summary>
    [Theory]
    [InlineData("--pattern absent.csv", ":", 2, "On rank 1: There is no file")]
    [InlineData("--colour", ":", 2, "On rank 1: '--colour' is not something")]
    [InlineData("--max-sweeps 1", ":", 1, "fell out of step")]
    [InlineData("--rotation none", ":", 2, "different models")]
    [InlineData("", "export CJMLE_KERNEL=portable", 2, "but rank 1 does not")]
    public void Trouble_on_one_rank_stops_all(string flags, string setUp, int status, string cause)
    {
        Assert.SkipWhen(flags == "" && KernelSet.Current.Name == "portable", "This machine has one kernel.");
        AssertStopped(
            tool.OnRanks(
                Mpi.Mpich, 2, $"{Fit} --mpi $more", $"if [ {Mpi.Rank} = 1 ]; then more='{flags}'; {setUp}; fi"),
            status, cause);
    }

    [Fact]
    public void An_unwritable_folder_stops_all() =>
        AssertStopped(
            tool.OnRanks(Mpi.Mpich, 2, "fit data.csv --factors 2 --out data.csv/results --mpi"), 2,
            "Cannot write to the folder");

    [Fact]
    public void Copies_of_the_plain_command_are_refused_unless_declared_separate()
    {
        tool.OnRanks(Mpi.Mpich, 2, Fit).Failed(2, "give fit or select --mpi");
        Assert.False(Directory.Exists(tool["results"]));
        tool.OnRanks(Mpi.Mpich, 2, Fit + Mpi.Rank, "export CJMLE_MPI=off").Succeeded();
        Assert.Equal(File.ReadAllText(tool["results0/items.csv"]), File.ReadAllText(tool["results1/items.csv"]));
    }

    [Fact]
    public void A_library_that_does_not_know_the_launcher_is_refused()
    {
        _ = Mpi.Launcher(Mpi.Mpich);
        tool.Shell($"UCX_TLS=self,sm SLURM_STEP_NUM_TASKS=2 {Tool.InShell} {Fit} --mpi").Failed(2, "sees each alone");
    }

    [Theory]
    [InlineData("libabsent.so", "CJMLE_MPI is 'libabsent.so', which does not load")]
    [InlineData("libm.so.6", "'libm.so.6' is not a supported MPI library")]
    public void A_missing_or_unsupported_library_is_named_and_the_plain_command_needs_none(string library, string cause)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The library names are Linux's.");
        tool.Variables[MpiLaunch.Variable] = library;
        tool.Run($"{Fit} --mpi").Failed(2, cause);
        tool.Run(Fit).Succeeded();
    }

    [Theory]
    [InlineData("", 1, "libmpich.so.12")]
    [InlineData("PMI_SIZE=4 SLURM_STEP_NUM_TASKS=2", 4, "libmpich.so.12")]
    [InlineData("OMPI_COMM_WORLD_SIZE=3 PMIX_RANK=0", 3, "libmpi.so.40")]
    [InlineData("SLURM_STEP_NUM_TASKS=8 PMIX_RANK=0", 8, "libmpi.so.40")]
    [InlineData("SLURM_NTASKS=8", 1, "libmpich.so.12")]
    [InlineData("PMIX_RANK=2 CJMLE_MPI=/opt/libmpi.so", 3, "/opt/libmpi.so")]
    public void The_launcher_decides_the_first_library(string variables, int processes, string library)
    {
        var launch = new MpiLaunch(variables.Split(' ').Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[^1]).GetValueOrDefault);
        Assert.Equal((processes, library), (launch.Processes, launch.Libraries[0]));
    }

    private void AssertStopped(Outcome run, int status, string cause)
    {
        run.Failed(status, cause);
        Assert.Single(run.Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.False(Directory.Exists(tool["results"]));
    }
}
