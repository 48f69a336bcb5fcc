namespace Cjmle.Fast.Cli.Tests;

/// <summary>Shell lines that start ranks on loopback. Each skips the test where its MPI is not installed.</summary>
internal static class Mpi
{
    public const string Mpich = "mpich", OpenMpi = "openmpi";

    /// <summary>This rank's number, inside a script that the launcher runs.</summary>
    public const string Rank = "${PMI_RANK:-$OMPI_COMM_WORLD_RANK}";

    public static string Launcher(string kind) =>
        kind == Mpich
            ? $"env UCX_TLS=self,sm {Tool.Require("mpiexec.mpich", "mpiexec.hydra")} -launcher fork -hosts "
                + $"127.0.0.1 -iface lo"
            : $"{Tool.Require("mpiexec.openmpi")} --quiet --allow-run-as-root --oversubscribe --bind-to none --mca pml "
                + $"ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca odls_base_sigkill_timeout 0";

    /// <summary>Runs the command on each rank, after <paramref name="setUp"/> in that rank's own shell.</summary>
    public static string Line(this Tool tool, string kind, int ranks, string arguments, string setUp = "")
    {
        tool.Folder.Write("rank.sh", $"{setUp}\nexec {Tool.InShell} {arguments}\n");
        return $"{Launcher(kind)} -n {ranks} bash rank.sh";
    }

    public static Outcome OnRanks(this Tool tool, string kind, int ranks, string arguments, string setUp = "") =>
        tool.Shell(tool.Line(kind, ranks, arguments, setUp));
}
