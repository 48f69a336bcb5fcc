using System.Globalization;
using System.IO.Enumeration;

namespace Cjmle.Fast.IO;

/// <summary>A user's list of names, ranges such as q1..q20, and patterns with *.</summary>
internal sealed class NamePatterns(IReadOnlyList<string> patterns, Setting setting)
{
    private readonly HashSet<string> names = [.. patterns];
    private readonly List<string> general =
    [
        .. patterns.Where(pattern => pattern.Contains('*', StringComparison.Ordinal) || Range(pattern) is not null),
    ];

    public bool IsEmpty => patterns.Count == 0;

    /// <summary>
    /// Takes each range between two of these columns to mean all that stand from the one to the other.
    /// </summary>
    public void ResolveRanges(List<string> header)
    {
        foreach (string pattern in general)
        {
            if (Range(pattern) is [string from, string to] && header.IndexOf(from) is >= 0 and int first
                && header.IndexOf(to) is >= 0 and int last)
            {
                names.UnionWith(header[Math.Min(first, last)..(Math.Max(first, last) + 1)]);
            }
        }
    }

    public bool Names(string name) => names.Contains(name);

    public bool Matches(string name) => names.Contains(name) || general.Exists(pattern => Matches(pattern, name));

    /// <exception cref="InvalidInputException">
    /// Something on the list is not in the file, and so is likely misspelt.
    /// </exception>
    public void CheckFound(HashSet<string> present, string noun)
    {
        foreach (string pattern in patterns)
        {
            if (!present.Contains(pattern) && !(Range(pattern)?.All(present.Contains) ?? false)
                && !present.Any(name => Matches(pattern, name)))
            {
                throw new InvalidInputException(
                    $"{setting.AsSubject()} names {Phrases.Quote(pattern)}, but the {noun} has no such column or "
                    + "item.");
            }
        }
    }

    private static string[]? Range(string pattern) =>
        pattern.Split("..") is [{ Length: > 0 }, { Length: > 0 }] ends ? ends : null;

    private static bool Matches(string pattern, string name)
    {
        if (Range(pattern) is not [string from, string to])
            return FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);
        return Numbered(name) is var (stem, number) && Numbered(from) is var (fromStem, first)
            && Numbered(to) is var (toStem, last)
            && stem == fromStem && stem == toStem && number >= first && number <= last;
    }

    private static (string Stem, long Number)? Numbered(string name)
    {
        int digits = name.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1;
        return long.TryParse(name.AsSpan(digits), CultureInfo.InvariantCulture, out long number)
            ? (name[..digits], number)
            : null;
    }
}
