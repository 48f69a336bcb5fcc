using System.Text.Json;
using System.Text.RegularExpressions;

namespace Cjmle.Fast.IO;

/// <summary>One JSON object a line, with its responses as its own members or in a map inside it.</summary>
internal sealed partial class JsonLinesTable
{
    public const string Format = "JSON Lines";

    private static readonly string[] MapNames = ["responses", "answers", "items", "response", "resp", "scores", "data"];

    private readonly TableHeader header = new([], []);
    private readonly Dictionary<string, int> columnOfName = [];
    private readonly List<string> cells = [];
    private readonly List<int> columns = [];
    private bool hasMap;

    public static Table Open(InputStream input, TextDecoding decoding, bool isArray)
    {
        var table = new JsonLinesTable();
        StreamReader text = decoding.Open(input);
        return new RowTable(
            Format, isArray ? table.Elements(text) : table.Lines(text), table.Header, input, decoding.Notes);
    }

    private static string Text(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null => "",
        JsonValueKind.String => value.GetString()!.Trim(),
        _ => value.GetRawText(),
    };

    /// <summary>
    /// The member with a usual name for the responses, or else the only object beside nothing but an id.
    /// </summary>
    private static string? FindMap(JsonElement person)
    {
        JsonProperty[] maps =
        [
            .. person.EnumerateObject().Where(member => member.Value.ValueKind == JsonValueKind.Object),
        ];
        return MapNames.SelectMany(name =>
            maps.Select(map => map.Name)
                .Where(map => map.Equals(name, StringComparison.OrdinalIgnoreCase))).FirstOrDefault()
            ?? (maps.Length == 1 && maps[0].Value.GetPropertyCount() >= person.GetPropertyCount() - 1
                ? maps[0].Name
                : null);
    }

    private TableHeader Header(List<TextRow> first)
    {
        foreach (TextRow row in first)
        {
            string[] whole = [.. Enumerable.Repeat("", header.Names.Count)];
            for (int at = 0; at < row.Cells.Length; at++)
                whole[row.Columns![at]] = row.Cells[at];
            header.Sample.Add(whole);
        }
        return header;
    }

    /// <summary>Python writes a missing number as NaN, which JSON does not have.</summary>
    private static JsonDocument Parse(string json, long firstRow)
    {
        try
        {
            json = json.Contains("NaN", StringComparison.Ordinal)
                ? StringOrNaN().Replace(json, match => match.Value == "NaN" ? "null" : match.Value)
                : json;
            return JsonDocument.Parse(json, new JsonDocumentOptions { AllowTrailingCommas = true });
        }
        catch (JsonException exception)
        {
            throw NotAPerson(
                firstRow + exception.LineNumber ?? 0,
                $" (see character {Phrases.Number(exception.BytePositionInLine + 1 ?? 1)})", exception);
        }
    }

    [GeneratedRegex("""(?>"(?:[^"\\]+|\\.)*"?)|NaN""")]
    private static partial Regex StringOrNaN();

    private static InvalidInputException NotAPerson(long row, string where, Exception cause) =>
        new(
            $"Row {Phrases.Number(row)} is not a whole JSON object{where}; JSON Lines has one person a line, such as "
                + """{"id": "p1", "responses": {"q1": 1}}.""",
            cause);

    private IEnumerable<TextRow> Lines(StreamReader text)
    {
        for (long number = 1; text.ReadLine() is { } line; number++)
        {
            if (string.IsNullOrWhiteSpace(line) || TableFile.IsComment(line))
                continue;
            using JsonDocument person = Parse(line, number);
            yield return ToRow(person.RootElement, number);
        }
    }

    /// <summary>One array of such objects, numbered by position.</summary>
    private IEnumerable<TextRow> Elements(StreamReader text)
    {
        using JsonDocument people = Parse(text.ReadToEnd(), 1);
        long number = 0;
        foreach (JsonElement person in people.RootElement.EnumerateArray())
            yield return ToRow(person, ++number);
    }

    private TextRow ToRow(JsonElement person, long number)
    {
        cells.Clear();
        columns.Clear();
        try
        {
            string? map = FindMap(person);
            hasMap |= map is not null;
            foreach (JsonProperty member in person.EnumerateObject())
            {
                if (map is null || !member.NameEquals(map))
                {
                    Add(member, isItem: !hasMap);
                    continue;
                }
                foreach (JsonProperty response in member.Value.EnumerateObject())
                    Add(response, isItem: true);
            }
        }
        catch (InvalidOperationException exception)
        {
            throw NotAPerson(number, "", exception);
        }
        return new TextRow(number, [.. cells], [.. columns]);
    }

    private void Add(JsonProperty member, bool isItem)
    {
        string name = member.Name.Trim();
        if (!columnOfName.TryGetValue(name, out int column))
        {
            columnOfName[name] = column = header.Names.Count;
            header.Names.Add(name);
            ReadLimits.CheckColumns(header.Names.Count);
            if (!isItem)
                header.NotItems.Add(name);
        }
        columns.Add(column);
        cells.Add(Text(member.Value));
    }
}
