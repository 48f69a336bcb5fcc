using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Cjmle.Fast.Models;

/// <summary>
/// Escapes as <see cref="JavaScriptEncoder.Default"/> does, without its vectorised tables: making those is a
/// noticeable part of a short command.
/// </summary>
internal sealed unsafe class JsonEscaper : JavaScriptEncoder
{
    private const string ShortCodes = "\b\t\n\f\r\\", ShortLetters = "btnfr\\", HexDigits = "0123456789ABCDEF";

    /// <summary>The style of the JSON files that we write.</summary>
    public static JsonWriterOptions Indented { get; } =
        new() { Indented = true, NewLine = "\n", Encoder = new JsonEscaper() };

    public override int MaxOutputCharactersPerInputCharacter => @"\u0000".Length;

    public override bool WillEncode(int unicodeScalar) =>
        unicodeScalar is < ' ' or > '~' or '"' or '&' or '\'' or '+' or '<' or '>' or '\\' or '`';

    public override int FindFirstCharacterToEncode(char* text, int textLength)
    {
        for (int at = 0; at < textLength; at++)
        {
            if (WillEncode(text[at]))
                return at;
        }
        return -1;
    }

    public override bool TryEncodeUnicodeScalar(
        int unicodeScalar, char* buffer, int bufferLength, out int numberOfCharactersWritten)
    {
        var escaped = new StringBuilder();
        foreach (char unit in char.ConvertFromUtf32(unicodeScalar))
        {
            if (!WillEncode(unit))
            {
                escaped.Append(unit);
            }
            else if (ShortCodes.IndexOf(unit) is >= 0 and int code)
            {
                escaped.Append('\\').Append(ShortLetters[code]);
            }
            else
            {
                escaped.Append(@"\u");
                for (int shift = 12; shift >= 0; shift -= 4)
                    escaped.Append(HexDigits[(unit >> shift) & 15]);
            }
        }
        bool fits = escaped.ToString().TryCopyTo(new Span<char>(buffer, bufferLength));
        numberOfCharactersWritten = fits ? escaped.Length : 0;
        return fits;
    }
}
