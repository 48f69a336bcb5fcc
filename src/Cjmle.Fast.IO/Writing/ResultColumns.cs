namespace Cjmle.Fast.IO;

/// <summary>Neighbouring columns of a <see cref="ResultTable"/> that have one source.</summary>
internal abstract class ResultColumns(IReadOnlyList<string> names)
{
    public IReadOnlyList<string> Names { get; } = names;

    public abstract void Write(CsvBuffer cells, int row);
}

/// <summary>How a file rounds a number. See <see cref="CsvBuffer"/>.</summary>
internal enum Rounding
{
    Estimate,
    Statistic,
    Probability,
}

/// <summary>Numbers stored row by row, with one for each name in a row. What is not finite counts as empty.</summary>
internal sealed class NumberColumns(IReadOnlyList<string> names, double[] values, Rounding rounding)
    : ResultColumns(names)
{
    private readonly int width = names.Count;

    public double this[int row, int column] => values[row * width + column];

    public override void Write(CsvBuffer cells, int row)
    {
        ReadOnlySpan<double> numbers = values.AsSpan(row * width, width);
        if (rounding == Rounding.Estimate)
        {
            cells.Estimates(numbers);
        }
        else if (rounding == Rounding.Statistic)
        {
            cells.Statistics(numbers);
        }
        else
        {
            foreach (double number in numbers)
                cells.Probability(number);
        }
    }
}

/// <summary>Null is empty.</summary>
internal sealed class TextColumn(string name, Func<int, string?> text) : ResultColumns([name])
{
    public string? this[int row] => text(row);

    public override void Write(CsvBuffer cells, int row) => cells.Text(text(row) ?? "");
}

internal sealed class FlagColumn(string name, Func<int, bool> flag) : ResultColumns([name])
{
    public bool this[int row] => flag(row);

    public override void Write(CsvBuffer cells, int row) => cells.Text(flag(row) ? "true" : "false");
}

internal sealed class WholeColumn(string name, Func<int, int> number) : ResultColumns([name])
{
    public int this[int row] => number(row);

    public override void Write(CsvBuffer cells, int row) => cells.Statistic(number(row));
}
