using System.Text.Json;

namespace Cjmle.Fast.IO;

/// <summary>One JSON object a line, with its responses as its own members or in a map inside it.</summary>
internal sealed class JsonLinesTable
{
    public const string Format = "JSON Lines";

    private static readonly string[] MapNames = ["responses", "answers", "items", "response", "resp", "scores", "data"];

    private readonly TableHeader header = new([], []);
    private readonly Dictionary<string, int> columnOfName = [];
    private readonly List<string> cells = [];
    private readonly List<int> columns = [];
    private bool hasMap;

    public static Table Open(InputStream input, TextDecoding decoding)
    {
        var table = new JsonLinesTable();
        return new RowTable(Format, table.Rows(decoding.Open(input)), table.Header, input, decoding.Notes);
    }

    private static string Text(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null => "",
        JsonValueKind.String => value.GetString()!,
        _ => value.GetRawText(),
    };

    /// <summary>The member with a usual name for the responses, or else the only object beside nothing but an id.</summary>
    private static string? FindMap(JsonElement person)
    {
        JsonProperty[] maps = [.. person.EnumerateObject().Where(member => member.Value.ValueKind == JsonValueKind.Object)];
        return MapNames.SelectMany(name => maps.Select(map => map.Name).Where(map => map.Equals(name, StringComparison.OrdinalIgnoreCase))).FirstOrDefault()
            ?? (maps.Length == 1 && maps[0].Value.GetPropertyCount() >= person.GetPropertyCount() - 1 ? maps[0].Name : null);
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

    private IEnumerable<TextRow> Rows(StreamReader text)
    {
        for (long number = 1; text.ReadLine() is { } line; number++)
        {
            if (!string.IsNullOrWhiteSpace(line) && !line.StartsWith("```", StringComparison.Ordinal))
                yield return Parse(line, number);
        }
    }

    private TextRow Parse(string line, long number)
    {
        cells.Clear();
        columns.Clear();
        try
        {
            using var document = JsonDocument.Parse(line, new JsonDocumentOptions { AllowTrailingCommas = true });
            string? map = FindMap(document.RootElement);
            hasMap |= map is not null;
            foreach (JsonProperty member in document.RootElement.EnumerateObject())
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
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            string where = exception is JsonException { BytePositionInLine: long position } ? $" (see character {Phrases.Number(position + 1)})" : "";
            throw new InvalidInputException($"Row {Phrases.Number(number)} is not a whole JSON object{where}; JSON Lines has one person a line, such as {{\"id\": \"p1\", \"responses\": {{\"q1\": 1}}}}.", exception);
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
