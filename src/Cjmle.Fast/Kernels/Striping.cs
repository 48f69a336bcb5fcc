namespace Cjmle.Fast.Kernels;

/// <summary>
/// Splits people into stripes, each with sums of its own. The split depends on the data's shape alone, so any thread
/// count gives the same bits.
/// </summary>
internal static class Striping
{
    private const int MostStripes = 64, ResponsesPerItem = 32;

    /// <summary>As many as have room, while each has the responses to pay for clearing and adding its sums.</summary>
    public static int Count(long responses, int items, long room) =>
        (int)Math.Clamp(Math.Min(responses / ((long)items * ResponsesPerItem), room), 2, MostStripes);

    /// <summary>The positions of a stripe's people, which begin with a whole tile of the widest kernel.</summary>
    public static (int First, int End) People(int people, int stripe, int stripes)
    {
        long tiles = (people + 15) / 16;
        return ((int)(tiles * stripe / stripes * 16), (int)Math.Min(people, tiles * (stripe + 1) / stripes * 16));
    }
}
