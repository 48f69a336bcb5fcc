using System.Runtime.InteropServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Saves a <see cref="JointState"/> between sweeps, in the format of docs/cluster.md. Each rank keeps its last two
/// saves: ranks are never more than one save apart, so after any crash there is one that all of them have.
/// </summary>
internal sealed class Checkpoint
{
    private const long Magic = 0x504B_454C_4D4A_43;
    private const int FormatVersion = 1;

    private readonly string folder;
    private readonly bool resumes;
    private readonly RankGroup ranks;
    private readonly int sweepLimit;
    private readonly ulong dataPrint, optionsPrint;
    private long generation;

    public Checkpoint(string folder, bool resumes, FitProblem problem, ulong optionsPrint)
    {
        (this.folder, this.resumes, ranks, sweepLimit) = (folder, resumes, problem.Data.Ranks, problem.MaxSweeps);
        (dataPrint, this.optionsPrint) = (Fingerprint.OfData(problem.Data), optionsPrint);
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

    /// <summary>
    /// Makes the folder ready, and restores the state if resuming. False if the fit must begin from the start.
    /// </summary>
    public bool Open(JointState state)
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
                fault = File.Exists(PathOf(slot)) ? Read(PathOf(slot), null, out saved[slot]) : Fault.None;
            return fault;
        });

        // Ranks further apart than a crash can leave them mean lost files; starting afresh would destroy the rest.
        double[] latest = ranks.Gather([Math.Max(saved[0], saved[1])]);
        generation = (long)latest.Min();
        Agree(() =>
            latest.Max() > generation + 1 || (generation > 0 && saved[generation % 2] != generation) ? Fault.Incomplete
            : generation > 0 ? Read(PathOf(generation), state, out _)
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
        return WasResumed = generation > 0;
    }

    public void Save(JointState state)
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

    private void Write(Stream stream, JointState state)
    {
        var writer = new BinaryWriter(stream);
        foreach (long field in (long[])[
            Magic, FormatVersion, ranks.Size, (long)dataPrint, (long)optionsPrint, sweepLimit, generation,
            (long)state.Stage, state.Round, state.Trace.Count,
        ])
        {
            writer.Write(field);
        }
        writer.Write(Transfer(state, bytes => stream.Write(bytes)));
    }

    /// <summary>
    /// Passes each array of the state to <paramref name="move"/>, and returns the checksum of what they then hold.
    /// </summary>
    private static ulong Transfer(JointState state, Action<Span<byte>> move)
    {
        const int RowsAtOnce = 1 << 14;
        ulong checksum = Fingerprint.Add((ulong)state.Stage, (ulong)state.Round);
        Move(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(state.Trace)));
        Move(MemoryMarshal.AsBytes(state.RoundSums.AsSpan()));
        Move(MemoryMarshal.AsBytes(state.PenaltyWeights.AsSpan()));
        foreach (FloatTable? table in (FloatTable?[])[state.Items, state.Scores, state.Modes])
        {
            for (int first = 0; first < table?.Rows; first += RowsAtOnce)
                Move(MemoryMarshal.AsBytes(table.Slice(first, Math.Min(RowsAtOnce, table.Rows - first))));
        }
        return checksum;

        void Move(Span<byte> bytes)
        {
            move(bytes);
            checksum = Fingerprint.Add(checksum, MemoryMarshal.Cast<byte, uint>(bytes));
        }
    }

    /// <summary>Checks the header and, given a state, restores it.</summary>
    private Fault Read(string path, JointState? state, out long savedGeneration)
    {
        using var reader = new BinaryReader(File.OpenRead(path));
        savedGeneration = 0;
        try
        {
            Fault fault = reader.ReadInt64() != Magic ? Fault.Damaged
                : reader.ReadInt64() != FormatVersion ? Fault.Newer
                : reader.ReadInt64() != ranks.Size ? Fault.OtherRanks
                : reader.ReadUInt64() != dataPrint ? Fault.OtherData
                : reader.ReadUInt64() != optionsPrint ? Fault.OtherOptions
                : Fault.None;
            if (fault != Fault.None)
                return fault;
            long maxSweeps = reader.ReadInt64();
            savedGeneration = reader.ReadInt64();
            (long stage, long round, long traceLength) = (reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());
            if (savedGeneration < 1 || traceLength < 1 || traceLength > reader.BaseStream.Length / sizeof(double))
                return Fault.Damaged;

            // Another sweep limit is no other fit, as long as neither limit has had an effect yet.
            if (maxSweeps != sweepLimit && (stage == (long)FitStage.Refining || traceLength - 1 > sweepLimit))
                return Fault.OtherOptions;
            if (state is null)
                return Fault.None;
            (state.Stage, state.Round) = ((FitStage)stage, (int)round);
            CollectionsMarshal.SetCount(state.Trace, (int)traceLength);
            return Transfer(state, reader.BaseStream.ReadExactly) == reader.ReadUInt64() ? Fault.None : Fault.Damaged;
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
