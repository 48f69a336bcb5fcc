using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Analysis;

/// <summary>Makes the people of a table ready for a fit.</summary>
internal static class FittedPeople
{
    /// <summary>One row for each person, with their background checked and coded.</summary>
    public static (ResponseMatrix Responses, CountedRows? Counted) Of(ResponseMatrix responses, FitOptions options)
    {
        if (responses.PersonData?.Groups is null && options.ReferenceGroup is { } reference)
        {
            throw new InvalidInputException(
                $"The reference group '{reference}' needs groups: give {Setting.Group.Named()}.");
        }
        if (responses.PersonData?.HasPopulations == true && EstimatorChoice.InsistsOnJoint(options))
        {
            throw new InvalidInputException(
                "Groups and covariates need the marginal estimator, since the joint one has no population; "
                + $"leave out {Setting.Estimator.Named("joint")}.");
        }

        var counted = CountedRows.Of(responses, options.Ranks);
        responses = counted is null ? responses : RowRewriter.Pick(responses, counted.RowOfPerson);
        if (responses.PersonData is { } people && (people.HasPopulations || people.Weights is not null))
        {
            responses = responses.WithPeople(
                people, Background.Of(responses, people, options.ReferenceGroup, options.Ranks));
        }
        return (responses, counted);
    }

    /// <summary>The same for a finished fit, whose own responses these must be.</summary>
    public static (ResponseMatrix Responses, ResponseCounts Counts, Solution Solution, CountedRows? Counted) Again(
        ResponseMatrix rows, FitResult fit, WorkerPool pool)
    {
        (ResponseMatrix responses, CountedRows? counted) = Of(rows, fit.Options);
        var counts = new ResponseCounts(responses, pool, fit.Options.Ranks);
        bool matches = counts.Checksum == fit.Checksum && counts.Responses == fit.Responses
            && rows.People == fit.Scores.Rows
            && rows.ItemNames.SequenceEqual(fit.Model.Items.Select(item => item.Name));
        return fit.Options.Ranks.Sum(matches ? 0 : 1) == 0
            ? (responses, counts, fit.Solution with { Scores = counted?.Expand(fit.Scores) ?? fit.Scores }, counted)
            : throw new InvalidInputException("Diagnostics need the responses that the fit was made from.");
    }

    /// <summary>Every group must be large enough, and on the others' scale.</summary>
    public static void CheckGroups(FitData data, int factors)
    {
        if (data.Populations is not { Coding.Groups: { IsEmpty: false } names } background)
            return;
        int least = factors + StatisticalConstants.Populations.LeastSparePeople;
        if (Array.FindIndex(background.Sizes, size => size < least) is >= 0 and int small)
        {
            throw InvalidInputException.Of(
                $"Group '{names[small]}' has {background.Sizes[small]} "
                + $"{(background.Sizes[small] == 1 ? "person" : "people")} with a response"
                + $"{(background.Weights is null ? "" : " and a weight")}, and its mean and covariance need at least "
                + $"{least}. Merge it with another group, or remove its people.");
        }
        if (data.Design.UnlinkedGroup(background, data.IsAnchor) is >= 0 and int apart)
        {
            bool isAnchored = Enumerable.Range(0, data.Items.Length).Any(data.IsAnchor);
            throw new InvalidInputException(
                $"Group '{names[apart]}' shares no item with "
                + (isAnchored ? "the anchors" : $"group '{names[background.Reference]}'")
                + ", directly or through other groups, so it cannot be put on that scale. "
                + "Link it with common items, or fit it by itself.");
        }
    }
}
