using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Analysis;

/// <summary>What <see cref="FitOptions"/> must satisfy, alone and against the data.</summary>
internal static class OptionCheck
{
    /// <summary>Keeps predictors, up to C², far from <see cref="ItemFamily.NoIntercept"/>.</summary>
    private const double LargestBound = 1e4;

    private const int MostThreads = 4096;

    public static void Check(FitOptions options)
    {
        ModelCheck.CheckFactorCount(options.FactorCount);
        ModelCheck.CheckFamily(options.ItemModel, options.Link);
        if ((uint)options.Estimator >= EstimatorChoice.Names.Length)
            throw InvalidInputException.Of($"{options.Estimator} is not an estimator.");
        if ((uint)options.ItemPrior >= EstimatorChoice.PriorNames.Length)
            throw InvalidInputException.Of($"{options.ItemPrior} is not an item prior.");
        if (options.Refine && options.Estimator == Estimator.Joint)
        {
            throw new InvalidInputException(
                $"{Setting.Refine.AsSubject()} means the marginal estimator, "
                + $"so it cannot be combined with {Setting.Estimator.Named("joint")}.");
        }

        if (options.Bound is double bound)
            ModelCheck.CheckBound(bound);
        if (options.Bound > LargestBound)
            throw InvalidInputException.Of($"The bound of a fit must be at most {LargestBound}, not {options.Bound}.");
        if (options.Tolerance is not (null or (>= 0 and < double.PositiveInfinity)))
        {
            throw InvalidInputException.Of(
                $"The tolerance must be a finite number of at least 0, not {options.Tolerance}.");
        }
        if (options.L1 is not (null or (>= 0 and <= 1e6)))
            throw InvalidInputException.Of($"The L1 penalty must be from 0 to 1000000, not {options.L1}.");
        if (options.MaxSweeps < 0)
            throw InvalidInputException.Of($"The sweep limit must be at least 0, not {options.MaxSweeps}.");
        if (options.Threads is < 1 or > MostThreads)
        {
            throw InvalidInputException.Of(
                $"The number of threads must be from 1 to {MostThreads}, not {options.Threads}.");
        }
        if (options.Resume && options.CheckpointDirectory is null)
            throw new InvalidInputException("Resuming needs the checkpoint folder to resume from.");
        CheckSpecialModels(options);
        CheckCombinations(options);
    }

    public static void CheckAgainst(FitOptions options, ResponseMatrix responses, ResponseCounts counts)
    {
        if (counts.Responses == 0)
            throw new InvalidInputException("The data hold no responses.");
        int factors = options.FactorCount;
        if (factors >= Math.Min(counts.AnsweringPeople, counts.AnsweredItems))
        {
            throw InvalidInputException.Of(
                $"K = {factors} is too large: the number of factors must be below the number of people "
                + $"({counts.AnsweringPeople}) and of items ({counts.AnsweredItems}) that have responses.");
        }
        options.Rotation?.Validate(responses.Items, factors);
        foreach (IReadOnlyList<double>? asymptotes in
            (IReadOnlyList<double>?[])[options.LowerAsymptotes, options.UpperAsymptotes])
        {
            if (asymptotes is not null && asymptotes.Count != 1 && asymptotes.Count != responses.Items)
            {
                throw InvalidInputException.Of(
                    $"There are {asymptotes.Count} asymptotes for {responses.Items} items; "
                    + $"give one for all, or one for each.");
            }
        }
    }

    private static void CheckSpecialModels(FitOptions options)
    {
        static string Rasch() => Setting.Rasch.AsSubject();
        string? clash = options switch
        {
            { Rasch: true, ItemModel: ItemModel.Graded } =>
                $"{Rasch()} cannot be combined with the graded model; for a rating scale it takes "
                + $"{Setting.Model.Named("partial-credit")}.",
            { Rasch: true, L1: not null } =>
                $"{Rasch()} cannot be combined with an L1 penalty: the slopes are all one.",
            { Rasch: true, FactorCount: > 1, Pattern: null } =>
                $"{Rasch()} has one factor, unless {Setting.Pattern.Named()} says which items measure which.",
            { Rasch: true, Anchors: { } anchors } when Constraints.CommonSlopes(anchors.Items) is null =>
                $"{Rasch()} needs anchors that share one slope, and theirs differ.",
            { EstimatesLowerAsymptotes: true, LowerAsymptotes: not null } =>
                $"{Setting.Lower.AsSubject("estimate")} cannot be combined with fixed floors.",
            { Uncorrelated: true, Pattern: null } =>
                $"{Setting.Uncorrelated.AsSubject()} needs {Setting.Pattern.Named()}; for uncorrelated exploratory "
                + $"factors, give {Setting.Rotation.Named("varimax")}.",
            { Uncorrelated: true, Anchors.AreFactorsUncorrelated: false } =>
                $"{Setting.Uncorrelated.AsSubject()} cannot be combined with anchors whose factors correlate.",
            { MarginalOnly: { } reason } when EstimatorChoice.InsistsOnJoint(options) =>
                $"The marginal estimator is needed when {reason}; leave out {Setting.Estimator.Named("joint")}.",
            _ => null,
        };
        if (clash is not null)
            throw new InvalidInputException(clash);
    }

    private static void CheckCombinations(FitOptions options)
    {
        string model = Names.Of(options.ItemModel), link = Names.Of(options.Link);
        if (!ItemFamily.Of(options.ItemModel, options.Link).TakesAsymptotes
            && (options.EstimatesLowerAsymptotes || (options.LowerAsymptotes ?? options.UpperAsymptotes) is not null))
        {
            throw new InvalidInputException(
                $"Asymptotes cannot be combined with the {model} model: they are for binary items.");
        }
        if (options.Structure is { } structure && options.Rotation is { Method: not RotationMethod.None } rotation)
        {
            throw new InvalidInputException(
                $"A rotation ({Names.Of(rotation.Method)}) cannot be combined with {structure}, which fixes the axes.");
        }
        if (options.Pattern is { } pattern && pattern.FactorNames.Length != options.FactorCount)
        {
            throw InvalidInputException.Of(
                $"The pattern has K = {pattern.FactorNames.Length}, but K = {options.FactorCount} was asked for.");
        }
        if (options.Anchors is not { } anchors)
            return;
        if (anchors.Factors != options.FactorCount)
        {
            throw InvalidInputException.Of(
                $"The anchors have K = {anchors.Factors}, but K = {options.FactorCount} was asked for.");
        }
        if (anchors.Link != options.Link)
        {
            throw new InvalidInputException(
                $"The anchors use the {Names.Of(anchors.Link)} link, so the fit cannot use {link}.");
        }
        bool anchorsSuit = anchors.ItemModel == options.ItemModel
            || anchors.Items.All(item => item.Intercepts.Length <= 1 && !item.HasAsymptotes);
        if (!anchorsSuit)
        {
            throw new InvalidInputException(
                $"The anchors use the {Names.Of(anchors.ItemModel)} model, so the fit cannot use {model}.");
        }
        if (options.Pattern is not null && !options.Pattern.FactorNames.SequenceEqual(anchors.FactorNames))
        {
            throw new InvalidInputException(
                $"The pattern's factors must be the anchors', in order: {string.Join(", ", anchors.FactorNames)}.");
        }
    }
}
