using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Testing;

/// <summary>Ranks as threads of the test. A rank that is left waiting, or sums another length, fails.</summary>
internal sealed class ThreadRanks(int rank, double[][] parts, Barrier barrier) : RankGroup
{
    public override int Rank => rank;

    public override int Size => parts.Length;

    public static Task<T>[] Start<T>(int size, Func<RankGroup, T> work)
    {
        var barrier = new Barrier(size);
        double[][] parts = new double[size][];
        return
        [
            .. Enumerable.Range(0, size).Select(rank => Task.Factory.StartNew(
                () => work(new ThreadRanks(rank, parts, barrier)), default, TaskCreationOptions.LongRunning,
                TaskScheduler.Default)),
        ];
    }

    public static T[] Run<T>(int size, Func<RankGroup, T> work) =>
        Task.WhenAll(Start(size, work)).GetAwaiter().GetResult();

    public override void Sum(Span<double> values)
    {
        parts[rank] = values.ToArray();
        Meet();
        values.Clear();
        foreach (double[] part in parts)
        {
            Assert.Equal(values.Length, part.Length);
            for (int at = 0; at < values.Length; at++)
                values[at] += part[at];
        }
        Meet();
    }

    public override void Broadcast(Span<byte> bytes, int from)
    {
        double[] values = rank == from
            ? Array.ConvertAll(bytes.ToArray(), value => (double)value)
            : new double[bytes.Length];
        Sum(values);
        Array.ConvertAll(values, value => (byte)value).CopyTo(bytes);
    }

    public override void Pass(ReadOnlySpan<byte> sent, int to, Span<byte> received, int from)
    {
        parts[to] = [rank, .. sent.ToArray().Select(value => (double)value)];
        Meet();
        Assert.Equal((from, received.Length), ((int)parts[rank][0], parts[rank].Length - 1));
        Array.ConvertAll(parts[rank][1..], value => (byte)value).CopyTo(received);
        Meet();
    }

    private void Meet() => Assert.True(barrier.SignalAndWait(TimeSpan.FromSeconds(30)), "A rank was left waiting.");
}
