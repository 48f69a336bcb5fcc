using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Cjmle.Fast.IO;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Mpi;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Cli;

/// <summary>
/// A command run by all the ranks of an MPI job. Only this class touches the binding, so the plain command never loads
/// it.
/// </summary>
internal sealed class MpiJob(MpiRanks ranks) : Job
{
    /// <summary>A rank that is interrupted must wait for the others' next exchange to tell them.</summary>
    private const int GraceMilliseconds = 5000;

    public override RankGroup Ranks => ranks;

    public override int? Threads { get; } = NodeShare.Threads(ranks);

    /// <summary>Runs the command on this rank. All ranks return the same status, and rank 0 prints the cause.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int Run(Action command)
    {
        Interruption.GraceMilliseconds = GraceMilliseconds;

        // Open MPI makes standard output a terminal even when mpiexec's own is a file, and .NET would greet it with a
        // control code.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        using MpiRanks ranks = MpiRanks.Join(MpiLaunch.Current);
        Failure? failure = null;
        try
        {
            Current = new MpiJob(ranks);
            command();
        }
        catch (Exception cause)
        {
            failure = Failure.Of(cause);
        }
        return ranks.FirstFailed(failure is not null) is int first
            ? Report(ranks, first, ranks.Rank == first ? failure : null)
            : Program.Done;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void RefuseCopies()
    {
        if (MpiLaunch.Current.IsExtraCopy)
        {
            throw new InvalidInputException(
                $"A launcher started several copies of this command, which would overwrite one another's results; give "
                + $"fit or select {MpiFlag}, or set {MpiLaunch.Variable}={MpiLaunch.Off} if each has its own --out.");
        }
    }

    public override void Begin(Narrator narrator, int? threads)
    {
        // Every rank works out the item steps for itself, so all must round alike.
        string engine = $"cjmle {Program.Version}, the {KernelSet.Current.Name} kernel and "
            + $"{DenseAlgebra.Asked?.Name ?? "the default"} linear algebra";
        double[] engines = ranks.Gather([NodeShare.Tag(engine)]);
        if (Array.FindIndex(engines, other => other != engines[0]) is > 0 and int odd)
        {
            throw InvalidInputException.Of(
                $"Rank 0 runs {engine}, but rank {odd} does not; "
                + $"install one version, and set CJMLE_KERNEL and CJMLE_BLAS to what every node has.");
        }
        narrator.Note(
            $"Running on {Wording.Count(ranks.Size, "rank")} ({ranks.LibraryName}); "
            + $"rank 0 has {Wording.Count(threads ?? 1, "thread")}.");
    }

    public override void CheckAgreement(FactorModel model)
    {
        var weights = new SeededRandom(0);
        double own = model.Items.SelectMany(item => item.Loadings).Sum(loading => loading * weights.NextUniform());
        double[] all = ranks.Gather([own]);
        if (all.Max() - all.Min() > 1e-6 * model.Items.Length)
        {
            throw new InvalidInputException(
                "The ranks ended with different models; give them all the same options and files.");
        }
    }

    public override void Describe(Utf8JsonWriter json)
    {
        json.WriteStartObject("mpi");
        json.WriteString("library", ranks.LibraryName);
        json.WriteNumber("ranks", ranks.Size);
        json.WriteNumber("sums", ranks.Sums);
        json.WriteNumber("bytesSummed", ranks.BytesSummed);
        json.WriteEndObject();
    }

    /// <summary>Brings the failure of rank <paramref name="first"/>, which is null on the others, to rank 0.</summary>
    private static int Report(MpiRanks ranks, int first, Failure? failure)
    {
        int status = (int)ranks.Sum(failure?.Status ?? 0);
        List<string> texts = failure is null ? [] : [failure.Message, .. new[] { failure.Details }.OfType<string>()];
        ranks.Collect(texts.ConvertAll(Encoding.UTF8.GetBytes), text => texts.Add(Encoding.UTF8.GetString(text)));
        if (ranks.Rank > 0)
            return status;
        Screen.Error(
            first == 0 || status == Program.Interrupted ? texts[0] : $"On rank {first}: {texts[0]}",
            texts.ElementAtOrDefault(1));

        // Once Hydra has passed a signal on, it often returns 0 whatever the ranks return. It does honour an abort.
        if (status == Program.Interrupted && MpiLaunch.Current.IsHydra)
            ranks.Abort(status);
        return status;
    }
}
