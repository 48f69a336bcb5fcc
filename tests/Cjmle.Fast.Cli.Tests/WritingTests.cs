using System.Globalization;
using System.Text;
using Cjmle.Fast.IO;
using CsCheck;

namespace Cjmle.Fast.Cli.Tests;

public class WritingTests
{
    [Theory]
    [InlineData(0.0, "0")]
    [InlineData(-1e-12, "0")]
    [InlineData(-0.5, "-0.5")]
    [InlineData(120.0, "120")]
    [InlineData(0.00000012, "0.00000012")]
    [InlineData(0.999999999, "1")]
    [InlineData(-2.5e200, "-2.5E+200")]
    [InlineData(double.NaN, "")]
    [InlineData(double.PositiveInfinity, "")]
    public void Numbers_are_plain_decimals(double value, string expected) => Assert.Equal(expected, Format(value));

    [Fact]
    public void Numbers_read_back_to_eight_decimals() =>
        Gen.Double[-1e4, 1e4].Sample(
            value => Assert.Equal(value, double.Parse(Format(value), CultureInfo.InvariantCulture), 0.501e-8),
            seed: "0000000000a1", iter: 2000, threads: 1);

    [Fact]
    public void Numbers_have_the_digits_of_decimal_formatting() =>
        Gen.Select(Gen.Long[-999_999_999_999, 999_999_999_999], Gen.Int[0, 11]).Sample(
            (units, dropped) =>
            {
                decimal number = units / (long)Math.Pow(10, dropped) / 100_000_000m;
                Assert.Equal(number.ToString("0.########", CultureInfo.InvariantCulture), Format((double)number));
            },
            seed: "0000000000a1", iter: 5000, threads: 1);

    [Fact]
    public void The_largest_values_are_those_of_a_full_sort() =>
        Gen.Select(Gen.Int[-1, 9].Select(value => value < 0 ? double.NaN : value).Array[0, 60], Gen.Int[1, 12]).Sample(
            (values, count) => Assert.Equal(
                Enumerable.Range(0, values.Length).Where(at => !double.IsNaN(values[at]))
                    .OrderByDescending(at => values[at]).Take(count),
                Findings.Largest(values, count)),
            seed: "0000000000a1", iter: 500, threads: 1);

    [Fact]
    public void The_library_writes_the_commands_tables()
    {
        using Tool tool = Sample.WithData();
        tool.Run("fit data.csv --factors 2 --no-report --out out").Succeeded();
        ResponseMatrix responses = ResponseFile.Read(tool["data.csv"]);
        FitResult fit = ItemFactorAnalysis.Fit(responses, new FitOptions { Factors = 2 });
        FitDiagnostics diagnostics = ItemFactorAnalysis.Diagnose(responses, fit);

        ResultFiles.WriteItems(tool["items.csv"], fit, diagnostics);
        ResultFiles.WriteScores(tool["scores.csv"], fit, diagnostics);

        Assert.All(["items.csv", "scores.csv"], name =>
            Assert.Equal(File.ReadAllText(tool[$"out/{name}"]), File.ReadAllText(tool[name])));
    }

    private static string Format(double value)
    {
        var buffer = new CsvBuffer();
        buffer.Estimate(value);
        buffer.EndRow();
        using var stream = new MemoryStream();
        buffer.MoveTo(stream);
        return Encoding.UTF8.GetString(stream.ToArray()).TrimEnd('\n');
    }
}
