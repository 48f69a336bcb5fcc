using System.Runtime.InteropServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>The fingerprints of the options that a fit's checkpoints may carry.</summary>
/// <param name="Joint">Of the joint fit, which is also the start of a marginal one.</param>
/// <param name="Refined">Of format 1 with a refinement, which is read as such a start and no longer written.</param>
/// <param name="Marginal">Of the marginal fit, if there is one.</param>
internal sealed record OptionPrints(ulong Joint, ulong? Refined, ulong? Marginal);

/// <summary>
/// Saves a state between sweeps or rounds, in the format of docs/cluster.md. Each rank keeps its last two saves: ranks
/// are never more than one save apart, so after any crash there is one that all of them have.
/// </summary>
internal sealed class Checkpoint
{
    public const int JointFormat = 1, MarginalFormat = 2;

    private const long Magic = 0x504B_454C_4D4A_43;

    private readonly string folder;
    private readonly bool resumes;
    private readonly RankGroup ranks;
    private readonly int sweepLimit;
    private readonly ulong dataPrint;
    private readonly OptionPrints prints;
    private long generation;

    public Checkpoint(string folder, bool resumes, FitProblem problem, OptionPrints prints)
    {
        (this.folder, this.resumes, ranks, sweepLimit) = (folder, resumes, problem.Data.Ranks, problem.MaxSweeps);
        (dataPrint, this.prints) = (Fingerprint.OfData(problem.Data), prints);
        Open();
    }

    private enum Fault
    {
        None,
        Unwritable,
        Incomplete,
        Damaged,
        Newer,
        OtherRanks,
        OtherData,
        OtherOptions,
    }

    public bool WasResumed { get; private set; }

    /// <summary>Fills the state, if the fit is being resumed from one of its kind.</summary>
    public bool Restore(ISavedState state)
    {
        long format = 0;
        if (WasResumed)
            Agree(() => Read(PathOf(generation), state, out _, out format));
        return format == state.Format;
    }

    public void Save(ISavedState state)
    {
        try
        {
            AtomicFile.Write(PathOf(++generation), stream => Write(stream, state));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot save the checkpoint in '{folder}': {failure.Message}", failure);
        }
    }

    /// <summary>Makes the folder ready, and finds the save to resume from.</summary>
    private void Open()
    {
        long[] saved = [0, 0];
        Agree(() =>
        {
            Directory.CreateDirectory(folder);
            foreach (string abandoned in Directory.GetFiles(folder, $".rank{ranks.Rank}-*.checkpoint.*.tmp"))
                File.Delete(abandoned);
            File.Delete(AtomicFile.Stage(PathOf(0), _ => { }));
            Fault fault = Fault.None;
            for (int slot = 0; resumes && slot < 2 && fault == Fault.None; slot++)
                fault = File.Exists(PathOf(slot)) ? Read(PathOf(slot), null, out saved[slot], out _) : Fault.None;
            return fault;
        });

        // Ranks further apart than a crash can leave them mean lost files; starting afresh would destroy the rest.
        double[] latest = ranks.Gather([Math.Max(saved[0], saved[1])]);
        generation = (long)latest.Min();
        Agree(() =>
            latest.Max() > generation + 1 || (generation > 0 && saved[generation % 2] != generation) ? Fault.Incomplete
            : Fault.None);
        Agree(() =>
        {
            for (int slot = 0; slot < 2; slot++)
            {
                if (generation == 0 || saved[slot] > generation)
                    File.Delete(PathOf(slot));
            }
            return Fault.None;
        });
        WasResumed = generation > 0;
    }

    private void Write(Stream stream, ISavedState state)
    {
        var writer = new BinaryWriter(stream);
        ulong print = state.Format == JointFormat ? prints.Joint : prints.Marginal!.Value;
        foreach (long field in (long[])[
            Magic, state.Format, ranks.Size, (long)dataPrint, (long)print, sweepLimit, generation, (long)state.Stage,
            state.Round, state.Trace.Count,
        ])
        {
            writer.Write(field);
        }

        var mover = new StateMover(state, bytes => stream.Write(bytes));
        state.Transfer(mover);
        writer.Write(mover.Checksum);
    }

    /// <summary>Checks the header and, given a state of the file's format, restores it.</summary>
    private Fault Read(string path, ISavedState? state, out long savedGeneration, out long format)
    {
        using var reader = new BinaryReader(File.OpenRead(path));
        savedGeneration = format = 0;
        try
        {
            Fault fault = reader.ReadInt64() != Magic ? Fault.Damaged
                : (format = reader.ReadInt64()) is not (JointFormat or MarginalFormat) ? Fault.Newer
                : reader.ReadInt64() != ranks.Size ? Fault.OtherRanks
                : reader.ReadUInt64() != dataPrint ? Fault.OtherData
                : Fault.None;
            if (fault != Fault.None)
                return fault;
            ulong print = reader.ReadUInt64();
            if (format == JointFormat ? print != prints.Joint && print != prints.Refined : print != prints.Marginal)
                return Fault.OtherOptions;

            long maxSweeps = reader.ReadInt64();
            savedGeneration = reader.ReadInt64();
            (long stage, long round, long traceLength) = (reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());
            long mostValues = reader.BaseStream.Length / sizeof(double);
            if (savedGeneration < 1 || traceLength < 1 || traceLength > mostValues || round < 0 || round > mostValues)
                return Fault.Damaged;

            // Another sweep limit is no other fit, as long as neither limit has had an effect yet.
            if (maxSweeps != sweepLimit && (stage == (long)FitStage.Marginal || traceLength - 1 > sweepLimit))
                return Fault.OtherOptions;
            if (state?.Format != format)
                return Fault.None;

            (state.Stage, state.Round) = ((FitStage)stage, (int)round);
            CollectionsMarshal.SetCount(state.Trace, (int)traceLength);
            StateMover mover = new(state, reader.BaseStream.ReadExactly) { HasRefinement = print == prints.Refined };
            state.Transfer(mover);
            return mover.Checksum == reader.ReadUInt64() ? Fault.None : Fault.Damaged;
        }
        catch (EndOfStreamException)
        {
            return Fault.Damaged;
        }
    }

    private string PathOf(long saved) =>
        Path.Combine(folder, InvariantText.Of($"rank{ranks.Rank}-{saved % 2}.checkpoint"));

    /// <summary>Runs a step on every rank, and makes all of them fail if one does.</summary>
    private void Agree(Func<Fault> step)
    {
        Fault fault;
        try
        {
            fault = step();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            fault = Fault.Unwritable;
        }
        string? problem = (Fault)ranks.Gather([(int)fault]).Max() switch
        {
            Fault.None => null,
            Fault.Unwritable => "cannot be read or written",
            Fault.Incomplete => "lacks the latest files of some ranks; bring them back, or fit again without resuming",
            Fault.Damaged => "is damaged; fit again without resuming",
            Fault.Newer => "was written by a newer version",
            Fault.OtherRanks => "was written by another number of ranks",
            Fault.OtherData => "was written for different data",
            _ => "was written with different options",
        };
        if (problem is not null)
            throw new InvalidInputException($"The checkpoint in '{folder}' {problem}.");
    }
}
