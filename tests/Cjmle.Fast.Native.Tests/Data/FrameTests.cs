using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native.Tests;

public sealed class FrameTests : MemoryTest
{
    private const int People = 300;

    private static readonly string[] Often = ["never", "sometimes", "often", "always"];

    private static T[] Each<T>(Func<int, T> cell) => [.. Enumerable.Range(0, People).Select(cell)];

    private static string?[] Words(double[] column, params string[] words) =>
        Array.ConvertAll(column, cell => double.IsNaN(cell) ? null : words[(int)cell]);

    [Fact]
    public void Ids_and_other_columns_are_told_as_in_a_file()
    {
        double[][] items = Columns(1, People, 12, observed: 1);
        LoadedResponses loaded = LoadAsFile(
        [
            ("age", Each(row => 18 + row % 53)), ("id", Each(row => 17.0 + row)), .. Named(items),
            ("total", Each(row => items.Sum(item => item[row]))), ("remark", Each(row => $" said é {row} ")),
            ("seconds", Each(row => 0.1f * row)),
        ]);
        Assert.Equal(("17", 12), (loaded.Responses.PersonIds[0], loaded.Responses.Items));
        Assert.Equal(new TableShape(false, true, "id", null), loaded.Shape);
        Assert.Contains("columns-set-aside", Codes(loaded));
        Assert.Equal("", LoadAsFile([("", Each(row => $"r{row}")), .. Named(items)]).Shape.IdColumn);
    }

    [Fact]
    public void Blank_rows_and_totals_are_passed_over_only_beside_ids()
    {
        double[][] items = Columns(2, People, 8);
        string?[] ids = Each(row => row == 70 ? null : row == People - 1 ? "Total" : $"p{row % 290}");
        Array.ForEach(items, item => (item[70], item[^1]) = (double.NaN, 120));
        LoadedResponses loaded = LoadAsFile([("id", ids), .. Named(items)]);
        Assert.Equal(People - 2, loaded.Responses.People);
        Assert.Equal(["skipped-rows", "repeated-ids"], Codes(loaded));

        Array.ForEach(items, item => item[^1] = double.NaN);
        loaded = Load(Given.Table(Named(items)));
        Assert.True(loaded is { Responses.People: People, Notes: [], Shape.HasIds: false });
    }

    [Fact]
    public void Words_keys_codes_and_cuts_are_read_as_in_a_file()
    {
        double[][] items = Columns(3, People, 6, top: 3);
        LoadAsFile(Named(items.Select(item => Words(item, Often))));
        LoadAsFile(Named(items.Select(item => Words(item, "No", "YES", "NA", "yes"))));
        LoadAsFile(
            Named(items.Select(item => Words(item, "a", "b", "c", "d"))), ("key", Csv(("key", "abcdab".ToArray()))));
        LoadAsFile(Named(items.Select(item => Words(item, "w", "x", "y", "?"))),
            ("categories", new[] { "y", "x", "w" }), ("missing", "?"));
        LoadAsFile(Named(items.Select(item => Array.ConvertAll(item, x => x == 3 ? 999 : x + 1))), ("missing", 999.0));
        LoadAsFile(
            Named(items.Select(item => Each(row => 25 * item[row] + row % 200 / 8.0))), ("cuts", new[] { 20.5, 70 }));
        LoadAsFile([("id", Each(row => row)),
            ("answers", Each(row => string.Concat(items.Select(item => item[row] > 1 ? 1 : 0))))]);

        AssertRefusedAsFile(Named(items.Select(item => Words(item, "u", "v", "w", "x"))));
        AssertRefusedAsFile(Named(items), ("ignore", "q7"));
        items[4][250] = 99;
        AssertRefusedAsFile(Named(items));
    }

    [Fact]
    public void Names_are_always_the_header()
    {
        double[][] items = Columns(4, People, 3);
        Assert.Equal(
            ["0", "1", "2"], Load(Given.Table(("0", items[0]), ("1", items[1]), ("2", items[2]))).Responses.ItemNames);
        AssertRefused(
            Given.Table(("a", items[0]), ("a", items[1])), [], "Columns 1 and 2 are both named 'a'", "of its own.");
        AssertRefused(Given.Table(("a", items[0]), ("b", new double[2])), [], "Column 'b' has 2 values", "300 rows");
        AssertRefused(Given.Table(("a", Array.Empty<double>())), [], "The table has no rows");
        AssertRefused(Given.Table(), [], "no columns");
        AssertRefused(Given.Table(("a", Given.Record(("values", items[0]), ("level", Often)))), [], "'level'");
        AssertRefused(Given.Table(("a", Levels(Often[..1], items[0]))), [], "column 'a': 2 is not the position");
    }

