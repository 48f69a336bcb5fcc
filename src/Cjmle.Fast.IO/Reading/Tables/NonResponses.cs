using System.Text.RegularExpressions;

namespace Cjmle.Fast.IO;

/// <summary>The value labels that say that there was no response.</summary>
internal static partial class NonResponses
{
    public static bool Says(string label) => Wordings().IsMatch(label);

    public static ReadNote Note(IReadOnlyCollection<string> labels) => new(
        "labelled-missing",
        $"Codes labelled {Phrases.List(labels)} were read as no response, though not declared missing.",
        "To keep one as a category, give it another label.");

    [GeneratedRegex(
        @"^\W*(missing|refus(ed|al)|no (answer|response)|not (applicable|asked|administered|answered)|inapplicable"
        + @"|do(n['’]?t| not) know|prefer not to (say|answer)|valid skip|n/a)\W*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Wordings();
}
