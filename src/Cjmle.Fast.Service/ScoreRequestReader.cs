using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Service;

/// <summary>
/// Reads a <see cref="ScoreRequest"/> straight into a job, with no object for each person or response.
/// </summary>
internal ref struct ScoreRequestReader(ReadOnlySpan<byte> body, ServedModel served, ScoreJob job, int maxBatch)
{
    /// <summary>The most people × items for which a batch may ask for probabilities or next items.</summary>
    public const int MaxPredictions = 1_000_000;
    private const int MaxDraws = 100_000, MostNamesReported = 100;

    private const string RequestFields =
        "id, responses, group, covariates, people, method, probabilities, nextItem, plausibleValues and seed";

    private Utf8JsonReader reader = new(body);

    /// <summary>The path of the object being read. It is put together only for an error.</summary>
    private readonly string Place => reader.CurrentDepth > 1 && job.IsBatch ? $"people[{job.People}]." : "";

    /// <exception cref="RequestException">The body is not a request that can be served.</exception>
    public void Read()
    {
        job.Clear();
        try
        {
            ReadRequest();
            reader.Read(); // Throws if anything follows.
        }
        catch (JsonException syntax)
        {
            throw new RequestException(
                "body",
                $"The body is not valid JSON: see line {syntax.LineNumber + 1}, byte {syntax.BytePositionInLine + 1}.");
        }
        catch (InvalidOperationException)
        {
            throw new RequestException("body", "The body holds text that is not valid Unicode.");
        }

        if (job.Items.Count == 0 && job.UnknownItems.Count > 0)
        {
            throw new RequestException(
                job.IsBatch ? "people" : "responses",
                $"No name, such as '{job.UnknownItems[0]}', is an item of the model; GET /model lists them.");
        }
        if ((long)job.People * job.Draws > MaxDraws)
            throw TooLarge($"People × plausibleValues may be at most {MaxDraws}; send fewer people.");

        if ((job.WantsProbabilities || job.WantsNextItem) && job.People > 1
            && (long)job.People * served.Model.Items.Length > MaxPredictions)
        {
            throw TooLarge(
                $"With probabilities or nextItem, people × the model's items may be at most {MaxPredictions}; "
                + $"send fewer people.");
        }
    }

    private static RequestException TooLarge(string message) =>
        new("people", message, StatusCodes.Status413PayloadTooLarge);

    private static void Note(List<string> names, string name)
    {
        if (names.Count < MostNamesReported && !names.Contains(name))
            names.Add(name);
    }

    private void ReadRequest()
    {
        if (Next() != JsonTokenType.StartObject)
            throw new RequestException("body", "The body must be a JSON object.");
        var person = new PersonFields();
        while (Next() == JsonTokenType.PropertyName)
        {
            if (TryReadPersonField(ref person))
                continue;
            if (reader.ValueTextEquals("people"u8))
                ReadPeople();
            else if (reader.ValueTextEquals("method"u8))
                job.Method = ReadMethod();
            else if (reader.ValueTextEquals("probabilities"u8))
                job.WantsProbabilities = ReadFlag("probabilities");
            else if (reader.ValueTextEquals("nextItem"u8))
                job.WantsNextItem = ReadFlag("nextItem");
            else if (reader.ValueTextEquals("plausibleValues"u8))
                job.Draws = (int)(ReadWhole("plausibleValues", 0, Scorer.MostDraws) ?? 0);
            else if (reader.ValueTextEquals("seed"u8))
                job.Seed = ReadWhole("seed", long.MinValue, long.MaxValue);
            else
                throw UnknownField(RequestFields);
        }
        if (job.IsBatch && person != default)
        {
            throw new RequestException(
                "people", "Send id and responses for one person, or people for a batch, but not both.");
        }
        if (!job.IsBatch)
            EndPerson(person);
    }

    private void ReadPeople()
    {
        if (Next() == JsonTokenType.Null)
            return;
        if (reader.TokenType != JsonTokenType.StartArray || job.IsBatch)
            throw new RequestException("people", "The people must be one list.");
        job.IsBatch = true;
        while (Next() != JsonTokenType.EndArray)
        {
            if (job.People == maxBatch)
                throw TooLarge($"A batch may hold at most {maxBatch} people.");
            if (reader.TokenType != JsonTokenType.StartObject)
            {
                throw new RequestException(
                    $"people[{job.People}]", "A person must be an object with responses, and optionally an id.");
            }
            var person = new PersonFields();
            while (Next() == JsonTokenType.PropertyName)
            {
                if (!TryReadPersonField(ref person))
                    throw UnknownField("id, responses, group and covariates");
            }
            EndPerson(person);
        }
    }

    private bool TryReadPersonField(ref PersonFields person)
    {
        if (reader.ValueTextEquals("responses"u8))
        {
            if (Next() == JsonTokenType.Null)
                return true;
            if (reader.TokenType != JsonTokenType.StartObject || person.HasResponses)
            {
                throw new RequestException(
                    $"{Place}responses", "The responses must be one object, of item names and responses.");
            }
            person.HasResponses = true;
            ReadResponses();
            return true;
        }
        if (!reader.ValueTextEquals("id"u8))
            return TryReadBackground(ref person);
        if (Next() is not (JsonTokenType.String or JsonTokenType.Number or JsonTokenType.Null)
            || !Utf8.IsValid(reader.ValueSpan))
        {
            throw new RequestException($"{Place}id", "An id must be a string or a number.");
        }
        person.Id = reader.TokenType == JsonTokenType.Null
            ? default
            : (int)reader.TokenStartIndex..(int)reader.BytesConsumed;
        return true;
    }

    private bool TryReadBackground(ref PersonFields person)
    {
        bool isGroup = reader.ValueTextEquals("group"u8);
        if (!isGroup && !reader.ValueTextEquals("covariates"u8))
            return false;
        string field = Place + (isGroup ? "group" : "covariates");
        if (Next() == JsonTokenType.Null)
            return true;
        person.HasBackground = true;
        job.Known ??= new RequestPeople(served.Model.Populations?.Coding);
        if (isGroup)
            job.Known.SetGroup(job.People, ReadValue(field), field);
        else if (reader.TokenType != JsonTokenType.StartObject)
            throw new RequestException(field, "The covariates must be one object, of names and values.");
        while (!isGroup && Next() == JsonTokenType.PropertyName)
        {
            string name = reader.GetString()!;
            Next();
            job.Known.SetCovariate(job.People, name, ReadValue($"{field}.{name}"), $"{field}.{name}");
        }

        return true;
    }

    private readonly string ReadValue(string field) => reader.TokenType switch
    {
        JsonTokenType.String => reader.GetString()!,
        JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False => Encoding.UTF8.GetString(reader.ValueSpan),
        JsonTokenType.Null => "",
        _ => throw new RequestException(field, "The value must be a string or a number."),
    };

    private long? ReadWhole(string field, long least, long most) => Next() == JsonTokenType.Null ? null
        : reader.TokenType == JsonTokenType.Number && reader.TryGetInt64(out long number)
            && number >= least && number <= most ? number
        : throw new RequestException(field, $"The field {field} must be a whole number from {least} to {most}.");

    private void ReadResponses()
    {
        int previous = -1;
        bool rising = true;
        while (Next() == JsonTokenType.PropertyName)
        {
            int item = served.Find(ref reader, previous + 1);
            if (item < 0)
            {
                Note(job.UnknownItems, reader.GetString()!);
                reader.Skip();
                continue;
            }
            Next();
            if (!served.Answers.TryRead(ref reader, item, out sbyte response))
                throw BadResponse(item, served.Answers.DescribeChoices(item));
            if (response < 0 && reader.TokenType != JsonTokenType.Null && !served.Model.Items[item].IsEstimated)
                Note(job.UnestimatedItems, served.Model.Items[item].Name);
            if (response >= 0 && !served.Encoder.IsSeen(item, response))
            {
                Note(job.MergedItems, served.Model.Items[item].Name);
                response = (sbyte)served.Model.Items[item].Nearest(response);
            }
            job.Items.Add(item);
            job.Responses.Add(response);
            rising &= item > previous;
            previous = item;
        }
        ReadOnlySpan<int> row = CollectionsMarshal.AsSpan(job.Items)[(int)job.Offsets[^1]..];
        if (!rising && ScoringWorkspace.Empty().Mark(row, served.Model.Items.Length) is >= 0 and int repeated)
            throw BadResponse(repeated, $"Item '{served.Model.Items[repeated].Name}' is answered twice.");
    }

    private readonly void EndPerson(PersonFields person)
    {
        if (!person.HasResponses)
        {
            throw new RequestException(
                $"{Place}responses", "The responses are missing; send {} for a person who answered nothing.");
        }
        job.Offsets.Add(job.Items.Count);
        job.Ids.Add(person.Id);
    }

    private ScoringMethod ReadMethod()
    {
        try
        {
            return Next() switch
            {
                JsonTokenType.Null => ScoringMethod.Map,
                JsonTokenType.String => ScoringNames.ParseMethod(reader.GetString()!),
                _ => throw new RequestException("method", "The method must be a string."),
            };
        }
        catch (InvalidInputException unknown)
        {
            throw new RequestException("method", unknown.Message);
        }
    }

    private bool ReadFlag(string field) => Next() is JsonTokenType.True or JsonTokenType.False or JsonTokenType.Null
        ? reader.TokenType == JsonTokenType.True
        : throw new RequestException(field, $"The field {field} must be true or false.");

    private JsonTokenType Next() => reader.Read() ? reader.TokenType : JsonTokenType.None;

    private RequestException UnknownField(string fields) =>
        new(Place + reader.GetString(), $"'{reader.GetString()}' is not a field here; the fields are {fields}.");

    private readonly RequestException BadResponse(int item, string message) =>
        new($"{Place}responses.{served.Model.Items[item].Name}", message);

    private record struct PersonFields(Range Id, bool HasResponses, bool HasBackground);
}