    [Fact]
    public void Masked_cells_are_empty_whatever_they_hold()
    {
        double[][] items = Columns(5, People, 5);
        AssertSame(Load(Csv(Named(items))), Load(Given.Table(Named(items.Select(item => Given.Record(
            ("values", Each(row => double.IsNaN(item[row]) ? 1000L * row : (long)item[row])),
            ("missing", Array.ConvertAll(item, double.IsNaN))))))));
    }

    [Fact]
    public void Ordered_levels_are_each_items_categories_in_fitting_and_scoring()
    {
        double[][] items = Columns(6, People, 4, top: 3);
        items[1] = Array.ConvertAll(items[1], cell => cell == 1 ? 0 : cell);
        string[][] levels =
            [["z", "y", "x", "w"], ["d", "unused", "b", "a"], ["4", "3", "2", "1"], ["0", "25", "50", "100"]];
        Given frame = Given.Table(Named(items.Zip(levels, (item, own) => Levels(own, item))));
        LoadedResponses loaded = Load(frame);
        string expected = Show(Load(Csv(Named(items))).Responses);
        Assert.Equal(expected, Show(loaded.Responses));
        Assert.Empty(loaded.Notes);

        // The model goes by the words, so new data may have them in a file, or in another order.
        FactorModel model = Fit(loaded);
        Assert.Equal(expected, Show(Score(model, frame).Responses));
        Assert.Equal(expected, Show(Score(model, Csv(Named(items.Zip(levels, Words)))).Responses));
        Assert.Equal(expected, Show(Score(model, Given.Table(Named(items.Zip(
            levels, (item, own) => Levels([.. Enumerable.Reverse(own)], item.Select(cell => 3 - cell)))))).Responses));
    }

    [Fact]
    public void Unordered_levels_and_rising_numbers_are_read_as_in_a_file()
    {
        double[][] items = Columns(7, People, 4, top: 3);
        Given Frame(string[] levels, bool ordered) =>
            Given.Table(Named(items.Select(item => Levels(levels, item, ordered))));
        string File(params string[] levels) => Csv(Named(items.Select(item => Words(item, levels))));
        string[] shuffled = ["always", "never", "often", "sometimes"], numbers = ["1", "2", "3", "4", "5"];

        AssertSame(Load(File(shuffled)), Load(Frame(shuffled, ordered: false)));
        AssertSame(Load(File(numbers)), Load(Frame(numbers, ordered: true)));
        AssertRefused(Frame(["u", "v", "w", "x"], ordered: false), [], "words of unknown order");
        AssertSame(Load(File(shuffled), ("categories", Often)), Load(Frame(shuffled, true), ("categories", Often)));
        Assert.Equal(["suspect-order"], Codes(Load(Frame(shuffled, ordered: true))));

        Given refusals = Frame(["low", "mid", "high", "Refused"], ordered: true);
        Assert.Equal(["suspect-category"], Codes(Load(refusals)));
        Assert.Equal(
            Show(Load(File("0", "1", "2", "")).Responses), Show(Load(refusals, ("missing", "Refused")).Responses));
    }

    [Fact]
    public void Value_labels_mark_non_responses_and_stand_for_their_codes_later()
    {
        double[][] items = Columns(8, People, 4, top: 2);
        string[] words = ["low", "mid", "high"];
        Given frame = Given.Table(Named(items.Select(item => Given.Record(
            ("values", Array.ConvertAll(item, cell => double.IsNaN(cell) ? 998 : cell)), ("label", "How much?"),
            ("value_labels", (string[])[.. words, "Don't know", "Refused"]),
            ("labelled_values", new[] { 0.0, 1, 2, 998, 999 })))));
        LoadedResponses loaded = Load(frame);
        string expected = Show(Load(Csv(Named(items))).Responses);
        Assert.Equal((expected, "How much?"), (Show(loaded.Responses), loaded.Wording["q2"]));
        Assert.StartsWith(
            "Codes labelled 'Don't know' were read", Assert.Single(loaded.Notes), StringComparison.Ordinal);
        FactorModel model = Fit(loaded);
        Assert.Equal(expected, Show(Score(model, frame).Responses));
        Assert.Equal(expected, Show(Score(model, Csv(Named(items.Select(item => Words(item, words))))).Responses));
    }

