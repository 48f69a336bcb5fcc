using System.Runtime.InteropServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>The numbers are part of the checkpoint's format.</summary>
internal enum FitStage
{
    /// <summary>Sweeps with every loading free.</summary>
    Exploring,

    /// <summary>Sweeps under a pattern, anchors or a penalty, from the exploratory fit turned to suit them.</summary>
    Structured,

    /// <summary>The sweeps are over, and a marginal fit has begun.</summary>
    Marginal,
}

/// <summary>All that an estimator needs to go on from where it stopped, bit for bit.</summary>
internal interface ISavedState
{
    /// <summary>The version of the checkpoint's format that holds this kind of state.</summary>
    int Format { get; }

    FitStage Stage { get; set; }

    /// <summary>The marginal rounds done.</summary>
    int Round { get; set; }

    /// <summary>Of the joint sweeps.</summary>
    List<double> Trace { get; }

    /// <summary>Passes each array to the mover, which writes or fills it. The order is the format.</summary>
    void Transfer(StateMover mover);
}

/// <summary>Writes or reads a state's arrays, and keeps a checksum of what they then hold.</summary>
internal sealed class StateMover(ISavedState state, Action<Span<byte>> move)
{
    private const int RowsAtOnce = 1 << 14;

    /// <summary>Whether this is a file of format 1 that has the sections of its refinement.</summary>
    public bool HasRefinement { get; init; }

    public ulong Checksum { get; private set; } = Fingerprint.Add((ulong)state.Stage, (ulong)state.Round);

    public void Move<T>(Span<T> values)
        where T : struct
    {
        move(MemoryMarshal.AsBytes(values));
        Checksum = Fingerprint.Add(Checksum, MemoryMarshal.Cast<T, uint>(values));
    }

    public void Move(FloatTable table)
    {
        for (int first = 0; first < table.Rows; first += RowsAtOnce)
            Move(table.Slice(first, Math.Min(RowsAtOnce, table.Rows - first)));
        GC.KeepAlive(table);
    }
}
