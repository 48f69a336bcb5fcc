namespace Cjmle.Fast.Numerics;

/// <summary>
/// The processes that share one fit, each holding the next run of people and all the items. Sums are all
/// that the estimator itself exchanges; every rank makes the same calls in the same order, from one thread.
/// </summary>
internal class RankGroup
{
    /// <summary>A process that holds every person.</summary>
    public static RankGroup Alone { get; } = new();

    public virtual int Rank => 0;

    public virtual int Size => 1;

    /// <summary>Replaces each value by its sum over the ranks. Every rank must get the same bits.</summary>
    public virtual void Sum(Span<double> values)
    {
    }

    /// <summary>Copies one rank's bytes to all the others, which give as many.</summary>
    public virtual void Broadcast(Span<byte> bytes, int from)
    {
    }

    /// <summary>
    /// For output: rank 0 receives the other ranks' pieces one at a time, in rank order. Its own stay with it.
    /// </summary>
    public virtual void Collect(IReadOnlyList<byte[]> pieces, Action<ReadOnlySpan<byte>> receive)
    {
    }

    /// <summary>For input: every rank sends bytes to one rank and receives from one, which sends as many.</summary>
    public virtual void Pass(ReadOnlySpan<byte> sent, int to, Span<byte> received, int from) => sent.CopyTo(received);

    /// <summary>Whether something holds on every rank.</summary>
    public bool All(bool holds) => Sum(holds ? 0 : 1) == 0;

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    /// <summary>Every rank's values, rank after rank. All ranks give the same number of them.</summary>
    public double[] Gather(ReadOnlySpan<double> values)
    {
        double[] all = new double[Size * values.Length];
        values.CopyTo(all.AsSpan(Rank * values.Length));
        Sum(all);
        return all;
    }

    /// <summary>The number of people on lower ranks.</summary>
    public long PeopleBefore(int ownPeople)
    {
        long before = 0;
        foreach (double people in Gather([ownPeople]).AsSpan(0, Rank))
            before += (long)people;
        return before;
    }
}