    [Fact]
    public void Facts_about_people_may_be_columns_values_or_a_table_with_ids()
    {
        // The first rows are nearly empty, so that the first page is too small.
        double[][] items = Columns(9, People, 5);
        Array.ForEach(items[1..], item => Array.Fill(item, double.NaN, 0, 40));
        (string, object?)[] facts =
            [("site", Each(row => $"s{row % 3}")), ("hours", Each(row => row / 7.0)),
                ("w", Each(row => 1 + row % 4 / 3.0))];
        (string, object?)[] names = [("group", "site"), ("covariates", "hours"), ("weights", "w")];
        LoadedResponses expected = LoadAsFile([.. Named(items, "item"), .. facts], names);
        Assert.Equal(1 + 1 / 3.0, expected.Responses.PersonData!.Weights![1]);

        (string, object?)[] values =
            [("group", Given.Table(facts[0])), ("covariates", Given.Table(facts[1])),
                ("weights", Given.Table(facts[2]))];
        double[,] array = ByRow(items, cell => cell);
        AssertSame(expected, Load(array, values));
        AssertSame(expected, Load(Given.Table([facts[0], .. Named(items, "item")]), values));

        Given people = Given.Table(
        [
            ("id", Each(row => (double)People - row)),
            .. facts.Select(
                fact => (fact.Item1, (object?)Each(row => $"{((Array)fact.Item2!).GetValue(People - 1 - row)}"))),
        ]);
        AssertSame(expected, Load(array, [.. names, ("people", people), ("person_ids", Each(row => row + 1))]));
        AssertRefused(array, [.. names, ("people", people), ("person_ids", Each(row => row))],
            "people= has no row for the id '0'");
        Assert.Equal(["replaced-columns"], Codes(Load(array, ("covariates", Given.Table(("item2", facts[1].Item2))))));
        AssertRefused(array, [("weights", new[] { 1.0, 2 })], "weights= has 2 values");
        AssertRefused(Csv(Named(items)), [("group", facts[0].Item2)], "name one of its columns");
    }

    [Fact]
    public void A_covariate_with_levels_is_categorical_and_one_person_may_have_a_group()
    {
        double[][] items = Columns(10, People, 6, observed: 1);
        Given school = Levels(["1", "2", "3"], Each(row => row % 3.0), ordered: false);
        Assert.True(Load(Given.Table([("school", school), .. Named(items)]), ("covariates", "school"))
            .Responses.PersonData!.Covariates[0].IsCategorical);

        FactorModel model = Fit(Load(ByRow(items, cell => cell), ("group", Each(row => row % 2 == 0 ? "a" : "b"))));
        Assert.Equal(["b"], Score(model, new int[1, 6], ("group", new[] { "b" })).Responses!.PersonData!.Groups);
    }

    [Fact]
    public void Tables_about_items_go_by_name_and_arrays_by_order()
    {
        string[] items = ["a", "b", "c"];
        T Read<T>(object table, Func<TableSource, T> read) =>
            With(
                [("data", "none.csv"), ("table", table)], (given, _, _) => read(TableArgument.Source(given["table"]!)));
        string Refusal<T>(object table, Func<TableSource, T> read) =>
            Assert.Throws<InvalidInputException>(() => Read(table, read)).Message;
        (string, object?) names = ("item", new[] { "c", "a" });

        LoadingPattern pattern = Read(
            new[,] { { true, false }, { false, false }, { true, true } }, table => ItemTable.ReadPattern(table, items));
        Assert.True(
            pattern is { ItemNames: ["a", "b", "c"], FactorNames: ["F1", "F2"] } && pattern[2, 1] && !pattern[0, 1]);
        Given named = Given.Record(("verbal", new[] { 1, 1, 0 }), ("task", new[] { 0, 0, 1 }));
        Assert.True(Read(named, table => ItemTable.ReadPattern(table, items))
            is { ItemNames: ["a", "b", "c"], FactorNames: ["verbal", "task"] });
        Assert.Equal(
            [0.25, double.NaN, 1 / 3.0],
            Read(Given.Table(names, ("F1", new[] { 1 / 3.0, 0.25 })),
                table => ItemTable.ReadTarget(table, items)).Values);
        Assert.Equal([0.9, 1, 0.8],
            Read(new[] { 0.9, double.NaN, 0.8 }, table => ItemTable.ReadAsymptotes(table, items, upper: true)));
        Assert.Equal("Why?", Read(new[] { "Who?", null, "Why?" }, table => ItemTable.ReadLabels(table, items))["c"]);
        Assert.Equal(-0.5, Read(
            Given.Table(names, ("a1", new[] { 1.0, 2 }), ("d", new[] { 0, -0.5 })),
            table => new ParameterTable(table)).Items[1].Intercepts[0]);

        Given answers = Given.Table(("a", new[] { "x", "y" }), ("c", new[] { "y", "y" }));
        object[] keys =
        [
            Given.Table(names, ("key", new[] { "y", "x" })), Given.Table(("c", new[] { "y" }), ("a", new[] { "x" })),
            Given.Table(("name", names.Item2), ("right", new[] { "y", "x" })), new[] { "x", "y" },
        ];
        Assert.All(keys, key => Assert.Equal("1,1|0,1", Show(Load(answers, ("key", key)).Responses)));

        Assert.StartsWith("table= has 2 rows and no item names",
            Refusal(new double[2, 2], table => ItemTable.ReadTarget(table, items)), StringComparison.Ordinal);
        Assert.StartsWith(
            "Row 2 (counted from 1) of table=, column 'F': '2' is neither",
            Refusal(Given.Table(names, ("F", new[] { 1, 2 })), table => ItemTable.ReadPattern(table, null)),
            StringComparison.Ordinal);
    }
}
