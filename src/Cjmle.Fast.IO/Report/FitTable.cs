using static Cjmle.Fast.IO.Wording;

namespace Cjmle.Fast.IO;

/// <summary>The report's statistics of the whole model, each with how to read it.</summary>
internal static class FitTable
{
    public static void Write(Html html, FitResult fit, OverallFit? overall)
    {
        html.Raw("<table class=\"statistics\"><tbody>");
        void Row(string name, string value, string reading) => html.Row().Raw("<th scope=\"row\" class=\"t\">")
            .Raw(name).Raw("</th>").Cell(Markup.Escape(value)).Element("td", reading, "t");
        string test = TestName(fit.Model);
        if (overall is { Omission: null, M2: var m2 })
        {
            Row(
                test, Test(m2),
                "Tests whether the model gives back each item's proportions and each pair's association. A p "
                + "below 0.05 rejects an exact fit, as nearly all large samples do; the rows below say how much "
                + "that matters.");
            Row(
                "RMSEA", Rmsea(overall),
                "The misfit for each degree of freedom, with its 90% interval. Up to 0.05 is usually read as "
                + "close, and above 0.09 as poor.");
            Row(
                "CFI", Fixed(overall.Cfi, 3),
                "The share of the misfit of unrelated items that the model removes. From 0.95 is usually read as "
                + "good.");
            Row("TLI", Fixed(overall.Tli, 3), "Like CFI, with a price for each parameter, and read in the same way.");
        }
        else if (overall is not null)
        {
            Row($"{test}, RMSEA, CFI, TLI", "", $"Left out, as {overall.Omission}.");
        }

        if (overall?.Srmsr >= 0)
        {
            bool isSampled = overall.SrmsrItems < fit.Model.Items.Count(item => item.IsEstimated);
            Row(
                "SRMSR", Fixed(overall.Srmsr, 3),
                "The usual gap between two items' observed and expected correlation. Up to 0.05 is usually read "
                + "as good, though chance alone gives one over the root of the people who answered a pair."
                + (isSampled ? $" It rests on a random {overall.SrmsrItems} of the items." : ""));
        }

        if (fit.Marginal is { } marginal)
        {
            Row(
                "AIC, BIC", $"{Grouped(marginal.Aic, 1)}, {Grouped(marginal.Bic, 1)}",
                "They mean nothing alone. Among fits of the same data the lowest is best; cjmle compare lists them.");
        }

        if (fit.Bifactor is { } bifactor)
        {
            Row(
                "Omega hierarchical", Fixed(bifactor.OmegaHierarchical),
                "The share of a total score's variance that is the general factor's. From 0.8, the total measures one "
                + "thing.");
            Row("Omega total", Fixed(bifactor.OmegaTotal), "The share that is any factor's: the total's reliability.");
            Row(
                "Explained common variance", Fixed(bifactor.ExplainedCommonVariance),
                "The general factor's share of all that the factors explain. From 0.7, one factor may do.");
        }

        html.Raw("</tbody></table>\n");
    }
}
