using System.Collections.Immutable;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>A covariate's levels, in natural order; none if it is numeric.</summary>
internal sealed record CovariateCoding(string Name, ImmutableArray<string> Levels)
{
    /// <summary>One for a number, and one for each level after the first.</summary>
    public IEnumerable<string> Terms => Levels.IsEmpty ? [Name] : Levels.Skip(1).Select(level => $"{Name}={level}");
}

/// <summary>The groups and covariates that a fit or a model knows.</summary>
/// <param name="GroupColumn">What the groups are.</param>
/// <param name="Groups">In natural order; none if there is one population.</param>
/// <param name="Covariates">In the order given.</param>
internal sealed record PersonCoding(
    string GroupColumn, ImmutableArray<string> Groups, ImmutableArray<CovariateCoding> Covariates)
{
    /// <summary>Keeps a column of ids, named by mistake, from becoming a model.</summary>
    private const int MostGroups = 5000, MostLevels = 500;

    /// <summary>
    /// A column with more different numbers than this is no list of categories, whatever else it holds.
    /// </summary>
    private const int MostNumberedLevels = 12;

    public int Populations => Math.Max(1, Groups.Length);

    /// <summary>What must be known of a person.</summary>
    public IEnumerable<string> Columns =>
        [.. Groups.IsEmpty ? [] : (string[])[GroupColumn], .. Covariates.Select(one => one.Name)];

    public ImmutableArray<string> Terms { get; } = [.. Covariates.SelectMany(covariate => covariate.Terms)];

    /// <summary>For each term, whether it is a level and not a number.</summary>
    public ImmutableArray<bool> IsLevel { get; } =
        [.. Covariates.SelectMany(covariate => covariate.Terms.Select(_ => !covariate.Levels.IsEmpty))];

    /// <summary>The coding of the people of all ranks.</summary>
    public static PersonCoding Of(PersonData people, RankGroup ranks) => new(
        people.GroupColumn,
        people.Groups is null ? [] : Limited(Distinct(people.Groups, ranks), MostGroups, people.GroupColumn),
        [.. people.Covariates.Select(covariate => new CovariateCoding(covariate.Name, LevelsOf(covariate, ranks)))]);

    /// <summary>Passes over what the coding does not use. <paramref name="who"/> starts a sentence on a row.</summary>
    public CodedPeople Code(PersonData people, int rows, Func<int, string> who)
    {
        people.CheckRows(rows);
        int[]? groups = Groups.IsEmpty ? null : new int[rows];
        Dictionary<string, int> positions = Positions(Groups);
        for (int row = 0; groups is not null && row < rows; row++)
        {
            if (people.Groups?[row] is not { Length: > 0 } name)
                throw new InvalidInputException($"{who(row)} has no group ('{GroupColumn}'): {Choices(Groups)}.");
            if (!positions.TryGetValue(name, out groups[row]))
            {
                throw new InvalidInputException(
                    $"{who(row)} is in group '{name}', which the model does not know: {Choices(Groups)}.");
            }
        }

        var values = new TermValue[checked(rows * Covariates.Length)];
        for (int at = 0, term = 0; at < Covariates.Length && rows > 0; term += Covariates[at++].Terms.Count())
        {
            (string name, ImmutableArray<string> levels) = Covariates[at];
            Covariate given = people.Covariates.FirstOrDefault(one => one.Name == name) ?? throw NoValue(0, name);
            positions = Positions(levels);
            for (int row = 0; row < rows; row++)
            {
                values[row * Covariates.Length + at] =
                    levels.IsEmpty && given.Number(row) is double number && Math.Abs(number) < 1e100 ? new(term, number)
                    : positions.TryGetValue(given.Text(row), out int level)
                    ? new(term + Math.Max(0, level - 1), Math.Min(level, 1))
                    : throw Unusable(row, given, levels);
            }
        }
        return new CodedPeople(rows, groups, values);

        InvalidInputException NoValue(int row, string name) => new($"{who(row)} has no value of covariate '{name}'.");

        InvalidInputException Unusable(int row, Covariate given, ImmutableArray<string> levels) =>
            given.Text(row).Length == 0 ? NoValue(row, given.Name) : new(
                $"{who(row)} has '{given.Text(row)}' for covariate '{given.Name}', which "
                + (levels.IsEmpty ? "is not a finite number." : $"the model does not know: {Choices(levels)}."));
    }

    public static string Choices(ImmutableArray<string> names) =>
        $"there {(names.Length == 1 ? "is" : "are")} "
        + (names.IsEmpty ? "none" : string.Join(", ", names.Take(9).Select((name, at) => at < 8 ? $"'{name}'" : "…")));

    private static Dictionary<string, int> Positions(ImmutableArray<string> names) =>
        names.Index().ToDictionary(name => name.Item, name => name.Index, StringComparer.Ordinal);

    private static ImmutableArray<string> LevelsOf(Covariate covariate, RankGroup ranks)
    {
        if (covariate.Texts is not { } texts)
            return [];
        bool hasWords = texts.Any(text => text is { Length: > 0 } && double.IsNaN(Covariate.Parse(text)));
        if (!covariate.IsCategorical && ranks.Sum(hasWords ? 1 : 0) == 0)
            return [];
        ImmutableArray<string> levels = Distinct(texts, ranks);
        if (!covariate.IsCategorical
            && levels.Count(level => double.IsFinite(Covariate.Parse(level))) > MostNumberedLevels)
        {
            return [];
        }

        return levels.Length == 1
            ? throw new InvalidInputException($"Covariate '{covariate.Name}' is constant: everyone has '{levels[0]}'.")
            : Limited(levels, MostLevels, covariate.Name);
    }

    private static ImmutableArray<string> Distinct(IReadOnlyList<string> values, RankGroup ranks)
    {
        string[] own = [.. values.Where(value => !string.IsNullOrEmpty(value)).Distinct().Take(MostGroups + 1)];
        return
        [
            .. ranks.Exchange(writer => writer.WriteStrings(own)).SelectMany(message => message.ReadStrings())
                .Distinct().OrderBy(NaturalOrder.Key),
        ];
    }

    private static ImmutableArray<string> Limited(ImmutableArray<string> names, int most, string column) =>
        names.Length > most ? throw InvalidInputException.Of(
            $"'{column}' has more than {most:N0} different values, which is the limit.")
        : names.IsEmpty ? throw new InvalidInputException($"Nobody has a value of '{column}'.")
        : names;
}
