using System.Globalization;
using System.Text.Json;
using Microsoft.VisualBasic.FileIO;

namespace Cjmle.Fast.Cli.Tests;

/// <summary>A CSV file, read by a parser that is not ours.</summary>
internal sealed class Csv
{
    public Csv(string path)
    {
        using var parser = new TextFieldParser(path) { Delimiters = [","], TrimWhiteSpace = false };
        Header = parser.ReadFields()!;
        while (parser.ReadFields() is { } row)
        {
            Assert.Equal(Header.Length, row.Length);
            Rows.Add(row);
        }
    }

    public string[] Header { get; }

    public List<string[]> Rows { get; } = [];

    public static double Number(string cell) =>
        cell.Length == 0 ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);

    public string[] Texts(string column) => [.. Rows.Select(row => row[Array.IndexOf(Header, column)])];

    public double[] Numbers(string column) => [.. Texts(column).Select(Number)];

    /// <summary>A wide table with ids first, as lines of id, item and response.</summary>
    public IEnumerable<string> InLongForm() =>
        Rows.SelectMany(row => row.Zip(Header).Skip(1).Select(cell => $"{row[0]},{cell.Second},{cell.First}"));
}

internal static class Json
{
    public static JsonElement Load(string path) => JsonElement.Parse(File.ReadAllText(path));

    public static double Number(this JsonElement parent, string name) => parent.GetProperty(name).GetDouble();

    public static string? Text(this JsonElement parent, string name) => parent.GetProperty(name).GetString();
}
