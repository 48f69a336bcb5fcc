namespace Cjmle.Fast.Tests;

/// <summary>The textbook formulas, sharing nothing with the library. Good away from the tails.</summary>
internal static class PlainItem
{
    private const double Step = 1e-3;

    public static double Probability(FactorModel model, ItemParameters item, double predictor, int category)
    {
        if (model.ItemModel == ItemModel.PartialCredit)
        {
            double weight = 1, total = 1, own = 1;
            for (int step = 1; step <= item.Intercepts.Length; step++)
            {
                total += weight *= Math.Exp(item.Intercepts[step - 1] + predictor);
                own = step == category ? weight : own;
            }
            return own / total;
        }
        return AtLeast(category) - AtLeast(category + 1);

        double AtLeast(int step) =>
            step == 0 ? 1
            : step > item.Intercepts.Length ? 0
            : item.LowerAsymptote
                + (item.UpperAsymptote - item.LowerAsymptote)
                    * Distribution(model.Link, item.Intercepts[step - 1] + predictor);
    }

    /// <summary>The first derivative of the log-probability and minus the second, by central differences.</summary>
    public static (double Slope, double Curvature) Derivatives(
        FactorModel model, ItemParameters item, double predictor, int category)
    {
        double below = Log(-Step), above = Log(Step);
        return ((above - below) / (2 * Step), (2 * Log(0) - above - below) / (Step * Step));

        double Log(double shift) => Math.Log(Probability(model, item, predictor + shift, category));
    }

    public static double ExpectedInformation(FactorModel model, ItemParameters item, double predictor) =>
        Enumerable.Range(0, item.Categories.Length).Sum(category =>
        {
            double probability = Probability(model, item, predictor, category);
            return probability < 1e-11
                ? 0
                : probability * Math.Pow(Derivatives(model, item, predictor, category).Slope, 2);
        });

    public static double Predictor(ItemParameters item, IReadOnlyList<double> scores) =>
        item.Loadings.Select((loading, at) => loading * scores[at]).Sum();

    private static double Distribution(Link link, double x) => link switch
    {
        Link.Logit => 1 / (1 + Math.Exp(-x)),
        Link.Probit => Normal(Math.Clamp(x, -8, 8)),
        _ => 1 - Math.Exp(-Math.Exp(x)),
    };

    private static double Normal(double x)
    {
        double sum = 0, term = x;
        for (int odd = 3; sum + term != sum; odd += 2)
            (sum, term) = (sum + term, term * x * x / odd);
        return 0.5 + sum * Math.Exp(-x * x / 2) / Math.Sqrt(2 * Math.PI);
    }
}
