using System.Collections.Immutable;
using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Analysis;

/// <summary>Every warning that a fit can give. Their codes are part of the public contract.</summary>
internal static class FitWarnings
{
    private const string RotationCode = "unstable-rotation";

    public static IEnumerable<FitWarning> OfDesign(FitData data, Estimator estimator)
    {
        ResponseCounts counts = data.Counts;
        double people = counts.AnsweringPeople, items = counts.AnsweredItems,
            needed = (people + items) * Math.Log(people * items);
        if (estimator == Estimator.Joint && data.Design.IsRouted)
        {
            yield return new(
                "routed-design",
                $"The items that people were given depend on their responses, as in an adaptive test, "
                + $"and a joint fit of such data can be far from the truth.",
                $"Fit again with {Setting.Estimator.Named("marginal")}.");
        }

        if (data.Populations is null && data.Design.IsChained)
        {
            yield return new(
                "chained-design",
                $"People who were given different forms differ in level, as school grades do. The fit assumes one "
                + $"population, and so finds too little of the gaps between them.",
                $"Name the column that tells the populations apart with {Setting.Group.Named()}. If earlier responses "
                + "chose the forms, as in a multistage test, one population is right.");
        }
        if (estimator == Estimator.Joint && counts.Responses < needed)
        {
            yield return new(
                "few-responses",
                $"There are {counts.Responses:N0} responses; "
                    + $"the method's guarantee needs about {needed:N0} for {people:N0} people and {items:N0} items.",
                "Treat the estimates as rough, or collect more responses.");
        }
        List<int> groups = [];
        for (int item = 0; item < data.Items.Length; item++)
        {
            if (data.Design.Groups[item] == item && counts.Total(item) > 0)
                groups.Add(item);
        }
        if (groups.Count > 1)
        {
            yield return new(
                "disconnected-design",
                $"The design is disconnected: it splits into {groups.Count:N0} groups that share no item (for example "
                    + $"'{data.Items[groups[0]].Name}' and '{data.Items[groups[1]].Name}'), "
                    + $"so their scales are not comparable.",
                "Link the groups with common items, or fit each by itself.");
        }
    }

    public static IEnumerable<FitWarning> OfFit(FitData data, FitResult fit)
    {
        ResponseCounts counts = data.Counts;
        double perFactor = EstimatorChoice.ResponsesPerFactor(data, fit.Model.Factors);
        if (perFactor < StatisticalConstants.Joint.LeastResponsesPerFactor && fit.Marginal is null)
        {
            yield return new(
                "inflated-loadings",
                $"With {Math.Floor(10 * perFactor) / 10} responses per person per factor (under "
                + $"{StatisticalConstants.Joint.LeastResponsesPerFactor}), the loadings are inflated.",
                $"Fit again with {Setting.Estimator.Named("marginal")}, which removes that.");
        }

        foreach (FitWarning warning in ModelWarnings.Of(data, fit))
            yield return warning;

        if (fit.Solution.ThinItems.Contains(true))
        {
            int[] thin = [.. Enumerable.Range(0, data.Items.Length).Where(item => fit.Solution.ThinItems[item])];
            string steadier =
                fit.Marginal is null ? Setting.Estimator.Named("marginal") : Setting.ItemPrior.Named("auto");
            yield return new(
                "thin-items",
                $"There are too few responses to trust the loadings of {Listed(data, thin)}, "
                + $"so these had no say in the rotation.",
                $"Leave them out, or use {steadier}, which keeps their loadings moderate.");
        }

        if (fit.Options.L1 is not null
            && Enumerable.Range(0, fit.Model.Factors).Count(factor =>
                fit.Model.Items.All(item => !item.IsEstimated || item.Loadings[factor] == 0)) is > 0 and int empty)
        {
            yield return new(
                "empty-factors",
                $"The penalty left {empty} of the {fit.Model.Factors} factors with no loading, "
                    + $"so their scores and correlations mean nothing.",
                "Use a smaller penalty or fewer factors.");
        }
        if (fit.StopReason == StopReason.SweepLimit && fit.Marginal is null)
        {
            yield return new(
                "sweep-limit", $"The fit stopped at its sweep limit ({fit.Sweeps}), before reaching the tolerance.",
                "Raise the sweep limit or the tolerance.");
        }
        if (fit.ItemsOnBound > 0 || fit.PeopleOnBound > 0)
        {
            yield return new(
                "on-bound",
                $"The bound sets the size of the estimates for {PeopleAndItems(fit.PeopleOnBound, fit.ItemsOnBound)}.",
                "That is expected of all-correct and all-wrong rows; "
                    + "for others, use fewer factors, a higher tolerance or a wider bound.");
        }
        long silentPeople = counts.People - counts.AnsweringPeople;
        int silentItems = data.Items.Length - counts.AnsweredItems;
        if (silentPeople > 0 || silentItems > 0)
        {
            yield return new(
                "no-responses",
                $"There is no response for {PeopleAndItems(silentPeople, silentItems)}.",
                "They keep their rows, with empty values.");
        }
        if (ItemFamily.IsOrdinalModel(fit.Model.ItemModel) && OfCategories(data) is { } categories)
            yield return categories;
    }

