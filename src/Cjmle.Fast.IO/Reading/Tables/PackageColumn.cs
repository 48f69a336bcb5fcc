using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>A variable of a statistics package's file, at a byte a cell while it has few values.</summary>
internal sealed class PackageColumn(string name, string wording, string labelSet)
{
    private readonly List<byte> codes = [];
    private readonly List<string> texts = [""];
    private readonly Dictionary<(double, string?), byte> known = [];

    /// <summary>Every cell from the one at which the codes ran out.</summary>
    private readonly List<double> laterNumbers = [];
    private readonly List<string> laterTexts = [];

    public string Name => name;

    public string Wording => wording;

    public string LabelSet => labelSet;

    public int Rows => codes.Count + laterNumbers.Count;

    public string this[int row] => row < codes.Count ? texts[codes[row]]
        : laterTexts.Count > 0 ? laterTexts[row - codes.Count]
        : Text(laterNumbers[row - codes.Count]);

    public static string Text(double number) => double.IsNaN(number) ? "" : CellToken.TextOf(number);

    /// <summary>A number, with NaN for none; or in a column of text, a text.</summary>
    public void Add(double number, string? text)
    {
        if (texts.Count > byte.MaxValue)
        {
            laterNumbers.Add(number);
            if (text is not null)
                laterTexts.Add(text);
            return;
        }
        if (!known.TryGetValue((number, text), out byte code))
        {
            known[(number, text)] = code = (byte)texts.Count;
            texts.Add(text ?? Text(number));
        }
        codes.Add(code);
    }

    /// <summary>
    /// Empties the cells whose label says that there was no response, and adds those labels to a set.
    /// </summary>
    public void DropNonResponses(IEnumerable<ValueLabel> labels, ISet<string> met)
    {
        foreach (ValueLabel label in labels)
        {
            if (texts.IndexOf(label.Cell) is > 0 and int code && NonResponses.Says(label.Label))
            {
                texts[code] = "";
                met.Add(label.Label);
            }
        }
    }
}
