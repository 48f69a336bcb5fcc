using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// The columns that describe people and are never items, and the way from their cells to a fit's input.
/// </summary>
internal sealed class PersonColumns
{
    private readonly List<(string Name, Setting Role, bool IsCategorical)> wanted = [];
    private readonly PeopleTable? people;
    private readonly bool areOptional;

    /// <summary>A model to score with adds its own columns, which a method that has no prior can do without.</summary>
    public PersonColumns(ReadOptions options, FactorModel? scoringModel, CancellationToken cancellation)
    {
        PersonCoding? known = scoringModel?.Populations?.Coding;
        if (scoringModel is not null && options.GroupColumn is { } group && known?.Groups.IsEmpty != false)
        {
            throw new InvalidInputException(
                $"{Setting.Group.AsSubject(group)} was given, but the model has no groups.");
        }

        areOptional = scoringModel is not null && options.GroupColumn is null;
        Add(options.GroupColumn ?? (known?.Groups.IsEmpty == false ? known.GroupColumn : null), Setting.Group);
        foreach (string name in known?.Covariates.Select(one => one.Name) ?? options.CovariateColumns)
        {
            bool isFactor = name.StartsWith("factor(", StringComparison.Ordinal) && name.EndsWith(')');
            Add(isFactor ? name["factor(".Length..^1] : name, Setting.Covariates, isFactor);
        }
        Add(options.WeightColumn, Setting.Weights);
        Add(options.CountColumn, Setting.Counts);

        if (options.PeopleSource is { } source)
        {
            people = wanted.Count > 0
                ? new PeopleTable(source, options, [.. wanted.Select(column => column.Name)], cancellation)
                : throw new InvalidInputException(
                    $"{Setting.People.AsSubject()} gives groups, covariates, weights or counts, and none was asked "
                        + $"for.");
        }
        InData = [.. wanted.Select(column => column.Name).Distinct().Where(name => people?.Has(name) != true)];

        void Add(string? name, Setting role, bool isCategorical = false)
        {
            if (name is not null)
                wanted.Add((name, role, isCategorical));
        }
    }

    /// <summary>
    /// The options with their <see cref="ReadOptions.PersonColumns"/>, if they or the model name any.
    /// </summary>
    public static ReadOptions Resolve(ReadOptions options, FactorModel? scoringModel, CancellationToken cancellation) =>
        (options.GroupColumn ?? options.WeightColumn ?? options.CountColumn) is null && options.PeopleSource is null
        && options.CovariateColumns.Count == 0 && scoringModel?.Populations is null
            ? options
            : options with { PersonColumns = new PersonColumns(options, scoringModel, cancellation) };

    /// <summary>
    /// The columns that the responses' own file must supply, in the order in which their cells are kept.
    /// </summary>
    public string[] InData { get; }

    public IEnumerable<string> Names => wanted.Select(column => column.Name);

    public bool Holds(string name) =>
        wanted.Exists(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The position of each of <see cref="InData"/>; −1 for an optional one that is absent.</summary>
    public int[] Find(TableHeader header) => Array.ConvertAll(InData, name =>
    {
        if (header.Names.Exists(own => own.Equals(name, StringComparison.OrdinalIgnoreCase)))
            return header.Find(name, Setting.People);
        Setting role = wanted.Find(column => column.Name == name).Role;
        return areOptional ? -1
            : people is null ? header.Find(name, role)
            : throw new InvalidInputException(
                $"{role.AsSubject()} names {Phrases.Quote(name)}, which is neither beside the responses nor among "
                + $"the columns of {people.Describe()}.");
    });

    /// <summary>The clauses for the line on what was read.</summary>
    public string Describe() =>
        string.Concat(wanted.GroupBy(column => column.Role, column => column.Name).Select(role =>
        $"; {(role.Key == Setting.Group ? "groups" : role.Key.Spelt(' '))} from {Phrases.List([.. role])}"));

    /// <summary>
    /// Takes the rows' cells of <see cref="InData"/>, row after row; null marks an absent column. See
    /// <see cref="TableHeader.Categorical"/>.
    /// </summary>
    public PersonData? ToData(IReadOnlyList<string> ids, List<string?> cells, HashSet<string> categorical)
    {
        int[]? rows = people?.RowsOf(ids);
        var data = new PersonData();
        foreach ((string name, Setting role, bool isCategorical) in wanted)
        {
            int at = Array.IndexOf(InData, name);
            if (at >= 0 && cells.Count > 0 && cells[at] is null)
                continue;
            string[] values = at < 0
                ? people!.Column(name, rows!)
                : [.. Enumerable.Range(0, ids.Count).Select(row => cells[row * InData.Length + at] ?? "")];
            bool hasLevels = (at < 0 ? people!.Categorical : categorical).Contains(name);
            double Number(int row, string what, Func<double, bool> suits) =>
                CellToken.TryNumber(values[row], out double number) && suits(number) ? number
                : throw new InvalidInputException($"Person {Phrases.Quote(ids[row])} has "
                    + (values[row].Length == 0 ? "no value" : Phrases.Quote(values[row]))
                    + $" in column {Phrases.Quote(name)}, where {what}.");

            data = role switch
            {
                Setting.Group => data with { Groups = values, GroupColumn = name },
                Setting.Covariates => data with
                {
                    Covariates = [.. data.Covariates, isCategorical || hasLevels ? Covariate.Categorical(name, values)
                        : Covariate.OfCells(name, values)],
                },
                Setting.Weights => data with
                {
                    Weights = [.. values.Select(
                        (_, row) => Number(row, "a weight must be a number, and not negative", number => number >= 0))],
                },
                _ => data with
                {
                    Counts = [.. values.Select(
                        (_, row) => (int)Number(row, "a count must be a whole number, and not negative", IsCount))],
                },
            };
        }
        return data.HasPopulations || data.Weights is not null || data.Counts is not null ? data : null;

        static bool IsCount(double number) => number is >= 0 and <= int.MaxValue && double.IsInteger(number);
    }

    /// <summary>
    /// Missing codes are those of the responses: an age of 99 may be real, so it is kept, with a warning.
    /// </summary>
    public static void NoteCodes(PersonData? data, IReadOnlyList<string> codes, List<ReadNote> notes, RankGroup ranks)
    {
        foreach (Covariate covariate in data?.Covariates ?? [])
        {
            if (codes.FirstOrDefault(code => ranks.Sum(covariate.Texts!.Contains(code) ? 1 : 0) > 0) is { } code)
            {
                notes.Add(new(
                    "coded-covariate",
                    $"Covariate {Phrases.Quote(covariate.Name)} holds {Phrases.Quote(code)}, which marks a missing "
                    + "response; here it was taken as a value.",
                    "If it means that the value is unknown, remove those people or fill it in."));
            }
        }
    }
}
