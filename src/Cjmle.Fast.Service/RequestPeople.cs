using Cjmle.Fast.Data;

namespace Cjmle.Fast.Service;

/// <summary>The groups and covariates in one request, as text.</summary>
internal sealed class RequestPeople(PersonCoding? coding)
{
    private readonly List<string> groups = [];
    private readonly List<string>[] covariates = [.. (coding?.Covariates ?? []).Select(_ => new List<string>())];

    public void SetGroup(int person, string group, string field) => Set(
        coding?.Groups.IsEmpty == false ? groups : throw new RequestException(field, "The model has no groups."),
        person, group);

    public void SetCovariate(int person, string name, string value, string field)
    {
        int at = (coding?.Covariates ?? []).Select(known => known.Name).ToList().IndexOf(name);
        Set(at >= 0 ? covariates[at] : throw new RequestException(field, $"The model has no covariate '{name}'."),
            person, value);
    }

    /// <summary>The scorer for these people, or for one of them.</summary>
    public Scorer Bind(Scorer scorer, ScoreJob job, int? only = null)
    {
        int[] rows = only is { } one ? [one] : [.. Enumerable.Range(0, job.People)];
        string[] Column(List<string> given) => Array.ConvertAll(rows, row => given.ElementAtOrDefault(row) ?? "");
        var people = new PersonData
        {
            Groups = Column(groups),
            Covariates =
                [.. (coding?.Covariates ?? [])
                    .Zip(covariates, (known, own) => Covariate.OfCells(known.Name, Column(own)))],
        };
        int faulty = 0;
        try
        {
            return scorer.For(people, rows.Length, row =>
            {
                faulty = row;
                return "The person";
            });
        }
        catch (InvalidInputException fault)
        {
            bool isGroupKnown = coding!.Groups.IsEmpty || coding.Groups.Contains(people.Groups[faulty]);
            throw new RequestException(
                (job.IsBatch ? $"people[{rows[faulty]}]." : "") + (isGroupKnown ? "covariates" : "group"),
                fault.Message);
        }
    }

    private static void Set(List<string> column, int person, string value)
    {
        while (column.Count <= person)
            column.Add("");
        column[person] = value;
    }
}
