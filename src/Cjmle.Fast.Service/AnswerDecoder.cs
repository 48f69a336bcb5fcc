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
        string choices = coding.Key is not null ? "the option chosen" : string.Join(", ", coding.Labels.IsEmpty ? model.Items[item].Categories.Select(value => $"{value}") : coding.Labels);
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
        if (value < 0 && missingCodes.Any(code => Same(code, text)))
            return ResponseMatrix.Missing;
        if (value < 0)
            value = DecodeUnlabelled(coding, text, binary: model.Items[item].Categories is [0, 1]);
        return encoder.Accepts(item, value) ? value : Unknown;
    }

    private static int DecodeUnlabelled(ItemCoding coding, string text, bool binary)
    {
        double? number = Number(text);
        if (binary && bool.TryParse(text, out bool flag))
            return coding.Key is { } key && bool.TryParse(key, out bool keyed) ? (flag == keyed ? 1 : 0) : flag ? 1 : 0;
        // Beside a key of letters, a number can only be an answer that is already marked.
        if (coding.Key is not null && (number is null || Number(coding.Key) is not null))
            return Same(coding.Key, text) ? 1 : 0;
        // Under a coding such as 1/2, a 0 is a mistake and not the value 0.
        return number is { } whole && whole == (int)whole && !coding.Labels.Any(label => Number(label) is not null) ? (int)whole : Unknown;
    }
}
