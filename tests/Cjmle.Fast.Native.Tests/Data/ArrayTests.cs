using System.Numerics;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native.Tests;

public sealed class ArrayTests : MemoryTest
{
    [Theory]
    [InlineData(1, 2)]
    [InlineData(33, 7)]
    [InlineData(70, 32)]
    [InlineData(45, 77)]
    [InlineData(700, 9)]
    public void Every_type_in_every_order_reads_as_the_file_does(int people, int items)
    {
        double[][] full = Columns(people, people, items, observed: 1, top: 4);
        double[][] gappy = Columns(1, people, items, top: 4);
        full[0][0] = gappy[0][0] = full[1][0] = gappy[1][0] = 4;
        LoadedResponses whole = Load(Csv(Named(full, "item"))), part = Load(Csv(Named(gappy, "item")));
        void Check<T>(LoadedResponses file, double[][] columns, T none)
            where T : INumber<T>
        {
            T Cell(double cell) => double.IsNaN(cell) ? none : T.CreateChecked(cell);
            T[] byColumn = [.. columns.SelectMany(column => column).Select(Cell)];
            AssertSame(file, Load(ByRow(columns, Cell)));
            AssertSame(file, Load(Given.Strided(byColumn, people, items, 1, people)));
            Array.Reverse(byColumn);
            AssertSame(file, Load(Given.Strided(byColumn, people, items, -1, -people, byColumn.Length - 1)));
        }

        Check<sbyte>(whole, full, 0);
        Check<byte>(whole, full, 0);
        Check<short>(whole, full, 0);
        Check<ushort>(whole, full, 0);
        Check<uint>(whole, full, 0);
        Check<long>(whole, full, 0);
        Check(part, gappy, int.MinValue);
        Check(part, gappy, float.NaN);
        Check(part, gappy, double.NaN);
        AssertSame(part, Load(ByRow(gappy, cell => double.IsNaN(cell) ? null : $"{cell}")));
    }

    [Fact]
    public void No_value_passes_for_a_small_one_when_it_is_narrowed()
    {
        void Check<T>(params T[] strays)
            where T : INumber<T>
        {
            foreach (T stray in strays)
            {
                T[,] cells = ByRow(Columns(2, 40, 40, observed: 1), T.CreateChecked);
                cells[35, 37] = stray;
                string text = $"'{stray}' is not a response".Replace("∞", "Infinity", StringComparison.Ordinal);
                AssertRefused(cells, [], "Row 36 (counted from 1), column 'item38'", text);
                AssertRefused(
                    Given.Strided(cells.Cast<T>().ToArray(), 40, 40, 1, 40), [], "Row 38 (", "'item36'", text);
            }
        }

        Check<sbyte>(-128, -127, 127, 9);
        Check<byte>(128, 255);
        Check<short>(256, 257, -256, -128, short.MinValue);
        Check<ushort>(256, ushort.MaxValue);
        Check(65536, -65535, -128, int.MinValue + 1);
        Check(65537u, 1u << 31, uint.MaxValue);
        Check(1L << 32, int.MinValue, long.MaxValue);
        Check(0.5f, 1.0000001f, 256f, -128f, float.PositiveInfinity, 1e-30f);
        Check(0.5, 1 + 1e-12, 257, 4294967296, double.NegativeInfinity, 1e300, 1e-300);
    }

    [Fact]
    public void Flags_are_0_and_1()
    {
        double[][] columns = Columns(3, 50, 40, observed: 1);
        AssertSame(Load(Csv(Named(columns, "item"))), Load(ByRow(columns, cell => cell == 1)));
    }

    [Theory]
    [InlineData(0, 1, 0.8)]
    [InlineData(0, 1, 0.05)]
    [InlineData(0, 1, 0.99995)]
    [InlineData(1, 1, 0.8)]
    [InlineData(1, 4, 0.8)]
    [InlineData(0, 4, 0.8)]
    public void Minus_one_beside_a_scale_is_no_response_with_a_note(int lowest, int top, double observed)
    {
        double[][] columns =
            [.. Columns(4, 2500, 20, observed, top).Select(own => Array.ConvertAll(own, x => x + lowest))];
        columns[3][1] = double.NaN;
        sbyte[,] cells = ByRow(columns, cell => (sbyte)(double.IsNaN(cell) ? -1 : cell));
        LoadedResponses loaded = Load(cells);
        Assert.Equal(Show(Load(Csv(Named(columns))).Responses), Show(loaded.Responses));
        Assert.Contains("-1 was read as no response", Assert.Single(loaded.Notes), StringComparison.Ordinal);
        Assert.Empty(Codes(loaded));
        Assert.Equal(["-1"], loaded.Responses.Coding!.MissingCodes.ToArray());
        Assert.Empty(Load(cells, ("missing", -1)).Notes);
    }

