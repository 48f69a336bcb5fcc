namespace Cjmle.Fast.Data;

/// <summary>The usual words of rating scales, and the negative points of a bipolar one, as tokens.</summary>
internal static class ScaleWords
{
    public const int Room = 112, MostNegative = 5;

    /// <summary>Each from lowest to highest. A file uses some of one scale's words.</summary>
    private static readonly string[][] Scales = Array.ConvertAll(
        [
            "completely disagree,strongly disagree,disagree strongly,disagree,moderately disagree,somewhat disagree,"
            + "slightly disagree,disagree a little,neither agree nor disagree,neither disagree nor agree,neutral,"
            + "undecided,agree a little,slightly agree,somewhat agree,moderately agree,agree,agree strongly,"
            + "strongly agree,completely agree",
            "never,almost never,hardly ever,very rarely,rarely,seldom,occasionally,sometimes,about half the time,"
            + "fairly often,often,frequently,usually,most of the time,very often,very frequently,almost always,always",
            "none of the time,a little of the time,some of the time,most of the time,all of the time",
            "not at all,several days,more than half the days,nearly every day",
            "not at all,a little,a little bit,slightly,somewhat,moderately,quite a bit,a lot,very,very much,extremely",
            "very dissatisfied,dissatisfied,somewhat dissatisfied,neither satisfied nor dissatisfied,neutral,"
            + "somewhat satisfied,satisfied,very satisfied",
            "very unlikely,unlikely,somewhat unlikely,neutral,somewhat likely,likely,very likely",
            "very inaccurate,moderately inaccurate,neither accurate nor inaccurate,moderately accurate,very accurate",
            "very poor,poor,fair,good,very good,excellent",
            "none,mild,moderate,severe,very severe",
            "incorrect,wrong,partially correct,correct,right",
        ],
        scale => scale.Split(','));

    private static readonly string[] Phrases =
        ["-2", "-3", "-4", "-5", .. Scales.SelectMany(scale => scale).Distinct()];

    private static readonly Dictionary<string, int> Tokens = Phrases.Index().ToDictionary(
        phrase => phrase.Item, phrase => CellToken.FirstPhrase + phrase.Index, StringComparer.OrdinalIgnoreCase);

    /// <summary>Each scale's tokens, rising.</summary>
    public static int[][] Ordered { get; } =
        Array.ConvertAll(Scales, scale => Array.ConvertAll(scale, word => Tokens[word]));

    /// <summary>The token of a cell that <see cref="CellToken.Of"/> does not know, or Other.</summary>
    public static int Token(ReadOnlySpan<char> cell) =>
        CellToken.TryNumber(cell, out double number)
            ? number is >= -MostNegative and <= -2 && number % 1 == 0 ? Minus((int)-number) : CellToken.Other
            : Tokens.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out int token) ? token
            : CellToken.Other;

    public static string Text(int token) => Phrases[token - CellToken.FirstPhrase];

    /// <summary>The token of −1 to −5.</summary>
    public static int Minus(int size) => size == 1 ? CellToken.MinusOne : CellToken.FirstPhrase + size - 2;

    public static bool IsNegative(int token) =>
        token == CellToken.MinusOne || token >= CellToken.FirstPhrase && token <= Minus(MostNegative);

    /// <summary>A number that rises with what any token says.</summary>
    public static int Height(int token) => token switch
    {
        < CellToken.MinusOne => token,
        CellToken.MinusOne => -1,
        < CellToken.FirstPhrase => (token - CellToken.FirstWord) % 2,
        >= CellToken.Coded => token - CellToken.Coded,
        _ when IsNegative(token) => CellToken.FirstPhrase - token - 2,
        _ => Ordered.Select(scale => (Place: Array.IndexOf(scale, token), scale.Length))
            .Where(found => found.Place >= 0).Select(found => 20 * found.Place / found.Length).First(),
    };
}
