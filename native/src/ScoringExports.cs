using System.Runtime.InteropServices;
using static Cjmle.Fast.Native.Boundary;

namespace Cjmle.Fast.Native;

/// <summary>The scoring functions in include/cjmle.h.</summary>
internal static unsafe class ScoringExports
{
    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_score")]
    public static int Score(
        CModel* model, ScoringMethod method, int count, int* items, sbyte* responses, double* scores,
        double* standardErrors, ScoreStatus* status)
    {
        try
        {
            Scorer scorer = ModelHandle.Find(model).Scorer(method);
            int factors = scorer.Model.Factors;
            ScoreStatus outcome = scorer.Score(
                Values(items, count, nameof(items)), Values(responses, count, nameof(responses)),
                Values(scores, factors, nameof(scores)), Optional(standardErrors, factors, "standard_errors"));
            if (status is not null)
                *status = outcome;
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_score_batch")]
    public static int ScoreBatch(
        CModel* model, ScoringMethod method, int people, long* offsets, int* items, sbyte* responses, int threads,
        double* scores, double* standardErrors, ScoreStatus* statuses) =>
        ScoreRows(model, method, people, offsets, items, responses, null, threads, scores, standardErrors, statuses);

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_score_people")]
    public static int ScorePeople(
        CModel* model, ScoringMethod method, int people, long* offsets, int* items, sbyte* responses, CPeople* who,
        int threads, double* scores, double* standardErrors, ScoreStatus* statuses) =>
        ScoreRows(model, method, people, offsets, items, responses, who, threads, scores, standardErrors, statuses);

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_plausible_values")]
    public static int PlausibleValues(
        CModel* model, int people, long* offsets, int* items, sbyte* responses, CPeople* who, int draws, long seed,
        int threads, double* values)
    {
        try
        {
            Span<long> rows = Values(offsets, Count(people, nameof(people)) + 1L, nameof(offsets));
            double[] drawn = ModelHandle.Find(model).Scorer(ScoringMethod.Map).For(who, people).PlausibleValues(
                rows, Values(items, rows[^1], nameof(items)), Values(responses, rows[^1], nameof(responses)), draws,
                seed, threads == 0 ? null : threads).Values;
            drawn.CopyTo(Values(values, drawn.Length, nameof(values)));
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    private static int ScoreRows(
        CModel* model, ScoringMethod method, int people, long* offsets, int* items, sbyte* responses, CPeople* who,
        int threads, double* scores, double* standardErrors, ScoreStatus* statuses)
    {
        try
        {
            Scorer scorer = ModelHandle.Find(model).Scorer(method).For(who, people);
            Span<long> rows = Values(offsets, Count(people, nameof(people)) + 1L, nameof(offsets));
            long cells = (long)people * scorer.Model.Factors;
            scorer.ScoreBatch(
                rows, Values(items, rows[^1], nameof(items)), Values(responses, rows[^1], nameof(responses)),
                Values(scores, cells, nameof(scores)), Optional(standardErrors, cells, "standard_errors"),
                Optional(statuses, people, nameof(statuses)), threads == 0 ? null : threads);
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_probabilities")]
    public static int Probabilities(CModel* model, int item, double* scores, int capacity, double* probabilities)
    {
        try
        {
            Scorer scorer = ModelHandle.Find(model).Scorer(ScoringMethod.Map);
            scorer.Probabilities(
                item, Values(scores, scorer.Model.Factors, nameof(scores)),
                Values(probabilities, capacity, nameof(probabilities)));
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_next_item")]
    public static int NextItem(CModel* model, int count, int* items, sbyte* responses, int* next) =>
        FindNext(model, count, items, responses, null, next);

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_next_item_for")]
    public static int NextItemFor(CModel* model, int count, int* items, sbyte* responses, CPeople* who, int* next) =>
        FindNext(model, count, items, responses, who, next);

    private static int FindNext(CModel* model, int count, int* items, sbyte* responses, CPeople* who, int* next)
    {
        try
        {
            Require(next, nameof(next));
            *next = ModelHandle.Find(model).Scorer(ScoringMethod.Map).For(who, 1)
                .NextItem(Values(items, count, nameof(items)), Values(responses, count, nameof(responses)));
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }
}
