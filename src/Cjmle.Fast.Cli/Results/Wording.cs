using System.Globalization;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Cli;

/// <summary>Numbers and sentences that the report and the terminal share.</summary>
internal static class Wording
{
    /// <summary>Empty for NaN, and never "-0.00".</summary>
    public static string Fixed(double value, int decimals = 2)
    {
        if (!(Math.Abs(value) < 1e9))
            return double.IsFinite(value) ? value.ToString("0.0e0", CultureInfo.InvariantCulture) : "";
        // A report has tens of thousands of numbers, and integers format several times faster.
        long units = (long)Math.Round(value * Math.Pow(10, decimals));
        string digits = Math.Abs(units).ToString(CultureInfo.InvariantCulture).PadLeft(decimals + 1, '0');
        return string.Concat(
            units < 0 ? "-" : "", digits.AsSpan(..^decimals), decimals > 0 ? "." : "", digits.AsSpan(^decimals..));
    }

    public static string Grouped(double value, int decimals = 0) =>
        value.ToString("N" + decimals, CultureInfo.InvariantCulture);

    public static string Percent(double share) => double.IsFinite(share) ? Fixed(100 * share, 1) + "%" : "";

    public static string Penalty(double l1) => l1.ToString("G3", CultureInfo.InvariantCulture);

    public static string Count(long count, string one, string? many = null) =>
        $"{Grouped(count)} {(count == 1 ? one : many ?? one + "s")}";

    public static string People(long count) => Count(count, "person", "people");

    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 2]) ? length - 2 : length - 1)] + "…";

    public static double TotalVariance(FitResult fit)
    {
        double total = 0;
        foreach (double share in fit.VarianceExplained.AsSpan())
            total += share;
        return total;
    }

    public static string Model(FitResult fit) =>
        $"{Names.Of(fit.Model.ItemModel)} model, {Names.Of(fit.Model.Link)} link, "
        + $"{Axes(fit)}{(fit.Options.Refine ? ", refined" : "")}";

    public static string Stop(FitResult fit) => fit.StopReason == StopReason.Tolerance
        ? $"converged after {Count(fit.Sweeps, "sweep")}"
        : $"stopped at the limit of {Count(fit.Sweeps, "sweep")}";

    public static string OnBound(FitResult fit) =>
        $"{People(fit.PeopleOnBound)} and {Count(fit.ItemsOnBound, "item")} on the bound";

    /// <summary>Null where no search over starts took place.</summary>
    public static string? Starts(FitResult fit) => fit.Rotation is { Starts: > 1 } rotation
        ? $"{Grouped(rotation.StartsAtBest)} of {Grouped(rotation.Starts)} rotation starts reached the best solution"
        : null;

    public static string Choice(SelectionResult selection)
    {
        if (selection.Candidates.Length == 1)
        {
            return $"Only K = {selection.Best} was tried, so there was nothing to choose; "
                + $"compare its error with another model's.";
        }
        string jic = selection.BestByJic is not { } other ? ""
            : other == selection.Best ? " The joint information criterion (JIC) agrees."
            : $" The joint information criterion (JIC) prefers {other}.";
        string edge = selection.BestIsAtEdge
            ? " That is at the edge of the range tried, so a wider range may find a better K."
            : "";
        return $"Cross-validation chooses {Count(selection.Best, "factor")}.{edge}{jic}";
    }

    private static string Axes(FitResult fit) =>
        fit.Model.Rotation != RotationMethod.None && fit.Model.Factors > 1 ? $"{Names.Of(fit.Model.Rotation)} rotation"
        : fit.Options.Anchors is not null ? "on the anchors' scale"
        : fit.Options.Pattern is not null ? "confirmatory"
        : fit.Options.L1 is > 0 and var penalty ? $"L1 penalty {Penalty(penalty)}"
        : "no rotation";
}
