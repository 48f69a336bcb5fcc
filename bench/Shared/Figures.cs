namespace Cjmle.Fast.Bench;

/// <summary>Summarises and formats measurements.</summary>
internal static class Figures
{
    public static double Median(this IEnumerable<double> values) => values.Quantile(0.5);

    public static double Quantile(this IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Order()];
        double place = share * (sorted.Length - 1);
        return double.Lerp(sorted[(int)place], sorted[(int)Math.Ceiling(place)], place - (int)place);
    }

    /// <summary>At least three significant digits, and no exponent.</summary>
    public static string Rounded(this double value)
    {
        int decimals = double.IsNormal(value) ? 2 - (int)Math.Floor(Math.Log10(Math.Abs(value))) : 0;
        return value.ToString($"N{Math.Clamp(decimals, 0, 12)}", System.Globalization.CultureInfo.InvariantCulture);
    }

    public static string Duration(this double seconds) => seconds switch
    {
        < 1e-6 => $"{(seconds * 1e9).Rounded()} ns",
        < 1e-3 => $"{(seconds * 1e6).Rounded()} µs",
        < 1 => $"{(seconds * 1e3).Rounded()} ms",
        _ => $"{seconds.Rounded()} s",
    };
}
