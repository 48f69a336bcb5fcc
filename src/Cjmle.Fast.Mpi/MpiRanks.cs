using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Mpi;

/// <summary>
/// The ranks of an MPI job. Every exchange opens with a roll call of fixed size, and a rank that has failed answers the
/// next one from <see cref="FirstFailed"/>. So a failure at any point reaches the others instead of leaving them
/// waiting.
/// </summary>
internal sealed class MpiRanks : RankGroup, IDisposable
{
    /// <summary>Longer sums go in parts, which bounds the buffers.</summary>
    private const int MostValues = 1 << 18;

    private const int Finished = -1;
    private const double Passing = -0.5;

    private readonly MpiLibrary library;
    private readonly double[] outgoing, incoming;
    private int? failedRank;

    private MpiRanks(MpiLibrary library)
    {
        this.library = library;
        (Rank, Size) = library.Start();
        (outgoing, incoming) = (new double[MostValues + Size], new double[MostValues + Size]);
    }

    public override int Rank { get; }

    public override int Size { get; }

    public string LibraryName => library.Name;

    /// <summary>The sums so far.</summary>
    public long Sums { get; private set; }

    /// <summary>The bytes that this rank has put into them.</summary>
    public long BytesSummed { get; private set; }

    /// <exception cref="InvalidInputException">There is no library that suits the launcher.</exception>
    public static MpiRanks Join(MpiLaunch launch)
    {
        var ranks = new MpiRanks(MpiLibrary.Load(launch));
        if (ranks.Size > 1 || launch.Processes <= 1)
            return ranks;
        ranks.Dispose();
        throw new InvalidInputException(
            $"The launcher started several ranks, but {ranks.LibraryName} sees each alone; use that library's own "
            + $"mpiexec (or srun --mpi=...), or set {MpiLaunch.Variable} to the launcher's library.");
    }

    /// <summary>
    /// An all-reduce in rank order: each rank adds up one slice and hands it to all. MPI's own may add in another order
    /// on each rank, or on other nodes, and the ranks' copies of the items must not drift apart by a bit.
    /// </summary>
    public override void Sum(Span<double> values)
    {
        Meet(values.Length);
        (Sums, BytesSummed) = (Sums + 1, BytesSummed + (long)values.Length * sizeof(double));
        for (int first = 0; first < values.Length; first += MostValues)
        {
            Span<double> part = values.Slice(first, Math.Min(MostValues, values.Length - first));
            int slice = (part.Length + Size - 1) / Size;
            part.CopyTo(outgoing);
            library.AllToAll(outgoing, incoming, slice);
            for (int rank = 1; rank < Size; rank++)
                MatrixMath.AddScaled(incoming.AsSpan(0, slice), 1, incoming.AsSpan(rank * slice, slice));
            library.AllGather(incoming, outgoing, slice);
            outgoing.AsSpan(0, part.Length).CopyTo(part);
        }
    }

    public override void Broadcast(Span<byte> bytes, int from)
    {
        // Negative, so that it cannot be taken for a sum of the same length.
        Meet(Finished - 1.0 - bytes.Length);
        library.Broadcast(bytes, from);
    }

    public override void Pass(ReadOnlySpan<byte> sent, int to, Span<byte> received, int from)
    {
        Meet(Passing);
        library.Pass(sent, to, received, from);
    }

    public override void Collect(IReadOnlyList<byte[]> pieces, Action<ReadOnlySpan<byte>> receive)
    {
        double[] shares = Gather([pieces.Count, pieces.Select(piece => piece.Length).DefaultIfEmpty().Max()]);
        byte[] buffer = Rank == 0 ? new byte[(int)shares.Max()] : [];
        for (int sender = 1; sender < Size; sender++)
        {
            for (int piece = 0; piece < shares[2 * sender]; piece++)
            {
                int length = (int)Sum(Rank == sender ? pieces[piece].Length : 0);
                if (Rank == sender)
                    library.Send(pieces[piece], 0);
                if (Rank != 0)
                    continue;
                library.Receive(buffer.AsSpan(0, length), sender);
                receive(buffer.AsSpan(0, length));
            }
        }
    }

    /// <summary>
    /// Every rank calls this when its work has ended, in whatever way. It returns the lowest of the ranks that failed
    /// first, or null if none did. The ranks are then in step again.
    /// </summary>
    public int? FirstFailed(bool failed)
    {
        // A rank that is still summing finds the others out of step, and comes back as failed.
        while (!RollCall(Finished, failed) && failedRank is null)
            continue;
        (int? first, failedRank) = (failedRank, null);
        return first;
    }

    /// <summary>Has the launcher end every rank and return this status.</summary>
    public void Abort(int status) => library.Abort(status);

    public void Dispose() => library.End();

    private void Meet(double step)
    {
        if (!RollCall(step, failed: false))
        {
            throw new IOException(failedRank is null
                ? "The ranks fell out of step; give them all the same options, files and kind of processor."
                : "Another rank failed.");
        }
    }

    /// <summary>Whether all ranks are well and at the same step.</summary>
    private bool RollCall(double step, bool failed)
    {
        if (failedRank is not null)
            return false;
        Span<double> largest = stackalloc double[3];
        library.Max([failed ? Size - Rank : 0, step, -step], largest);
        failedRank = largest[0] > 0 ? Size - (int)largest[0] : null;
        return failedRank is null && largest[1] == -largest[2];
    }
}
