using System.CommandLine;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli;

/// <summary>The flags that name what is known of the people.</summary>
internal sealed class PeopleFlags(bool isScoring)
{
    private readonly Option<string> group = Flag.Of(
        "--group", "COLUMN",
        isScoring ? "The column of groups, if not named as in the fit."
            : "Give each group a mean and a covariance of its own.");
    private readonly Option<string> reference = Flag.Of(
        "--reference", "NAME", "The group with mean 0 and variance 1; by default the first in natural order.");
    private readonly Option<string[]> covariates = Flag.List(
        "--covariates", "LIST", "Regress the factors on these columns. Text, or factor(NAME), is categorical.");
    private readonly Option<string> weights = Flag.Of("--weights", "COLUMN", "Survey weights.");
    private readonly Option<string> counts = Flag.Of("--counts", "COLUMN", "How many people each row stands for.");
    private readonly Option<string> people = Flag.Of(
        "--people", "FILE", "A table with an id column, which holds those columns in place of DATA.");

    public Option[] Options => isScoring ? [group, people] : [group, reference, covariates, weights, counts, people];

    public string? PeoplePath(ParseResult line) => line.Text(people);

    public string? Reference(ParseResult line) => line.Text(reference);

    public ReadOptions AddTo(ReadOptions options, ParseResult line) => options with
    {
        GroupColumn = line.Text(group),
        CovariateColumns = line.List(covariates),
        WeightColumn = line.Text(weights),
        CountColumn = line.Text(counts),
        PeopleFile = line.Text(people),
    };
}
