using System.Text.Json;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.IO;

/// <summary>Writes JSON without reflection, and with null in place of NaN.</summary>
internal static class JsonOutput
{
    /// <summary>One indented object, as UTF-8.</summary>
    public static byte[] Object(Action<Utf8JsonWriter> writeProperties)
    {
        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream, JsonEscaper.Indented))
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }
        stream.WriteByte((byte)'\n');
        return stream.ToArray();
    }

    public static void Number(this Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        json.Value(value);
    }

    public static void Numbers(this Utf8JsonWriter json, string? name, ReadOnlySpan<double> values)
    {
        if (name is not null)
            json.WritePropertyName(name);
        json.WriteStartArray();
        foreach (double value in values)
            json.Value(value);
        json.WriteEndArray();
    }

    public static void Strings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
            json.WriteStringValue(value);
        json.WriteEndArray();
    }

    public static void Warnings(this Utf8JsonWriter json, IReadOnlyList<FitWarning> warnings)
    {
        json.Strings("warnings", warnings.Select(warning => warning.ToString()));
        json.Strings("warningCodes", warnings.Select(warning => warning.Code));
    }

    private static void Value(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
            json.WriteNumberValue(value);
        else
            json.WriteNullValue();
    }
}
