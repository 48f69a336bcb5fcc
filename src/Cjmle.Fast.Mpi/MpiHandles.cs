using System.Runtime.InteropServices;

namespace Cjmle.Fast.Mpi;

/// <summary>
/// The constants on which MPI libraries differ: fixed integers in MPICH and its derivatives, addresses of exported
/// objects in Open MPI. A 64-bit process passes both kinds alike, so one set of signatures serves.
/// </summary>
internal sealed record MpiHandles(nint World, nint Double, nint Byte, nint Max, nint NoStatus)
{
    private static readonly string[] MpichFamily = ["MPICH", "MVAPICH", "Intel(R) MPI"];

    /// <summary>Null for a library of neither family.</summary>
    public static MpiHandles? Of(nint library, string version)
    {
        if (NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world))
        {
            return new MpiHandles(
                world, Export("ompi_mpi_double"), Export("ompi_mpi_byte"), Export("ompi_mpi_op_max"), NoStatus: 0);
        }
        return MpichFamily.Any(version.Contains)
            ? new MpiHandles(0x44000000, 0x4c00080b, 0x4c00010d, 0x58000001, NoStatus: 1)
            : null;

        nint Export(string name) => NativeLibrary.GetExport(library, name);
    }
}
