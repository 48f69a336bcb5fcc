using Cjmle.Fast.Models;
using Cjmle.Fast.PostFit;
using static Cjmle.Fast.IO.Wording;

namespace Cjmle.Fast.IO;

/// <summary>A few lines on a model whose fit is not at hand.</summary>
internal static class ModelText
{
    private const int LongestName = 28, MostFactors = 20, MostItems = 4;

    public static List<string> Of(FactorModel model, StandardisedLoadings standardised)
    {
        bool isRotated = model.Rotation != RotationMethod.None && model.Factors > 1;
        List<string> lines =
        [
            $"A {Names.Of(model.ItemModel)} model of {Count(model.Items.Length, "item")} and "
                + $"{Count(model.Factors, "factor")}: {Names.Of(model.Link)} link"
                + $"{(isRotated ? $", {Names.Of(model.Rotation)} rotation" : "")}.",
            $"Variance explained: {Percent(standardised.Explained.Sum())}.",
        ];
        if (!model.Groups.IsEmpty)
            lines.Add($"Groups: {Phrases.List([.. model.Groups.Select(group => group.Name)])}.");
        if (!model.RegressionTerms.IsEmpty)
            lines.Add($"Covariates: {Phrases.List(model.RegressionTerms)}.");

        List<string[]> rows = [["Factor", "Variance", "Items"]];
        for (int factor = 0; factor < Math.Min(model.Factors, MostFactors); factor++)
        {
            rows.Add(
            [
                Shorten(model.FactorNames[factor], LongestName), Percent(standardised.Explained[factor]),
                TopItems(model, standardised.Loadings, factor),
            ]);
        }

        lines.AddRange(["", "Top standardised loadings", .. AlignedText.Lines("lrl", rows)]);
        if (model.Factors > MostFactors)
            lines.Add($"  and {Count(model.Factors - MostFactors, "more factor")}");
        return lines;
    }

    private static string TopItems(FactorModel model, Matrix loadings, int factor) => string.Join(
        ", ",
        Enumerable.Range(0, loadings.Rows)
            .Where(item => Math.Abs(loadings[item, factor]) > 0)
            .OrderByDescending(item => Math.Abs(loadings[item, factor]))
            .Take(MostItems)
            .Select(item => $"{Shorten(model.Items[item].Name, LongestName)} {Fixed(loadings[item, factor])}"));
}
