using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>Evens out differences in a name that cannot be seen.</summary>
internal static class Spelling
{
    // Each combining accent, and then the letters that take it, plain and accented in turn. string.Normalize
    // would do more, but does nothing in a process with invariant globalization.
    private static readonly string[] Accents =
    [
        "\u0300aàeèiìoòuù", "\u0301aáeéiíoóuúyýcćnńsśzź", "\u0302aâeêiîoôuû", "\u0303aãnñoõ", "\u0304aāeēiīoōuū",
        "\u0306aăgğий", "\u0307eėzż",
        "\u0308aäeëiïoöuüyÿеё", "\u030Aaåuů", "\u030Boőuű", "\u030Ccčdďeěnňrřsštťzž", "\u0327cçsştţ", "\u0328aąeę",
    ];

    /// <summary>With plain spaces for no-break ones, and accents joined to their letters.</summary>
    public static string Plain(string name)
    {
        if (Ascii.IsValid(name))
            return name;
        var plain = new StringBuilder(name.Length);
        foreach (char next in name)
        {
            string? letters = plain.Length > 0 ? Array.Find(Accents, accent => accent[0] == next) : null;
            if (letters?.IndexOf(char.ToLowerInvariant(plain[^1]), StringComparison.Ordinal) is { } at && at % 2 == 1)
                plain[^1] = char.IsUpper(plain[^1]) ? char.ToUpperInvariant(letters[at + 1]) : letters[at + 1];
            else
                plain.Append(next is '\u00A0' or '\u202F' ? ' ' : next);
        }
        return plain.ToString();
    }

    /// <summary>The same for all ways of writing a name in upper or lower case.</summary>
    public static string Caseless(string name) =>
        Plain(name).Trim().ToUpperInvariant().Replace("ß", "SS", StringComparison.Ordinal);
}
