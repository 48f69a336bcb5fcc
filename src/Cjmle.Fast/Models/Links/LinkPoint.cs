namespace Cjmle.Fast.Models;

/// <summary>A link F at one predictor, on the log scale so that both tails keep their digits.</summary>
/// <param name="One">ln F, its derivative, and minus its second derivative.</param>
/// <param name="Zero">The same for 1 − F.</param>
internal readonly record struct LinkPoint(ResponseTerms One, ResponseTerms Zero)
{
    private const double LogRootTwoPi = 0.91893853320467274178;

    public static LinkPoint At(Link link, double x) => link switch
    {
        Link.Logit => x >= 0 ? Logit(x) : Logit(-x).Mirrored(),
        Link.Probit => x >= 0 ? Probit(x) : Probit(-x).Mirrored(),
        _ => ComplementaryLogLog(x),
    };

    /// <summary>ln(1 + x). The runtime's own version rounds 1 + x first.</summary>
    public static double LogOnePlus(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : Math.Log(sum) * x / (sum - 1);
    }

    /// <summary>1 − exp(−x) for x ≥ 0, exact near 0.</summary>
    public static double OneMinusExp(double x)
    {
        double power = Math.Exp(-x);
        return x > 0.5 ? 1 - power : power == 1 ? x : (power - 1) * x / Math.Log(power);
    }

    private LinkPoint Mirrored() => new(Zero with { Slope = -Zero.Slope }, One with { Slope = -One.Slope });

    private static LinkPoint Logit(double x)
    {
        double odds = Math.Exp(-x), one = 1 / (1 + odds), zero = odds * one, logOne = -LogOnePlus(odds);
        return new(new(logOne, zero, one * zero), new(logOne - x, -one, one * zero));
    }

    private static LinkPoint Probit(double x)
    {
        double logDensity = -0.5 * x * x - LogRootTwoPi, density = Math.Exp(logDensity);
        double excess = HazardExcess(x, density), hazard = x + excess, tail = density / hazard,
            rise = density / (1 - tail);
        return new(
            new(LogOnePlus(-tail), rise, rise * (rise + x)),
            new(logDensity - Math.Log(hazard), -hazard, hazard * excess));
    }

    /// <summary>
    /// φ(x) / (1 − Φ(x)) − x for x ≥ 0: by the power series near 0, and Laplace's continued fraction beyond.
    /// </summary>
    private static double HazardExcess(double x, double density)
    {
        if (x < 2.5)
        {
            double sum = x;
            for (double term = x, odd = 3; term > 1e-17 * sum; odd += 2)
                sum += term *= x * x / odd;
            return density / (0.5 - density * sum) - x;
        }
        double fraction = 0;
        for (int depth = 12 + (int)(360 / (x * x)); depth >= 1; depth--)
            fraction = depth / (x + fraction);
        return fraction;
    }

    private static LinkPoint ComplementaryLogLog(double x)
    {
        // Far beyond any probability that a double holds, exp(x) goes on as a line, so that squares of slopes stay
        // finite.
        const double Largest = 200;
        double rate = Math.Exp(Math.Min(x, Largest));
        var zero = new ResponseTerms(-rate * (1 + Math.Max(x - Largest, 0)), -rate, rate);
        if (rate < 1e-5)
        {
            return new(
                new(x - rate / 2 + rate * rate / 24, 1 - rate / 2 + rate * rate / 12, rate / 2 - rate * rate / 6),
                zero);
        }
        double survival = Math.Exp(-rate), one = OneMinusExp(rate), rise = rate * survival / one;
        return new(new(rate > 1 ? LogOnePlus(-survival) : Math.Log(one), rise, rise * (rise + rate - 1)), zero);
    }
}