    [Theory]
    [InlineData(1, 2, -1)]
    [InlineData(4, 1, -2)]
    [InlineData(6, 1, -3)]
    public void Minus_one_within_a_scale_is_a_response(int top, int step, int lowest)
    {
        double[][] columns =
            [.. Columns(5, 300, 8, observed: 1, top).Select(own => Array.ConvertAll(own, x => lowest + step * x))];
        sbyte[,] cells = ByRow(columns, cell => (sbyte)cell);
        LoadedResponses loaded = Load(cells);
        AssertSame(Load(Csv(Named(columns, "item"))), loaded);
        Assert.True(loaded.Responses.IsComplete);

        // Even where the new people alone would suggest otherwise.
        sbyte[,] few = { { -1, 1, 1, 1, 1, 1, 1, (sbyte)(step == 1 ? 0 : 1) } };
        Assert.True(Score(Fit(loaded), few).Responses!.IsComplete);
    }

    [Fact]
    public void Minus_one_is_a_warned_guess_where_it_may_be_a_response()
    {
        int[,] scale = ByRow(Columns(6, 500, 8, observed: 1, top: 2), cell => (int)cell - 1);
        int[,] signs = ByRow(Columns(6, 500, 8, observed: 0.99), cell => double.IsNaN(cell) ? 0 : 2 * (int)cell - 1);
        int[,] twoMarks = ByRow(Columns(6, 500, 8, top: 3), cell => double.IsNaN(cell) ? int.MinValue : (int)cell - 1);
        Assert.All([scale, signs, twoMarks], cells => Assert.Contains("assumed-missing", Codes(Load(cells))));

        LoadedResponses listed = Load(scale, ("categories", new[] { -1, 0, 1 }));
        Assert.True(listed is { Responses.IsComplete: true, IsRatingScale: true, Notes: [] });
        Assert.Equal(["-1", "1"], Load(signs, ("missing", 0)).Responses.Coding!.Items[0].Labels.ToArray());
    }

    [Fact]
    public void Minus_one_is_a_stray_in_floats_in_frames_and_beside_other_codes()
    {
        double[][] columns = Columns(7, 60, 5, observed: 1);
        columns[2][9] = -1;
        AssertRefused(ByRow(columns, cell => cell), [], "Row 10 (", "'item3'", "missing=-1");
        AssertRefusedAsFile(Named(columns.Select(own => Array.ConvertAll(own, cell => (sbyte)cell))));
        columns[4][20] = -9;
        AssertRefused(ByRow(columns, cell => (sbyte)cell), [], "'-1' is not a response");
        Assert.Equal(298, Load(ByRow(columns, cell => (sbyte)cell), ("missing", -9)).Responses.Responses);
    }

    [Fact]
    public void Scoring_takes_the_models_items_in_order_and_minus_one_as_no_response()
    {
        FactorModel model = Fit(Load(Given.Table(Named(Columns(8, 200, 3, observed: 1)))));
        (ResponseMatrix? batch, ResponseReader reader) = Score(model, new sbyte[,] { { 1, -1, 1 } });
        Assert.Equal("1,,1", Show(batch));
        Assert.True(reader is { Warnings: [], Shape.HasIds: false } && reader.Remarks.Count() == 1);
        Assert.Equal(
            ",1,0", Show(Score(model, new[,] { { 0, 1 } }, ("item_names", new[] { "q3", "q2" })).Responses));
        Assert.Contains(
            "2 columns and no names, but the model has 3 items",
            Assert.Throws<InvalidInputException>(() => Score(model, new[,] { { 0, 1 } })).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void An_array_has_no_ids_and_is_never_long()
    {
        double[][] columns = [[.. Enumerable.Range(1, 80).Select(id => (double)id)], .. Columns(9, 80, 4)];
        double[,] cells = ByRow(columns, cell => cell);
        AssertRefused(cells, [], "column 'item1'", "ignore=");
        LoadedResponses loaded = Load(cells, ("ignore", "item1"));
        Assert.Equal(new TableShape(false, false, null, null), loaded.Shape);
        Assert.Equal(Show(loaded.Responses), Show(Score(Fit(loaded), cells, ("ignore", "item1")).Responses));

        int[,] three = ByRow(Columns(9, 80, 3, observed: 1), cell => (int)cell);
        Assert.Equal(3, Load(three, ("item_names", new[] { "id", "item", "response" })).Responses.Items);
    }

    [Fact]
    public void Misshapen_arrays_are_refused()
    {
        int[,] cells = { { 0, 1 }, { 1, 0 } };
        AssertRefused(new int[0, 3], [], "no rows");
        AssertRefused(new int[3, 0], [], "data= has no columns");
        AssertRefused(new[] { 0, 1 }, [], "data= takes a table");
        AssertRefused(cells, [("item_names", new[] { "a" })], "2 columns", "1 item name");
        AssertRefused(cells, [("item_names", new[] { "a", "a" })], "both named 'a'");
        AssertRefused(cells, [("person_ids", new[] { 1, 2, 3 })], "person_ids= has 3 values", "2 rows");
        AssertRefused(cells, [("header", true)], "only for a file");
    }

    [Fact]
    public void Reading_stops_when_asked()
    {
        int[] ids = [.. Enumerable.Range(0, 40).Select(row => row / 4)], items = [.. Enumerable.Range(0, 40)];
        object[] forms = [new int[40, 4], Given.Table(("id", ids), ("item", items), ("resp", new int[40]))];
        Assert.All(forms, data => Assert.ThrowsAny<OperationCanceledException>(() => With(
            [("data", data)],
            (_, given, options) => ResponseFile.Load(given.Sources[0], options, new(canceled: true)))));
    }
}
