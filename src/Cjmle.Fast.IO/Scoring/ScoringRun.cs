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

/// <summary>Scores a reader's people one batch at a time, and counts them.</summary>
internal sealed class ScoringRun(FactorModel model, ScoringOptions options)
{
    private readonly Scorer scorer = model.CreateScorer(options.Method);

    public long People { get; private set; }

    public long PeopleWithNoResponse { get; private set; }

    public long PeopleOnBound { get; private set; }

    /// <summary>The columns of the parts, with no row.</summary>
    public ResultTable Heading
    {
        get
        {
            var nobody = new Matrix(0, model.Factors);
            return options.Draws is null
                ? ResultTables.Scores([], model.FactorNames, nobody, nobody)
                : ResultTables.PlausibleValues([], model.FactorNames, nobody);
        }
    }

    public IEnumerable<ResultTable> Parts(ResponseReader responses, CancellationToken cancellation)
    {
        while (responses.ReadBatch() is { } batch)
        {
            ResultTable part =
                options.Draws is int draws ? Draw(batch, draws, cancellation) : Score(batch, cancellation);
            People += batch.People;
            yield return part;
        }
    }

    public string Describe() =>
        $"Scored {Wording.People(People - PeopleWithNoResponse)}"
        + (PeopleOnBound > 0 ? $", {Wording.Grouped(PeopleOnBound)} of them on the bound" : "")
        + (PeopleWithNoResponse > 0
            ? $"; {Wording.People(PeopleWithNoResponse)} with no response got empty values."
            : ".");

    private ResultTable Score(ResponseMatrix batch, CancellationToken cancellation)
    {
        ScoreTable scores = scorer.ScoreAll(batch, options.Threads, cancellation);
        foreach (ScoreStatus status in scores.Statuses)
        {
            PeopleWithNoResponse += status == ScoreStatus.NoResponse ? 1 : 0;
            PeopleOnBound += status == ScoreStatus.OnBound ? 1 : 0;
        }

        return ResultTables.Scores(scores.PersonIds, model.FactorNames, scores.Scores, scores.StandardErrors);
    }

    private ResultTable Draw(ResponseMatrix batch, int draws, CancellationToken cancellation) =>
        ResultTables.PlausibleValues(
            batch.PersonIds, model.FactorNames,
            scorer.PlausibleValuesAfter(People, batch, draws, options.Seed, options.Threads, cancellation));
}
