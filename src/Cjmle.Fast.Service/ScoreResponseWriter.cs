using System.Text.Json;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Service;

/// <summary>Writes a scored job as a <see cref="ScoreResponse"/>.</summary>
internal readonly ref struct ScoreResponseWriter(
    Utf8JsonWriter json, ReadOnlySpan<byte> request, ServedModel served, ScoreJob job)
{
    private readonly ReadOnlySpan<byte> request = request;

    public void Write()
    {
        json.WriteStartObject();
        json.WriteString("model"u8, served.Id);
        if (job.IsBatch)
        {
            json.WriteStartArray("people"u8);
            for (int person = 0; person < job.People; person++)
            {
                json.WriteStartObject();
                WritePerson(person);
                json.WriteEndObject();
            }
            json.WriteEndArray();
        }
        else
        {
            WritePerson(0);
        }
        WriteNames("unknownItems"u8, job.UnknownItems);
        WriteNames("unestimatedItems"u8, job.UnestimatedItems);
        WriteNames("mergedItems"u8, job.MergedItems);
        json.WriteEndObject();
        json.Flush();
    }

    private void WritePerson(int person)
    {
        if (request[job.Ids[person]] is { IsEmpty: false } id)
        {
            json.WritePropertyName("id"u8);
            json.WriteRawValue(id, skipInputValidation: true);
        }
        json.WriteString("status"u8, ScoringNames.Of(job.StatusOf(person)));
        json.WritePropertyName("scores"u8);
        WriteNumbers(job.ScoresOf(person));
        json.WritePropertyName("standardErrors"u8);
        WriteNumbers(job.StandardErrorsOf(person));
        if (job.Draws > 0)
        {
            json.WriteStartArray("plausibleValues"u8);
            for (int draw = 0; draw < job.Draws; draw++)
                WriteNumbers(job.DrawOf(person, draw));
            json.WriteEndArray();
        }

        if (job.WantsProbabilities)
            WriteProbabilities(person);
        if (job.WantsNextItem)
        {
            Scorer scorer = served.Scorer(ScoringMethod.Map);
            int next = (job.Known?.Bind(scorer, job, person) ?? scorer)
                .NextItem(job.ItemsOf(person), job.ResponsesOf(person));
            json.WriteString("nextItem"u8, next < 0 ? null : served.Model.Items[next].Name);
        }
    }

    private void WriteProbabilities(int person)
    {
        bool[] answered = new bool[served.Model.Items.Length];
        ReadOnlySpan<int> items = job.ItemsOf(person);
        for (int at = 0; at < items.Length; at++)
            answered[items[at]] = job.ResponsesOf(person)[at] >= 0;

        Span<double> probabilities = stackalloc double[ResponseMatrix.MaxValue + 1];
        json.WriteStartObject("probabilities"u8);
        for (int item = 0; item < answered.Length; item++)
        {
            if (answered[item] || !served.Model.Items[item].IsEstimated)
                continue;
            json.WritePropertyName(served.Model.Items[item].Name);
            WriteNumbers(
                probabilities[..served.Scorer(job.Method).Probabilities(item, job.ScoresOf(person), probabilities)]);
        }
        json.WriteEndObject();
    }

    /// <summary>
    /// Single precision is what the solver delivers, and is quicker to print. JSON has no NaN or infinity, so those are
    /// null.
    /// </summary>
    private void WriteNumbers(scoped ReadOnlySpan<double> values)
    {
        json.WriteStartArray();
        foreach (double value in values)
        {
            if (float.IsFinite((float)value))
                json.WriteNumberValue((float)value);
            else
                json.WriteNullValue();
        }
        json.WriteEndArray();
    }

    private void WriteNames(ReadOnlySpan<byte> field, List<string> names)
    {
        if (names.Count == 0)
            return;
        json.WriteStartArray(field);
        foreach (string name in names)
            json.WriteStringValue(name);
        json.WriteEndArray();
    }
}
