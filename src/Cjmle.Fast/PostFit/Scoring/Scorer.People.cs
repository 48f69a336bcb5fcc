using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast;

public sealed partial class Scorer
{
    internal const int MostDraws = 1000;

    /// <summary>Whether a score depends on the person's group and covariates.</summary>
    internal bool UsesPopulation => Model.Populations is not null && Method is ScoringMethod.Map or ScoringMethod.Eap;

    /// <summary>The scorer of the same people by MAP.</summary>
    private Scorer Posterior => Method == ScoringMethod.Map ? this
        : posterior ??= people is null ? Model.CreateScorer() : new Scorer(everyone.Posterior, people);

    /// <summary>
    /// A scorer for the people of one of <see cref="FactorModel.Groups"/>. Keep it, as you would this one.
    /// </summary>
    /// <exception cref="InvalidInputException">The model has no such group, or needs covariates too.</exception>
    public Scorer For(string group)
    {
        ArgumentNullException.ThrowIfNull(group);
        return For(new PersonData { Groups = [group] });
    }

    /// <summary>
    /// A scorer for people with these groups and covariates, which MAP, EAP and plausible values need if the model has
    /// any. Give one row, which then holds for everyone scored, or one for each person of a batch.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// A group, a covariate or a level is missing, or is not one of the model's.
    /// </exception>
    public Scorer For(PersonData people)
    {
        ArgumentNullException.ThrowIfNull(people);
        int rows = people.Groups?.Count ?? (people.Covariates is [{ } first, ..] ? first.Count : 1);
        people.CheckRows(rows);
        PersonCoding? coding = Model.Populations?.Coding;
        if (people.Groups is [var group, ..] && coding?.Groups.IsEmpty != false)
            throw new InvalidInputException($"The group '{group}' was given, but the model has no groups.");
        if (people.Covariates!.FirstOrDefault(
            one => coding?.Covariates.Any(known => known.Name == one.Name) != true) is { } extra)
        {
            throw new InvalidInputException($"The model has no covariate '{extra.Name}'.");
        }

        return For(people, rows, row => rows == 1 ? "The person" : InvariantText.Of($"Person index {row}"));
    }

    /// <summary>
    /// Plausible values: draws from each person's posterior, population model included. Someone with no response gets
    /// draws from their population. They depend on the seed and the person's row, and not on the threads.
    /// </summary>
    /// <param name="responses">The people, as for <see cref="ScoreAll"/>.</param>
    /// <param name="draws">How many for each person, from 1 to 1,000.</param>
    /// <param name="seed">Another seed gives other draws.</param>
    /// <param name="threads">By default one for each core.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>(People × draws) × factors: row p × draws + d is person p's draw d.</returns>
    /// <exception cref="InvalidInputException">As for <see cref="ScoreAll"/>.</exception>
    public Matrix PlausibleValues(
        ResponseMatrix responses, int draws, long seed = 1, int? threads = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(responses);
        return PlausibleValuesAfter(0, responses, draws, seed, threads, cancellation);
    }

    /// <summary>For a part of a table, with this many people before it.</summary>
    internal Matrix PlausibleValuesAfter(
        long peopleBefore, ResponseMatrix responses, int draws, long seed, int? threads, CancellationToken cancellation)
    {
        int[] itemOfColumn = MatchColumns(responses.ItemNames).ItemOfColumn;
        return Posterior.ForRowsOf(responses).DrawAll(
            responses.People, RowsOf(responses, itemOfColumn, new bool[Model.Items.Length]), draws, seed, peopleBefore,
            threads, cancellation);
    }

    /// <summary>For rows as <see cref="ScoreBatch"/> takes them.</summary>
    internal unsafe Matrix PlausibleValues(
        ReadOnlySpan<long> offsets, ReadOnlySpan<int> items, ReadOnlySpan<sbyte> responses, int draws, long seed,
        int? threads, CancellationToken cancellation = default)
    {
        fixed (long* pinnedOffsets = offsets)
        fixed (int* pinnedItems = items)
        fixed (sbyte* pinnedResponses = responses)
        {
            RowSource rows = RowsOf(pinnedOffsets, pinnedItems, pinnedResponses, items.Length);
            return Posterior.DrawAll(offsets.Length - 1, rows, draws, seed, 0, threads, cancellation);
        }
    }

    internal Scorer For(PersonData given, int rows, Func<int, string> who) =>
        Model.Populations is { } populations ? new Scorer(everyone, populations.Coding.Code(given, rows, who)) : this;

    /// <summary>A table's own facts come first. A method that does without them only checks its groups.</summary>
    private Scorer ForRowsOf(ResponseMatrix responses) =>
        responses.PersonData is { HasPopulations: true } given && (UsesPopulation || IsComplete(given))
            ? For(given, responses.People, responses.Who)
            : this;

    private bool IsComplete(PersonData given) => Model.Populations?.Coding is { } coding
        && (coding.Groups.IsEmpty || given.Groups is not null) && given.Covariates.Count >= coding.Covariates.Length;

    private void CheckPeople(int count)
    {
        if (people is null && UsesPopulation && count > 0)
        {
            PersonCoding coding = Model.Populations!.Coding;
            throw new InvalidInputException(
                $"The model needs each person's {string.Join(", ", coding.Columns.Select(name => $"'{name}'"))}, "
                + "since its prior depends on that. Give it, or score by maximum or weighted likelihood.");
        }
        if (people is { Rows: not 1 and int rows } && rows != count)
            throw InvalidInputException.Of($"There are groups or covariates of {rows} people, but {count} to score.");
    }

    private Matrix DrawAll(
        int count, RowSource addRow, int draws, long seed, long firstKey, int? threads, CancellationToken cancellation)
    {
        const long DrawStream = 0x91A_051B;
        if (draws is < 1 or > MostDraws)
        {
            throw InvalidInputException.Of(
                $"The number of plausible values must be from 1 to {MostDraws}, not {draws}.");
        }

        if ((long)count * draws * Model.Factors > Array.MaxLength)
            throw InvalidInputException.Of($"{draws} draws of {count} people do not fit in one table; ask for fewer.");
        var values = new Matrix(count * draws, Model.Factors);
        int each = draws * Model.Factors;
        ForEachChunk(count, addRow, threads, workspace => engine.Draw(
            workspace, (long)new SeededRandom(seed, DrawStream).NextBits(), firstKey + workspace.FirstPerson,
            values.Values.AsSpan(workspace.FirstPerson * each, workspace.People * each)), cancellation);
        return values;
    }
}
