using System.Globalization;
using Cjmle.Fast.Data;

namespace Cjmle.Fast;

/// <summary>A predictor of a latent regression, with one value for each person.</summary>
public sealed class Covariate
{
    private readonly IReadOnlyList<double>? numbers;

    private Covariate(string name, IReadOnlyList<double>? numbers, IReadOnlyList<string>? texts, bool isCategorical)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(numbers ?? (object?)texts, "values");
        (Name, this.numbers, Texts, IsCategorical) = (name, numbers, texts, isCategorical);
    }

    /// <summary>The name that results and a model know it by.</summary>
    public string Name { get; }

    /// <summary>Null if it was given as numbers.</summary>
    internal IReadOnlyList<string>? Texts { get; }

    /// <summary>Whether it was declared so. Other text is categorical if it is not numbers.</summary>
    internal bool IsCategorical { get; }

    internal int Count => numbers?.Count ?? Texts!.Count;

    /// <summary>A covariate with one coefficient for each factor: the effect of one unit.</summary>
    public static Covariate Numeric(string name, IReadOnlyList<double> values) => new(name, values, null, false);

    /// <summary>A covariate whose levels are each compared with the first in natural order.</summary>
    public static Covariate Categorical(string name, IReadOnlyList<string> values) => new(name, null, values, true);

    /// <summary>A file's cells, empty where a value is missing.</summary>
    internal static Covariate OfCells(string name, IReadOnlyList<string> cells) => new(name, null, cells, false);

    internal static double Parse(string? text) => CellToken.TryNumber(text, out double number) ? number : double.NaN;

    /// <summary>NaN if the value is missing or is no number.</summary>
    internal double Number(int person) => numbers?[person] ?? Parse(Texts![person]);

    /// <summary>Empty if the value is missing.</summary>
    internal string Text(int person) => Texts is not null ? Texts[person] ?? ""
        : double.IsNaN(numbers![person]) ? ""
        : numbers[person].ToString(CultureInfo.InvariantCulture);

    internal Covariate Pick(int[] rows) =>
        new(Name, PickedList.Of(numbers, rows), PickedList.Of(Texts, rows), IsCategorical);
}
