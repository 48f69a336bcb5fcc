namespace Cjmle.Fast.IO;

/// <summary>What a user asks of scoring: scores by some method, or so many draws. Null is the default.</summary>
internal sealed class ScoringOptions
{
    public ScoringOptions(ScoringMethod? method, int? draws, long? seed, int? threads)
    {
        if (seed is not null && draws is null)
            throw new InvalidInputException($"{Setting.Seed.AsSubject()} needs {Setting.PlausibleValues.Named("M")}.");
        if (method is not null && draws is not null)
        {
            throw new InvalidInputException(
                $"{Setting.Method.AsSubject()} needs scores, and {Setting.PlausibleValues.Named()} gives draws in "
                + "their place.");
        }

        (Method, Draws, Seed, Threads) = (method ?? ScoringMethod.Map, draws, seed ?? new FitOptions().Seed, threads);
    }

    public ScoringMethod Method { get; }

    public int? Draws { get; }

    public long Seed { get; }

    public int? Threads { get; }
}

/// <summary>Scores a reader's people one batch at a time, and keeps the counts and warnings.</summary>
internal sealed class ScoringRun(LoadedModel fitted, ScoringOptions options)
{
    private readonly Scorer scorer = fitted.Model.CreateScorer(options.Method);

    public long People { get; private set; }

    public long PeopleWithNoResponse { get; private set; }

    public long PeopleOnBound { get; private set; }

    /// <summary>Complete after the last part.</summary>
    public List<FitWarning> Warnings { get; } = [.. fitted.Warnings];

    /// <summary>The columns of the parts, with no row.</summary>
    public CsvTable Heading
    {
        get
        {
            var nobody = new Matrix(0, scorer.Model.Factors);
            return options.Draws is null
                ? ResultTables.Scores([], scorer.Model.FactorNames, nobody, nobody)
                : ResultTables.PlausibleValues([], scorer.Model.FactorNames, nobody);
        }
    }

    public IEnumerable<CsvTable> Parts(ResponseReader responses, CancellationToken cancellation)
    {
        while (responses.ReadBatch() is { } batch)
        {
            CsvTable part = options.Draws is int draws ? Draw(batch, draws, cancellation) : Score(batch, cancellation);
            People += batch.People;
            yield return part;
        }

        Warnings.AddRange(responses.Warnings);
    }

    public string Describe() =>
        $"Scored {Phrases.Count(People - PeopleWithNoResponse, "person", "people")}"
        + (PeopleOnBound > 0 ? $", {Phrases.Count(PeopleOnBound, "of them", "of them")} on the bound" : "")
        + (PeopleWithNoResponse > 0
            ? $"; {Phrases.Count(PeopleWithNoResponse, "person", "people")} with no response got empty values."
            : ".");

    private CsvTable Score(ResponseMatrix batch, CancellationToken cancellation)
    {
        ScoreTable scores = scorer.ScoreAll(batch, options.Threads, cancellation);
        foreach (ScoreStatus status in scores.Statuses)
        {
            PeopleWithNoResponse += status == ScoreStatus.NoResponse ? 1 : 0;
            PeopleOnBound += status == ScoreStatus.OnBound ? 1 : 0;
        }

        return ResultTables.Scores(scores.PersonIds, scorer.Model.FactorNames, scores.Scores, scores.StandardErrors);
    }

    private CsvTable Draw(ResponseMatrix batch, int draws, CancellationToken cancellation) =>
        ResultTables.PlausibleValues(
            batch.PersonIds, scorer.Model.FactorNames,
            scorer.PlausibleValuesAfter(People, batch, draws, options.Seed, options.Threads, cancellation));
}
