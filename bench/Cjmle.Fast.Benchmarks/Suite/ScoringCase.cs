namespace Cjmle.Fast.Benchmarks;

/// <summary>Simulated people with 100 responses each, the true ten-factor model, and room for their scores.</summary>
internal sealed class ScoringCase
{
    public const int People = 2048, Responses = 100, Factors = 10;

    public ScoringCase()
    {
        SimulatedData data = Simulator.Simulate(
            new SimulationOptions { People = People, Items = Responses, Factors = Factors });
        Model = FactorModel.Create(data.Responses.ItemNames.Select((name, item) =>
            new ItemParameters(name, data.Intercepts.Row(item), data.Loadings.Row(item))));
        Items = [.. Enumerable.Range(0, People * Responses).Select(at => at % Responses)];
        Values = [.. Items.Select((item, at) => (sbyte)data.Responses[at / Responses, item]!)];
    }

    public FactorModel Model { get; }

    public long[] Offsets { get; } = [.. Enumerable.Range(0, People + 1).Select(person => (long)person * Responses)];

    public int[] Items { get; }

    public sbyte[] Values { get; }

    public double[] Scores { get; } = new double[People * Factors];

    public double[] Errors { get; } = new double[People * Factors];

    public void ScoreOneByOne(Scorer scorer)
    {
        for (int person = 0; person < People; person++)
        {
            scorer.Score(
                Items.AsSpan(person * Responses, Responses), Values.AsSpan(person * Responses, Responses),
                Scores.AsSpan(person * Factors, Factors), Errors.AsSpan(person * Factors, Factors));
        }
    }

    public void ScoreBatch(Scorer scorer) => scorer.ScoreBatch(Offsets, Items, Values, Scores, Errors, threads: 1);
}
