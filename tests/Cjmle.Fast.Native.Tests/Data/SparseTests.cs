using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native.Tests;

public sealed class SparseTests : MemoryTest
{
    private static Given Sparse(Array offsets, Array positions, Array values, int people, int items, string by) =>
        Given.Record(
            ("offsets", offsets), ("positions", positions), ("values", values), ("people", people), ("items", items),
            ("by", by));

    /// <summary>Some of the gaps are stored, as NaN.</summary>
    private static Given Compress(double[][] columns, bool byPerson, bool shuffled)
    {
        var random = new Random(1);
        (int people, int items) = (columns[0].Length, columns.Length);
        List<long> offsets = [0];
        List<(int Position, double Value)> entries = [];
        for (int line = 0; line < (byPerson ? people : items); line++)
        {
            (int, double)[] own =
            [
                .. Enumerable.Range(0, byPerson ? items : people)
                    .Select(at => (at, byPerson ? columns[at][line] : columns[line][at]))
                    .Where(entry => !double.IsNaN(entry.Item2) || random.Next(10) == 0),
            ];
            if (shuffled)
                random.Shuffle(own);
            entries.AddRange(own);
            offsets.Add(entries.Count);
        }
        return Sparse(
            offsets.ToArray(), entries.Select(entry => entry.Position).ToArray(),
            entries.Select(entry => entry.Value).ToArray(), people, items, byPerson ? "person" : "item");
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [InlineData(false, false)]
    [InlineData(false, true)]
    public void Stored_entries_are_the_files_cells(bool byPerson, bool shuffled)
    {
        double[][] columns = Columns(2, 5000, 8, observed: 0.5, top: 2);
        Array.Fill(columns[5], double.NaN);
        Array.ForEach(columns, column => column[0] = column[^1] = double.NaN);
        Given sparse = Compress(columns, byPerson, shuffled);
        LoadedResponses file = Load(Csv(Named(columns, "item")));
        AssertSame(file, Load(sparse));
        Assert.Equal(Show(file.Responses), Show(Score(Fit(file), sparse).Responses));

        (string, object?) sites = ("site", columns[0].Select((_, row) => row % 3).ToArray());
        (string, object?)[] choices = [("ignore", "q2"), ("missing", 2)];
        AssertSame(
            Load(Csv([.. Named(columns), sites]), [.. choices, ("group", "site")]),
            Load(sparse, [.. choices, ("group", Given.Table(sites)),
                ("item_names", Array.ConvertAll(Named(columns), own => own.Name))]));

        columns[6][4321] = 0.5;
        AssertRefused(Compress(columns, byPerson, shuffled), [], "Row 4322 (counted from 1), column 'item7': '0.5'");
    }

    [Fact]
    public void Dropped_zeros_stop_a_fit_and_are_a_warning_in_scoring()
    {
        double[][] columns = Columns(3, 100, 4, observed: 1);
        Given WithoutZeros(double[][] dense) => Compress(
            [.. dense.Select(own => Array.ConvertAll(own, cell => cell == 0 ? double.NaN : cell))], true, false);
        AssertRefused(WithoutZeros(columns), [], "Every response stored in data= is 1");
        FactorModel model = Fit(Load(Compress(columns, true, false)));
        Assert.Equal("no-zeros", Assert.Single(Score(model, WithoutZeros(columns)).Reader.Warnings).Code);
        Assert.StartsWith(
            "No 0 is stored", Load(WithoutZeros(Columns(3, 100, 4, top: 3))).Notes[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Faults_of_the_structure_are_named()
    {
        int[] positions = [0, 1, 1, 0], values = [0, 1, 1, 0];
        Given Rows(params int[] offsets) => Sparse(offsets, positions, values, 2, 2, "person");
        AssertRefused(Rows(0, 2), [], "2 rows and so needs 3 offsets, not 2");
        AssertRefused(Rows(1, 2, 4), [], "must start at 0", "at index 0 there is 1");
        AssertRefused(Rows(0, 3, 2), [], "at index 2 there is 2");
        AssertRefused(Rows(0, 2, 5), [], "its 4 positions");
        AssertRefused(Rows(0, 2, 4), [("layout", "long")], "is sparse");
        AssertRefused(Rows(0, 2, 4), [("group", "item2")], "is sparse");
        AssertRefused(Sparse(new[] { 0 }, positions, values, 0, 2, "person"), [], "no rows");
        AssertRefused(Given.Record(("by", "item")), [], "needs the member 'offsets'");

        values[2] = 0;
        AssertRefused(Rows(0, 3, 4), [], "Row 1 (counted from 1), column 'item2' is stored twice");
        Assert.Equal("0,1|0,", Show(Load(Rows(0, 3, 4), ("duplicates", "first")).Responses));
        Assert.Equal("0,0|0,", Show(Load(Rows(0, 3, 4), ("duplicates", "last")).Responses));
        positions[3] = 2;
        AssertRefused(Rows(0, 2, 4), [], "In row 2 (counted from 1), data= has the position 2");
        positions[3] = -1;
        AssertRefused(Rows(0, 2, 4), [], "the position -1");
    }

    [Fact]
    public void The_verb_read_gives_sparse_rows_that_can_be_read_again()
    {
        string path = Csv(("id", new[] { "x", "y" }), ("a", new[] { "", "yes" }), ("b", new[] { "no", "no" }),
            ("age", new[] { 31, 40 }));
        Tree read = Native.Run("read", ("data", path));
        Assert.Equal([0, 1, 3], read["data"]["offsets"].Numbers);
        Assert.Equal([1, 0, 1], read["data"]["positions"].Numbers);
        Assert.Equal([0, 1, 0], read["data"]["values"].Numbers);
        Assert.Equal(["a", "b", "x", "y"], [.. read["item_names"].Texts, .. read["person_ids"].Texts]);
        Assert.Equal(("wide", "id"), (read["read"]["layout"].Text, read["read"]["id_column"].Text));
        Assert.Equal("columns-set-aside", read["warnings"]["code"].Text);

        Tree again = Native.Run(
            "read", ("data", read["data"]), ("item_names", read["item_names"]), ("person_ids", read["person_ids"]));
        Assert.Equal(read["data"]["values"].Numbers, again["data"]["values"].Numbers);
        Assert.Equal(["x", "y"], again["person_ids"].Texts);
        Assert.Single(Native.Run("read", ("data", new sbyte[,] { { 0, 1 }, { -1, 0 } }))["notes"].Texts);
    }
}
