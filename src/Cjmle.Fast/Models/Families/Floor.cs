namespace Cjmle.Fast.Models;

/// <summary>An estimated lower asymptote c is the parameter logit(c / upper), which needs no limits.</summary>
internal static class Floor
{
    public static double LogitOf(ItemParameters item) =>
        Math.Log(item.LowerAsymptote / (item.UpperAsymptote - item.LowerAsymptote));

    public static double Of(double logit, double upper) => upper / (1 + Math.Exp(-logit));

    /// <summary>The derivative of c in its logit.</summary>
    public static double Slope(double lower, double upper) => lower * (1 - lower / upper);
}
