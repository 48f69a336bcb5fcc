namespace Cjmle.Fast.IO;

/// <summary>The words for some of the <see cref="ReadOptions"/>, which every front end takes.</summary>
internal static class ReadChoices
{
    /// <summary>Each list has its enumeration's members after the default, in order.</summary>
    public static readonly string[] Layouts = ["wide", "long", "digits"], Duplicates = ["first", "last"];

    /// <summary><paramref name="subject"/> names the option in a message.</summary>
    public static char? Delimiter(string subject, string? text) => text switch
    {
        null => null,
        "tab" or "\\t" => '\t',
        "space" => ' ',
        [char only] => only,
        _ => throw new InvalidInputException($"{subject} takes one character, or tab or space, not '{text}'."),
    };
}