    public static ImmutableArray<FitWarning> WithRotation(
        ImmutableArray<FitWarning> warnings, RotationSummary? rotation)
    {
        warnings = warnings.RemoveAll(warning => warning.Code == RotationCode);
        if (rotation is null || (rotation.Converged && (rotation.StartsAtBest > 1 || rotation.Starts == 1)))
            return warnings;
        string what = rotation.Converged ? "found its best criterion from only one" : "did not converge from the best";
        return warnings.Add(new(
            RotationCode,
            $"The rotation {what} of its {rotation.Starts} starts.",
            $"Try more starts ({Setting.Starts.Named()}), another rotation, or fewer factors."));
    }

    public static FitWarning NothingToResume() =>
        new("no-checkpoint", $"There was no checkpoint to resume from.", "The fit began from the start.");

    /// <summary>The number of these items, and the first few names.</summary>
    public static string Listed(FitData data, IReadOnlyList<int> items) =>
        $"{PeopleAndItems(0, items.Count)} "
        + $"({string.Join(", ", items.Take(5).Select(item => $"'{data.Items[item].Name}'"))}"
        + $"{(items.Count > 5 ? ", …" : "")})";

    private static string PeopleAndItems(long people, int items) => people > 0 && items > 0
        ? $"{PeopleAndItems(people, 0)} and {PeopleAndItems(0, items)}"
        : InvariantText.Of(
            $"{people + items:N0} {(people == 1 ? "person" : people > 1 ? "people" : items == 1 ? "item" : "items")}");

    /// <summary>
    /// An item skips a category inside its own range, or falls short of the range that most items have.
    /// </summary>
    private static FitWarning? OfCategories(FitData data)
    {
        ItemParameters[] answered = Array.FindAll(data.Items, item => item.IsEstimated);
        (int lowest, int highest) = answered.CountBy(item => (item.Categories[0], item.Categories[^1]))
            .MaxBy(range => range.Value).Key;
        ItemParameters[] lacking = Array.FindAll(answered, item =>
            item.Categories[^1] - item.Categories[0] >= item.Categories.Length
            || ((item.Categories[0] > lowest || item.Categories[^1] < highest) && item.Categories is not [0, 1]));
        string Seen(ItemParameters item) =>
            string.Join(
                ", ", item.Categories.Where(value => data.Counts.Count(Array.IndexOf(data.Items, item), value) > 0));
        string examples = string.Join("; ", lacking.Take(3).Select(item => $"'{item.Name}' has {Seen(item)}"));
        return lacking.Length == 0
            ? null
            : new(
                "unused-categories",
                $"There are unused categories in {PeopleAndItems(0, lacking.Length)} ({examples}); "
                    + $"an item is fitted over the categories it has.",
                "In a later file, such a response is scored as its neighbour if another item has that category.");
    }
}
