using System.Globalization;
using System.Text.RegularExpressions;
using Cjmle.Fast.IO;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Native.Tests;

/// <summary>Reads arguments as the verbs do, and compares data in memory with the same data in a CSV file.</summary>
public abstract partial class MemoryTest : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private int files;

    /// <summary>A first run makes messages name arguments, as they then do throughout the process.</summary>
    static MemoryTest() => Native.Run("info");

    public void Dispose()
    {
        folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>People × items from one trait, each from 0 to <paramref name="top"/>; NaN for none.</summary>
    private protected static double[][] Columns(int seed, int people, int items, double observed = 0.8, int top = 1)
    {
        var random = new Random(seed);
        double[] traits = [.. Enumerable.Range(0, people).Select(_ => random.NextDouble())];
        double Response(double trait) => random.NextDouble() < observed
            ? Math.Clamp(Math.Floor((top + 1) * (trait + random.NextDouble() - 0.5)), 0, top)
            : double.NaN;
        return [.. Enumerable.Range(0, items).Select(_ => Array.ConvertAll(traits, Response))];
    }

    private protected static (string Name, object? Value)[] Named(IEnumerable<object> columns, string stem = "q") =>
        [.. columns.Select((column, at) => ($"{stem}{at + 1}", (object?)column))];

    private protected static T[,] ByRow<T>(double[][] columns, Func<double, T> convert)
    {
        var cells = new T[columns[0].Length, columns.Length];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            (int row, int column) = Math.DivRem(cell, columns.Length);
            cells[row, column] = convert(columns[column][row]);
        }
        return cells;
    }

    private protected static Given Levels(string[] levels, IEnumerable<double> positions, bool ordered = true) =>
        Given.Record(
            ("values", positions.Select(at => double.IsNaN(at) ? int.MinValue : (int)at + 1).ToArray()),
            ("levels", levels), ("first", 1), ("ordered", ordered));

    /// <summary>Runs the body with small stretches and pages on three threads, so that small data have many.</summary>
    private protected static T With<T>(
        (string Name, object? Value)[] given, Func<Arguments, DataArguments, ReadOptions, T> body)
    {
        using var memory = new NativeBlocks();
        var arguments = new Arguments(
            "test", [.. DataArguments.Names, "table"],
            [.. given.Select(one => Given.Write(one.Name, one.Value, memory))]);
        var data = new DataArguments(arguments);
        return body(arguments, data, data.Options with { Threads = 3, Shrinkage = 1 << 8 });
    }

    private protected static LoadedResponses Load(object data, params (string Name, object? Value)[] more) =>
        With([("data", data), .. more],
            (_, given, options) => ResponseFile.LoadShare(given.Sources, options, RankGroup.Alone));

    private protected static (ResponseMatrix? Responses, ResponseReader Reader) Score(
        FactorModel model, object data, params (string Name, object? Value)[] more) =>
        With([("data", data), .. more], (_, given, options) =>
        {
            using ResponseReader reader = ResponseReader.Open(given.Sources[0], model, options);
            ResponseMatrix? batch = reader.ReadBatch();
            Assert.Null(reader.ReadBatch());
            return (batch, reader);
        });

    /// <summary>A fitted model, after a trip through its file.</summary>
    private protected static FactorModel Fit(LoadedResponses loaded) => ModelBytes.Read(ModelBytes.Of(
        ItemFactorAnalysis.Fit(loaded.Responses, new FitOptions
        {
            Factors = 1,
            ItemModel = loaded.IsRatingScale ? ItemModel.Graded : ItemModel.Binary,
            Threads = 1,
        }).Model));

    private protected static string Show(ResponseMatrix? responses) =>
        string.Join('|', Enumerable.Range(0, responses!.People)
            .Select(person =>
                string.Join(',', Enumerable.Range(0, responses.Items).Select(item => responses[person, item]))));

    private protected static string[] Codes(LoadedResponses loaded) =>
        [.. loaded.Responses.Warnings.Select(warning => warning.Code)];

    private protected static void AssertRefused(object data, (string Name, object? Value)[] more, params string[] parts)
    {
        string message = Assert.Throws<InvalidInputException>(() => Load(data, more)).Message;
        Assert.True(parts.All(part => message.Contains(part, StringComparison.Ordinal)), message);
        Assert.DoesNotContain("he file", message, StringComparison.Ordinal);
    }

    private protected static void AssertSame(LoadedResponses file, LoadedResponses memory)
    {
        static string[] All(LoadedResponses loaded) =>
        [
            Format().Replace(loaded.Description, "", 1), Show(loaded.Responses), $"{loaded.IsRatingScale}",
            .. loaded.Notes.Where(note => !note.Contains("ends in empty rows", StringComparison.Ordinal))
                .Select(note => note.Replace("the file", "the table", StringComparison.Ordinal)),
            .. loaded.Responses.ItemNames, .. loaded.Responses.PersonIds,
            .. loaded.Responses.Coding!.Items.Select(item => $"{item.Key} {string.Join(' ', item.Labels)}"),
            .. loaded.Responses.PersonData?.Groups ?? [],
            .. loaded.Responses.PersonData?.Covariates.SelectMany(one => one.Texts!) ?? [],
            string.Join(' ', loaded.Responses.PersonData?.Weights ?? []),
        ];
        Assert.Equal(All(file), All(memory));
    }

    /// <summary>Takes columns that are plain arrays.</summary>
    private protected string Csv(params (string Name, object? Value)[] columns)
    {
        static string Cell(object? cell) => cell is double.NaN or float.NaN or int.MinValue
            ? ""
            : Convert.ToString(cell, CultureInfo.InvariantCulture)!;
        string path = folder[$"table{++files}.csv"];
        File.WriteAllLines(path,
        [
            string.Join(',', columns.Select(column => column.Name)),
            .. Enumerable.Range(0, ((Array)columns[0].Value!).Length)
                .Select(row => string.Join(',', columns.Select(column => Cell(((Array)column.Value!).GetValue(row))))),
        ]);
        return path;
    }

    private protected LoadedResponses LoadAsFile(
        (string Name, object? Value)[] columns, params (string Name, object? Value)[] more)
    {
        LoadedResponses memory = Load(Given.Table(columns), more);
        AssertSame(Load(Csv(columns), more), memory);
        return memory;
    }

    /// <summary>Both refuse in the same words, where the file's rows are one further on for its header.</summary>
    private protected void AssertRefusedAsFile(
        (string Name, object? Value)[] columns, params (string Name, object? Value)[] more)
    {
        string file = Assert.Throws<InvalidInputException>(() => Load(Csv(columns), more)).Message;
        AssertRefused(Given.Table(columns), more, RowNumber().Replace(
            file.Replace("he file", "he table", StringComparison.Ordinal),
            row => $"{int.Parse(row.Value, CultureInfo.InvariantCulture) - 1} (counted from 1)"));
    }

    [GeneratedRegex(@"(comma-separated text|a data frame|an array|sparse data)")]
    private static partial Regex Format();

    [GeneratedRegex(@"(?<=[Rr]ow )\d+")]
    private static partial Regex RowNumber();
}
