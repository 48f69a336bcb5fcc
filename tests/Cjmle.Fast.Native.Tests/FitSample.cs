using System.Globalization;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native.Tests;

/// <summary>A small file of responses to two factors, with an id and a group, and ways to compare results.</summary>
internal sealed class FitSample : IDisposable
{
    public FitSample(int people = 300, int categories = 2)
    {
        Responses = Simulator.Simulate(new SimulationOptions
        {
            People = people,
            Items = 12,
            Factors = 2,
            Observed = 0.9,
            ItemModel = categories > 2 ? ItemModel.Graded : ItemModel.Binary,
            Categories = categories > 2 ? categories : null,
        }).Responses;
        ResultFiles.WriteResponses(Path, Responses);
        File.WriteAllLines(
            Grouped,
            File.ReadAllLines(Path).Select((line, at) => line + (at == 0 ? ",sex" : at % 2 == 0 ? ",f" : ",m")));
    }

    public TemporaryFolder Folder { get; } = new();

    public ResponseMatrix Responses { get; }

    public string Path => Folder["data.csv"];

    public string Grouped => Folder["grouped.csv"];

    /// <summary>Every member alike, and numbers within the tolerance; all but the times.</summary>
    public static void AssertSame(Tree expected, Tree actual, double tolerance)
    {
        Assert.Equal(
            (expected.Name, expected.Kind, expected.Rows, expected.Columns),
            (actual.Name, actual.Kind, actual.Rows, actual.Columns));
        if (expected.Kind == ValueKind.Float64)
        {
            foreach ((double wanted, double got) in expected.Numbers.Zip(actual.Numbers))
            {
                Assert.True(
                    wanted.Equals(got) || Math.Abs(wanted - got) <= tolerance * Math.Max(1, Math.Abs(wanted)),
                    $"{expected.Name}: {got} is not {wanted}.");
            }
            return;
        }
        Assert.Equal(expected.Elements, actual.Elements);
        foreach ((Tree wanted, Tree got) in expected.Members.Zip(actual.Members))
        {
            if (wanted.Name != "seconds")
                AssertSame(wanted, got, tolerance);
        }
    }

    /// <summary>The table has the file's columns and cells, and then the further columns.</summary>
    public static void AssertIsFile(string path, Tree table, params string[] further)
    {
        string[][] rows = [.. File.ReadAllLines(path).Select(line => line.Split(','))];
        Assert.Equal([.. rows[0], .. further], table.Names);
        foreach ((int at, string name) in rows[0].Index())
        {
            string[] cells = [.. rows.Skip(1).Select(row => row[at])];
            if (table[name].Kind == ValueKind.Text)
                Assert.Equal(cells, table[name].Texts.Select(text => text ?? ""));
            else if (table[name].Kind == ValueKind.Flag)
                Assert.Equal(cells.Select(bool.Parse), (bool[])table[name].Elements!);
            else
                Assert.Equal(cells.Select(Parse), table[name].Numbers, (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-6);
        }
    }

    /// <summary>The responses as an array, but none from the first person, and none to the last item.</summary>
    public double[,] WithGaps()
    {
        string[][] rows = [.. File.ReadAllLines(Path).Skip(1).Select(line => line.Split(',')[1..])];
        double[,] cells = new double[rows.Length, Responses.Items];
        for (int at = 0; at < cells.Length; at++)
        {
            (int person, int item) = Math.DivRem(at, Responses.Items);
            cells[person, item] = person == 0 || item == Responses.Items - 1 ? double.NaN : Parse(rows[person][item]);
        }
        return cells;
    }

    public Tree Fit(params (string Name, object? Value)[] arguments) =>
        Native.Run("fit", [("data", Path), .. arguments]);

    public void Dispose() => Folder.Dispose();

    private static double Parse(string cell) =>
        cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);
}
