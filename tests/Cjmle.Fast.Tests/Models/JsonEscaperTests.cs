using System.Text;
using System.Text.Json;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Tests;

public class JsonEscaperTests
{
    [Fact]
    public void Every_character_is_written_as_the_default_encoder_writes_it()
    {
        string[] texts =
        [
            .. Enumerable.Range(0, char.MaxValue + 1).Select(code => $"a{(char)code}b"),
            "", "'é'", "😀😀 and 𝜃", "cut short \ud83d", new string('é', 5000),
        ];
        Assert.Equal(Write(texts, JsonEscaper.Indented with { Encoder = null }), Write(texts, JsonEscaper.Indented));
    }

    private static string Write(string[] texts, JsonWriterOptions options)
    {
        var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream, options))
        {
            json.WriteStartObject();
            foreach (string text in texts)
            {
                json.WriteString(text, text);
                json.WriteString("utf8"u8, Encoding.UTF8.GetBytes(text));
            }
            json.WriteEndObject();
        }
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
