using System.Globalization;
using System.Text;
using System.Text.Json;
using Cjmle.Fast.Data;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Service;

/// <summary>
/// Reads an answer as it would stand in the file that the model was fitted to, and gives its response value.
/// </summary>
internal sealed class AnswerDecoder
{
    private const int Unknown = int.MinValue, Digits = 10;

    private readonly FactorModel model;
    private readonly CellTokenizer tokenizer;
    private readonly ItemCoder[] coders;

    /// <summary>
    /// Items × digits: what each one-digit number means, worked out once because nearly every answer is one.
    /// </summary>
    private readonly int[] digitValues;

    public AnswerDecoder(FactorModel model, ResponseEncoder encoder)
    {
        this.model = model;
        tokenizer = new CellTokenizer([.. model.Coding?.MissingCodes ?? []]);
        coders = [.. encoder.Scorable.Select(
            (values, at) => ItemCoder.Fitted(values, model.Coding?.Items[at] ?? ItemCoding.Plain))];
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
            JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False =>
                Decode(item, Encoding.UTF8.GetString(reader.ValueSpan)),
            _ => Unknown,
        };
        response = (sbyte)value;
        return value != Unknown;
    }

    public string DescribeChoices(int item)
    {
        ItemCoding coding = coders[item].Coding;
        string choices = coding.Key is not null
            ? "the option chosen, written as in the fitted file"
            : string.Join(
                ", ", coding.Labels.IsEmpty ? model.Items[item].Categories.Select(value => $"{value}") : coding.Labels);
        return $"The response to item '{model.Items[item].Name}' is not a category that the model has seen; "
            + $"it takes {choices}, or null for none.";
    }

    private int Decode(int item, string text)
    {
        int token = tokenizer.Token(text, coders[item]);
        if (token == CellToken.Missing)
            return ResponseMatrix.Missing;
        int value = token == CellToken.Other ? ItemCoder.Refused : coders[item].Value(token);
        return value == ItemCoder.Refused ? Unknown
            : !model.Items[item].IsEstimated ? ResponseMatrix.Missing
            : value;
    }
}
