using System.Globalization;

namespace Cjmle.Fast.IO;

/// <summary>Pieces of the messages about a file.</summary>
internal static class Phrases
{
    /// <summary>A file's text, quoted, shortened and kept to one line.</summary>
    public static string Quote(string text)
    {
        char[] shown = (text.Length > 60 ? text[..57] + "..." : text).ToCharArray();
        for (int at = 0; at < shown.Length; at++)
            shown[at] = char.IsControl(shown[at]) ? ' ' : shown[at];
        return "'" + new string(shown) + "'";
    }

    public static string List(IReadOnlyCollection<string> names)
    {
        const int Shown = 20;
        string list = string.Join(", ", names.Take(Shown).Select(Quote));
        return names.Count > Shown ? $"{list} and {Count(names.Count - Shown, "other")}" : list;
    }

    public static string Count(long count, string one, string? many = null) =>
        count.ToString("N0", CultureInfo.InvariantCulture) + " " + (count == 1 ? one : many ?? one + "s");

    public static string Number(long number) => number.ToString(CultureInfo.InvariantCulture);

    public static string File(string path) => path == TableFile.StandardInput ? "Standard input" : $"'{path}'";
}
