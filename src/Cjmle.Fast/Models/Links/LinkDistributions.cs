using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Models;

/// <summary>A link as the distribution function F of the noise in a latent response.</summary>
internal static class LinkDistributions
{
    public static double NoiseVariance(this Link link) => link switch
    {
        Link.Logit => Math.PI * Math.PI / 3,
        Link.Probit => 1,
        _ => Math.PI * Math.PI / 6,
    };

    /// <summary>P(noise &lt; x) = F(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double DrawNoise(this Link link, ref SeededRandom random) => link switch
    {
        Link.Logit => -Math.Log(1 / random.NextUniform() - 1),
        Link.Probit => random.NextNormal(),
        _ => Math.Log(-Math.Log(random.NextUniform())),
    };

    /// <summary>Solves F(x) = share and returns F′(x).</summary>
    public static double Invert(this Link link, double share, out float solution)
    {
        double x = link switch
        {
            Link.Logit => Math.Log(share / (1 - share)),
            Link.ComplementaryLogLog => Math.Log(-Math.Log(1 - share)),
            _ => share <= 0.5 ? NormalQuantile(share) : -NormalQuantile(1 - share),
        };
        solution = (float)x;
        return share * LinkPoint.At(link, x).One.Slope;
    }

    /// <summary>Newton's method on ln Φ, which is concave, so it converges from anywhere.</summary>
    private static double NormalQuantile(double share)
    {
        double x = 0;
        for (double step = 1; Math.Abs(step) > 1e-8; x += step)
        {
            ResponseTerms terms = LinkPoint.At(Link.Probit, x).One;
            step = (Math.Log(share) - terms.LogProbability) / terms.Slope;
        }
        return x;
    }
}
