using System.Text.Json;

namespace Cjmle.Fast.Native;

/// <summary>Turns the JSON that the command writes into a tree with the same names. Numbers are all doubles.</summary>
internal static class JsonTree
{
    public static Result Parse(ReadOnlyMemory<byte> utf8)
    {
        using JsonDocument document = JsonDocument.Parse(utf8);
        return Convert(document.RootElement);
    }

    private static Result Convert(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject()
            .Aggregate(Result.Record(), (record, member) => record.Add(member.Name, Convert(member.Value))),
        JsonValueKind.Array => Convert([.. element.EnumerateArray()]),
        JsonValueKind.String => element.GetString(),
        JsonValueKind.Number => element.GetDouble(),
        JsonValueKind.True or JsonValueKind.False => element.GetBoolean(),
        _ => Result.Nothing,
    };

    /// <summary>An empty array has no kind of element, so it becomes a list.</summary>
    private static Result Convert(JsonElement[] elements)
    {
        if (elements.Length == 0)
            return Result.List();
        if (elements.All(IsNumber))
            return elements.Select(Number).ToArray();
        if (elements.All(element => element.ValueKind is JsonValueKind.String or JsonValueKind.Null))
            return Result.Texts(elements.Select(element => element.GetString()));
        if (elements.All(row => row.ValueKind == JsonValueKind.Array
            && row.GetArrayLength() == elements[0].GetArrayLength() && row.EnumerateArray().All(IsNumber)))
        {
            return Result.Array<double>(
                [.. elements.SelectMany(row => row.EnumerateArray().Select(Number))], elements.Length,
                elements[0].GetArrayLength());
        }
        return elements.Aggregate(Result.List(), (list, element) => list.Add(null, Convert(element)));
    }

    private static bool IsNumber(JsonElement element) =>
        element.ValueKind is JsonValueKind.Number or JsonValueKind.Null;

    private static double Number(JsonElement element) =>
        element.ValueKind == JsonValueKind.Null ? double.NaN : element.GetDouble();
}
