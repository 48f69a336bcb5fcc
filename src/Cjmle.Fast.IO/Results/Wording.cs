using System.Globalization;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.IO;

/// <summary>Numbers and sentences that the report and the terminal share.</summary>
internal static class Wording
{
    public static string Release => typeof(Wording).Assembly.GetName().Version!.ToString(3);

    /// <summary>Empty for NaN, and never "-0.00".</summary>
    public static string Fixed(double value, int decimals = 2)
    {
        if (!(Math.Abs(value) < 1e9))
            return double.IsFinite(value) ? value.ToString("0.0e0", CultureInfo.InvariantCulture) : "";
        // A report has tens of thousands of numbers, and integers format several times faster.
        double scale = 1;
        for (int place = 0; place < decimals; place++)
            scale *= 10;
        long units = (long)Math.Round(value * scale), left = Math.Abs(units);
        Span<char> text = stackalloc char[32];
        int start = text.Length;
        for (int place = 0; place <= decimals || left > 0; place++, left /= 10)
        {
            if (place == decimals && place > 0)
                text[--start] = '.';
            text[--start] = (char)('0' + left % 10);
        }
        if (units < 0)
            text[--start] = '-';
        return new string(text[start..]);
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
        $"{Names.Of(fit.Model.ItemModel)} {(fit.Options.Rasch ? "Rasch " : "")}model"
        + $"{(fit.Options.EstimatesLowerAsymptotes ? " with estimated floors" : "")}, {Names.Of(fit.Model.Link)} link, "
        + $"{Axes(fit)}";

    public static string Chance(double p) => p < 1e-4 ? "<0.0001" : Fixed(p, 4);

    public static string Test(ChiSquareTest test) =>
        $"{Grouped(test.Statistic, 1)} on {Grouped(test.DegreesOfFreedom)} df, p {Chance(test.P)}";

    public static string Rmsea(OverallFit fit) =>
        $"{Fixed(fit.Rmsea, 3)} ({Fixed(fit.RmseaLow, 3)} to {Fixed(fit.RmseaHigh, 3)})";

    public static string TestName(FactorModel model) => model.Family.IsOrdinal ? "C2" : "M2";

    /// <summary>Null without a bifactor pattern or rotation.</summary>
    public static string? Omegas(FitResult fit) => fit.Bifactor is { } own
        ? $"General factor {Shorten(fit.Model.FactorNames[own.GeneralFactor], 28)}: omega hierarchical "
            + $"{Fixed(own.OmegaHierarchical)}, omega total {Fixed(own.OmegaTotal)}, "
            + $"explained common variance {Fixed(own.ExplainedCommonVariance)}."
        : null;

    public static string Method(Estimator estimator) =>
        estimator == Estimator.Joint ? "constrained joint maximum likelihood" : "marginal maximum likelihood";

    public static string Why(Estimator estimator, string reason) => $"Estimator: {Method(estimator)}, as {reason}.";

    /// <summary>Null if every item had plain maximum likelihood.</summary>
    public static string? Borrowing(FitResult fit) => fit.Marginal?.ItemsWithPrior is > 0 and int items
        ? $"{Count(items, "thinly answered item")} borrowed from a prior fitted to all items; "
            + $"{Setting.ItemPrior.Named("none")} turns that off."
        : null;

    public static string Likelihood(MarginalSummary marginal) =>
        $"Marginal log-likelihood {Grouped(marginal.LogLikelihood, 1)}"
        + (marginal.MonteCarloError is double error ? $" (Monte Carlo error {Grouped(error, 1)})" : "");

    public static string Criteria(MarginalSummary marginal) =>
        $"{Count(marginal.Parameters, "parameter")}, AIC {Grouped(marginal.Aic, 1)}, BIC {Grouped(marginal.Bic, 1)}";

    public static string Stop(FitResult fit)
    {
        string steps = fit.Marginal is { } marginal ? Count(marginal.Rounds, "round") : Count(fit.Sweeps, "sweep");
        return fit.StopReason switch
        {
            StopReason.Tolerance => $"converged after {steps}",
            StopReason.SweepLimit => $"stopped at the limit of {steps}",
            _ => $"stalled after {steps}",
        };
    }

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
        static string Verdict(string criterion, int? choice, int best) => choice is not { } other ? ""
            : $" {criterion} {(other == best ? "agrees" : other == 0 ? "prefers no factor" : $"prefers {other}")}.";
        string second = selection.BestByBic is null
            ? Verdict("The joint information criterion (JIC)", selection.BestByJic, selection.Best)
            : Verdict("BIC", selection.BestByBic, selection.Best);
        if (selection.NoFactorError <= selection.Candidates.Min(candidate => candidate.Error))
            return $"Cross-validation supports no factor; the best of those tried is {selection.Best}.{second}";
        string edge = selection.BestIsAtEdge
            ? " That is at the edge of the range tried, so a wider range may find a better K."
            : "";
        return $"Cross-validation chooses {Count(selection.Best, "factor")}.{edge}{second}";
    }

    private static string Axes(FitResult fit) =>
        fit.Model.Rotation != RotationMethod.None && fit.Model.Factors > 1 ? $"{Names.Of(fit.Model.Rotation)} rotation"
        : fit.Options.Anchors is not null ? "on the anchors' scale"
        : fit.Bifactor is not null ? "bifactor pattern"
        : fit.Options.HasUncorrelatedFactors ? "confirmatory, uncorrelated factors"
        : fit.Options.Pattern is not null ? "confirmatory"
        : fit.Options.L1 is > 0 and var penalty ? $"L1 penalty {Penalty(penalty)}"
        : "no rotation";
}
