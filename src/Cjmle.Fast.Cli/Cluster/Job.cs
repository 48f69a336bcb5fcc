using System.Text.Json;
using Cjmle.Fast.Mpi;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Cli;

/// <summary>The processes that run this command: here one, and in <see cref="MpiJob"/> several.</summary>
internal class Job
{
    public const string MpiFlag = "--mpi";

    public static Job Current { get; protected set; } = new();

    /// <summary>Whether a launcher may have started this process. Asking does not load the MPI binding.</summary>
    public static bool IsLaunched =>
        Has(MpiLaunch.OpenMpiSize) || Has(MpiLaunch.PmiSize) || Has(MpiLaunch.SlurmSize) || Has(MpiLaunch.PmixRank);

    public virtual RankGroup Ranks => RankGroup.Alone;

    /// <summary>Whether this is the process that prints and writes.</summary>
    public bool Leads => Ranks.Rank == 0;

    /// <summary>The threads to use unless told; null for one on each core.</summary>
    public virtual int? Threads => null;

    /// <summary>
    /// Says what the job runs on, and hears of any rank that has failed so far, before a long read begins.
    /// </summary>
    public virtual void Begin(Narrator narrator, int? threads)
    {
    }

    /// <summary>Refuses to join scores that belong to different models.</summary>
    public virtual void CheckAgreement(FactorModel model)
    {
    }

    /// <summary>Adds to summary.json.</summary>
    public virtual void Describe(Utf8JsonWriter json)
    {
    }

    private static bool Has(string variable) => Environment.GetEnvironmentVariable(variable) is not null;
}
