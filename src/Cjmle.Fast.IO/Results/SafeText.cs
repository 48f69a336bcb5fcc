using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>Shows the characters that would steer a terminal, or reorder the text around them, as escapes.</summary>
internal static class SafeText
{
    public static string Of(string text)
    {
        StringBuilder? safe = null;
        for (int at = 0; at < text.Length; at++)
        {
            char character = text[at];
            if (char.IsControl(character)
                || character is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069') or >= '\ufffe')
            {
                (safe ??= new StringBuilder(text[..at])).Append(character switch
                {
                    '\n' => "\\n",
                    '\r' => "\\r",
                    '\t' => "\\t",
                    _ => "\\u" + ((int)character).ToString("x4"),
                });
            }
            else
            {
                safe?.Append(character);
            }
        }
        return safe?.ToString() ?? text;
    }
}
