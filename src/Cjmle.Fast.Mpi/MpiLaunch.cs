using System.Globalization;

namespace Cjmle.Fast.Mpi;

/// <summary>What the environment says about how this process was started.</summary>
internal sealed class MpiLaunch(Func<string, string?> variable)
{
    /// <summary>Names the library to load, or is <see cref="Off"/>.</summary>
    public const string Variable = "CJMLE_MPI";

    /// <summary>Says that the processes which a launcher started are separate jobs.</summary>
    public const string Off = "off";

    /// <summary>
    /// The variables by which launchers show themselves. Being constants, they can be tested without loading this
    /// assembly.
    /// </summary>
    public const string OpenMpiSize = "OMPI_COMM_WORLD_SIZE", PmiSize = "PMI_SIZE", SlurmSize = "SLURM_STEP_NUM_TASKS",
        PmixRank = "PMIX_RANK";

    private static readonly string[] Mpich =
    [
        "libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpich.12.dylib", "libmpi.12.dylib",
    ];
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];

    public static MpiLaunch Current => new(Environment.GetEnvironmentVariable);

    /// <summary>
    /// The processes started, as far as is known. mpiexec speaks before Slurm, since it may itself run in a job step.
    /// </summary>
    public int Processes => Number(OpenMpiSize) ?? Number(PmiSize) ?? Number(SlurmSize) ?? Number(PmixRank) + 1 ?? 1;

    /// <summary>
    /// Whether this process would overwrite another's results. Slurm's first task may be an interactive shell, whose
    /// commands all inherit its variables; if it is a copy, the other tasks stop.
    /// </summary>
    public bool IsExtraCopy => !IsOff && Processes > 1
        && (Number(SlurmSize) is null || IsHydra || Number(OpenMpiSize) is not null || Number("SLURM_PROCID") > 0);

    /// <summary>Whether the launcher is Hydra, the mpiexec of MPICH and its derivatives.</summary>
    public bool IsHydra => Number("MPI_LOCALNRANKS") is not null;

    public bool IsOff => variable(Variable) == Off;

    public string? NamedLibrary => variable(Variable) is { Length: > 0 } name && !IsOff ? name : null;

    /// <summary>The libraries to try: first those that speak the launcher's protocol.</summary>
    public string[] Libraries =>
        NamedLibrary is { } name ? [name]
        : Number(OpenMpiSize) is not null || (Number(PmixRank) is not null && Number(PmiSize) is null)
            ? [.. OpenMpi, "libmpi.so", .. Mpich]
        : [.. Mpich, "libmpi.so", .. OpenMpi];

    private int? Number(string name) =>
        int.TryParse(variable(name), NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;
}
