namespace Cjmle.Fast.Numerics;

/// <summary>
/// SplitMix64. A generator is keyed by what it draws for (a person, a start), so its numbers depend on
/// neither the thread count nor the .NET version.
/// </summary>
internal struct SeededRandom(long seed, long stream = 0, long substream = 0)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private ulong state = Mix(Mix(Mix((ulong)seed + Increment) + (ulong)stream + Increment) + (ulong)substream);
    private double spareNormal = double.NaN;

    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    public ulong NextBits() => Mix(state += Increment);

    /// <summary>Uniform on 0 … <paramref name="count"/> − 1.</summary>
    public int NextIndex(int count) => (int)((NextBits() >> 32) * (ulong)count >> 32);

    /// <summary>Uniform on the open interval (0, 1).</summary>
    public double NextUniform() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));

    public double NextNormal()
    {
        double spare = spareNormal;
        spareNormal = double.NaN;
        while (double.IsNaN(spare))
        {
            double x = 2 * NextUniform() - 1, y = 2 * NextUniform() - 1, square = x * x + y * y;
            if (square >= 1)
                continue;
            double scale = Math.Sqrt(-2 * Math.Log(square) / square);
            (spare, spareNormal) = (x * scale, y * scale);
        }
        return spare;
    }
}
