using System.Globalization;

namespace Cjmle.Fast.IO;

/// <summary>
/// Keeps a name or an id from being run as a formula by a spreadsheet, and takes that guard off again.
/// </summary>
internal static class SpreadsheetText
{
    /// <summary>
    /// Puts an apostrophe before text that starts with = + - @, a tab or a carriage return, unless it is a plain
    /// number. Text that already looks guarded gets another, so that <see cref="Unguard"/> is exact.
    /// </summary>
    public static string Guard(string text) => NeedsGuard(text) ? "'" + text : text;

    public static string Unguard(string text) => text.StartsWith('\'') && NeedsGuard(text) ? text[1..] : text;

    private static bool NeedsGuard(ReadOnlySpan<char> text)
    {
        text = text.TrimStart('\'');
        return text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !IsPlainNumber(text);
    }

    private static bool IsPlainNumber(ReadOnlySpan<char> text) =>
        char.IsAsciiDigit(text[^1])
        && double.TryParse(
            text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
            CultureInfo.InvariantCulture, out _);
}
