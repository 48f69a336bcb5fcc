using BenchmarkDotNet.Attributes;

namespace Cjmle.Fast.Benchmarks;

/// <summary>The time for each person on one core, with 100 responses, ten factors and standard errors.</summary>
public class ScoringBenchmarks
{
    private ScoringCase people = null!;
    private Scorer scorer = null!;

    [ParamsAllValues]
    public ScoringMethod Method { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        people = new ScoringCase();
        scorer = people.Model.CreateScorer(Method);
    }

    [Benchmark(OperationsPerInvoke = ScoringCase.People)]
    public void OnePerson() => people.ScoreOneByOne(scorer);

    [Benchmark(OperationsPerInvoke = ScoringCase.People)]
    public void Batch() => people.ScoreBatch(scorer);
}
