using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Cjmle.Fast.Service;

/// <summary>Reads an answer as it would stand in the file that the model was fitted to, and gives its response value.</summary>
internal sealed class AnswerDecoder
{
    private const int Unknown = int.MinValue, Digits = 10;
    private static readonly string[] UsualMissing = ["", "NA", "NaN", "."];

    private readonly FactorModel model;
    private readonly ResponseEncoder encoder;
    private readonly string[] missingCodes;

    /// <summary>Items × digits: what each one-digit number means, worked out once because nearly every answer is one.</summary>
    private readonly int[] digitValues;

    public AnswerDecoder(FactorModel model, ResponseEncoder encoder)
    {
        this.model = model;
        this.encoder = encoder;
        missingCodes = [.. UsualMissing, .. model.Coding?.MissingCodes ?? []];
        digitValues = new int[model.Items.Length * Digits];
        for (int at = 0; at < digitValues.Length; at++)
            digitValues[at] = Decode(at / Digits, (at % Digits).ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>False if the reader's current token is no answer to this item.</summary>
    public bool TryRead(ref Utf8JsonReader reader, int item, out sbyte response)
    {
        int value = reader.TokenType switch
        {
            JsonTokenType.Number when reader.ValueSpan is [byte digit] => digitValues[item * Digits + digit - '0'],
            JsonTokenType.Null => ResponseMatrix.Missing,
            JsonTokenType.String => Decode(item, reader.GetString()!.Trim()),
            JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False => Decode(item, Encoding.UTF8.GetString(reader.ValueSpan)),
            _ => Unknown,
        };
        response = (sbyte)value;
        return value != Unknown;
    }

    public string DescribeChoices(int item)
    {
        ItemCoding coding = CodingOf(item);
        string choices = coding.Key is not null ? "the option chosen, written as in the fitted file" : string.Join(", ", coding.Labels.IsEmpty ? model.Items[item].Categories.Select(value => $"{value}") : coding.Labels);
        return $"The response to item '{model.Items[item].Name}' is not a category that the model has seen; it takes {choices}, or null for none.";
    }

    private static double? Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    private static bool Same(string code, string text) => code.Equals(text, StringComparison.OrdinalIgnoreCase) || (Number(code) is { } number && number == Number(text));

    private ItemCoding CodingOf(int item) => model.Coding?.Items[item] ?? ItemCoding.Plain;

    private int Decode(int item, string text)
    {
        if (!model.Items[item].IsEstimated)
            return ResponseMatrix.Missing;
        ItemCoding coding = CodingOf(item);
        int value = coding.Labels.Length - 1;
        while (value >= 0 && !Same(coding.Labels[value], text))
            value--;
        if (value < 0 && !(coding.Key is not null && Same(coding.Key, text)) && missingCodes.Any(code => Same(code, text)))
            return ResponseMatrix.Missing;
        if (coding.Key is not null)
            value = Mark(coding.Key, text);
        // Under a coding such as 1/2, a 0 is a mistake and not the value 0.
        else if (coding.Labels is [] or ["false" or "no", _] && value < 0)
            value = PlainValue(text, binary: model.Items[item].Categories is [0, 1]);
        return encoder.Accepts(item, value) ? value : Unknown;
    }

    /// <summary>A wrong answer must be of the key's kind: 99 or * among letters is a code for something else.</summary>
    private static int Mark(string key, string text)
    {
        if (Same(key, text))
            return 1;
        bool isAnswer = Number(key) is not null ? Number(text) is not null : key is not [char only] || !char.IsLetter(only) || char.IsLetter(text[0]);
        return isAnswer ? 0 : Unknown;
    }

    private static int PlainValue(string text, bool binary) => text.ToLowerInvariant() switch
    {
        "true" or "yes" when binary => 1,
        "false" or "no" when binary => 0,
        _ => Number(text) is { } number && number == (int)number ? (int)number : Unknown,
    };
}
