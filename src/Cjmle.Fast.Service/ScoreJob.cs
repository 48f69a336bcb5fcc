using System.Runtime.InteropServices;

namespace Cjmle.Fast.Service;

/// <summary>One request's people as compressed sparse rows, and their scores. Reused from request to request.</summary>
internal sealed class ScoreJob
{
    private readonly List<double> scores = [], standardErrors = [];
    private readonly List<ScoreStatus> statuses = [];
    private Matrix? drawn;

    public bool IsBatch { get; set; }

    public ScoringMethod Method { get; set; }

    public bool WantsProbabilities { get; set; }

    public bool WantsNextItem { get; set; }

    /// <summary>Plausible values for each person.</summary>
    public int Draws { get; set; }

    public long? Seed { get; set; }

    /// <summary>Null until a group or a covariate is sent or needed.</summary>
    public RequestPeople? Known { get; set; }

    public List<long> Offsets { get; } = [];

    public List<int> Items { get; } = [];

    public List<sbyte> Responses { get; } = [];

    /// <summary>
    /// Where each person's id stands in the request body, so that it goes back exactly as it came. Empty for none.
    /// </summary>
    public List<Range> Ids { get; } = [];

    public List<string> UnknownItems { get; } = [];

    public List<string> UnestimatedItems { get; } = [];

    public List<string> MergedItems { get; } = [];

    public int People => Ids.Count;

    public void Clear()
    {
        (IsBatch, Method, WantsProbabilities, WantsNextItem) = (false, ScoringMethod.Map, false, false);
        (Draws, Seed, Known, drawn) = (0, null, null, null);
        Offsets.Clear();
        Offsets.Add(0);
        Items.Clear();
        Responses.Clear();
        Ids.Clear();
        UnknownItems.Clear();
        UnestimatedItems.Clear();
        MergedItems.Clear();
    }

    public void Score(Scorer scorer, CancellationToken cancellation)
    {
        if (scorer.Model.Populations is { } populations && (scorer.UsesPopulation || WantsNextItem || Draws > 0))
            Known ??= new RequestPeople(populations.Coding);
        scorer = Known?.Bind(scorer, this) ?? scorer;
        drawn = Draws == 0 ? null : scorer.PlausibleValues(
            CollectionsMarshal.AsSpan(Offsets), CollectionsMarshal.AsSpan(Items), CollectionsMarshal.AsSpan(Responses),
            Draws, Seed ?? Random.Shared.NextInt64(), threads: 1, cancellation);

        Span<double> values = Sized(scores, People * scorer.Model.Factors),
            errors = Sized(standardErrors, values.Length);
        Span<ScoreStatus> outcomes = Sized(statuses, People);
        // One thread for each request: the server already spreads requests over the cores.
        if (IsBatch)
        {
            scorer.ScoreBatch(
                CollectionsMarshal.AsSpan(Offsets), CollectionsMarshal.AsSpan(Items),
                CollectionsMarshal.AsSpan(Responses), values, errors, outcomes, threads: 1, cancellation);
        }
        else
        {
            outcomes[0] = scorer.Score(ItemsOf(0), ResponsesOf(0), values, errors);
        }
    }

    public ReadOnlySpan<int> ItemsOf(int person) => CollectionsMarshal.AsSpan(Items)[Row(person)];

    public ReadOnlySpan<sbyte> ResponsesOf(int person) => CollectionsMarshal.AsSpan(Responses)[Row(person)];

    public ReadOnlySpan<double> ScoresOf(int person) => Part(scores, person);

    public ReadOnlySpan<double> StandardErrorsOf(int person) => Part(standardErrors, person);

    public ReadOnlySpan<double> DrawOf(int person, int draw) => drawn!.Row(person * Draws + draw);

    public ScoreStatus StatusOf(int person) => statuses[person];

    private static Span<T> Sized<T>(List<T> list, int count)
    {
        CollectionsMarshal.SetCount(list, count);
        return CollectionsMarshal.AsSpan(list);
    }

    private Range Row(int person) => (int)Offsets[person]..(int)Offsets[person + 1];

    private Span<double> Part(List<double> table, int person) =>
        CollectionsMarshal.AsSpan(table).Slice(person * (table.Count / People), table.Count / People);
}
