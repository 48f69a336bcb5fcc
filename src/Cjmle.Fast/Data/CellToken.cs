using System.Globalization;

namespace Cjmle.Fast.Data;

/// <summary>
/// What a cell says, in a byte. Rows are stored as tokens while a file is read, because what a token means
/// (is 1 right or wrong?) is known only once all have been seen. Tokens 0 to 63 are those numbers.
/// </summary>
internal static class CellToken
{
    public const int MinusOne = ResponseMatrix.MaxValue + 1;

    /// <summary>The words come in pairs, the one for 0 first.</summary>
    public const int FirstWord = MinusOne + 1;
    public const int FirstLetter = FirstWord + 4;

    /// <summary>From here on, <see cref="ScaleWords"/>.</summary>
    public const int FirstPhrase = FirstLetter + 4;

    /// <summary>Plus v: text that the item's known coding has made the value v.</summary>
    public const int Coded = FirstPhrase + ScaleWords.Room;

    /// <summary>The number of tokens that are stored.</summary>
    public const int Count = Coded + ResponseMatrix.MaxValue + 1;
    public const int Missing = Count;
    public const int Other = Count + 1;

    private static readonly string[] Words = ["false", "true", "no", "yes", "f", "t", "n", "y"];
    private static readonly string[] MissingWords = ["NA", "NaN", ".", "N/A", "#N/A", "#NULL!", "<NA>", "null", "\\N"];

    public static int Of(ReadOnlySpan<char> cell)
    {
        if (cell is [>= '0' and <= '9'] or [>= '0' and <= '9', '.', '0'])
            return cell[0] - '0';
        cell = cell.Trim();
        if (cell is [>= '０' and <= '９'])
            return cell[0] - '０';
        if (cell.IsEmpty || IndexOf(MissingWords, cell) >= 0)
            return Missing;
        if (IndexOf(Words, cell) is >= 0 and int word)
            return FirstWord + word;
        if (!TryNumber(cell, out double number) || !double.IsInteger(number) || cell.Contains(',') && cell.Length > 4)
            return Other;
        return number == -1 ? MinusOne : number is >= 0 and <= ResponseMatrix.MaxValue ? (int)number : Other;
    }

    /// <summary>The usual spelling of a token below <see cref="Coded"/>.</summary>
    public static string Text(int token) =>
        token >= FirstPhrase ? ScaleWords.Text(token)
        : token >= FirstWord ? Words[token - FirstWord]
        : (token == MinusOne ? -1 : token).ToString(CultureInfo.InvariantCulture);

    /// <summary>A typed cell, from a workbook or a Parquet file, as it would be written in text.</summary>
    public static string TextOf(object? value) => value switch
    {
        DateTime time => time.ToString("s", CultureInfo.InvariantCulture),
        double number when double.IsInteger(number) && Math.Abs(number) < 1e18 =>
            ((long)number).ToString(CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>
    /// Reads a finite number, with a decimal point or a decimal comma, and a hyphen or a true minus sign.
    /// </summary>
    public static bool TryNumber(ReadOnlySpan<char> cell, out double number)
    {
        number = double.NaN;
        if (cell is [] or [>= 'A' and <= 'z', ..] || cell.Length > 64)
            return false;
        if (cell.ContainsAny(',', '−'))
            cell = cell.ToString().Replace(',', '.').Replace('−', '-');
        return double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out number)
            && double.IsFinite(number);
    }

    /// <summary>
    /// The position of the text that says the same as a cell, whatever its letter case or the way its number is
    /// written.
    /// </summary>
    public static int Match(ReadOnlySpan<string> texts, ReadOnlySpan<char> cell)
    {
        int found = IndexOf(texts, cell);
        if (found >= 0 || texts.IsEmpty || !TryNumber(cell, out double number))
            return found;
        for (int at = 0; at < texts.Length; at++)
        {
            if (TryNumber(texts[at], out double other) && other == number)
                return at;
        }
        return -1;
    }

    private static int IndexOf(ReadOnlySpan<string> texts, ReadOnlySpan<char> cell)
    {
        for (int at = 0; at < texts.Length; at++)
        {
            if (cell.Equals(texts[at], StringComparison.OrdinalIgnoreCase))
                return at;
        }
        return -1;
    }
}
