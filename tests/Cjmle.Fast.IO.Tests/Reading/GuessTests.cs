using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO.Tests;

/// <summary>What the reader decides on its own is right, or comes with a warning, or stops the read.</summary>
public sealed class GuessTests : ReadingTest
{
    private const int People = 400;
    private static readonly string[] Agreement =
        ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"];
    private static readonly string[] Frequency = ["Never", "Rarely", "Sometimes", "Often", "Always"];
    private readonly Random random = new(5);

    [Fact]
    public void Each_item_may_have_its_own_scale_of_words()
    {
        string words = Text(Items("a", 3, 5, value => Agreement[value]), Items("b", 3, 5, value => Frequency[value]),
            Items("c", 2, 2, value => value == 1 ? "Yes" : "No"));
        Assert.Equal(Text(Items("a", 3, 5), Items("b", 3, 5), Items("c", 2, 2)), Read(words));

        string[] odd = ["meh", "nice", "wow"];
        string unknown =
            Text(Items("a", 3, 3, value => odd[value]), Items("c", 4, 2, value => value == 1 ? "Yes" : "No"));
        AssertRefused(unknown, null, "'meh', 'nice', 'wow'", "--categories");
        Assert.Equal(Text(Items("a", 3, 3), Items("c", 4, 2)), Read(unknown, new() { Categories = odd }));
    }

    [Fact]
    public void A_bipolar_scale_and_a_slider_become_categories()
    {
        Assert.Equal(Text(Items("q", 5, 7)), Read(Text(Items("q", 5, 7, value => value - 3))));
        string slider = Text(Items("q", 5, 100));
        AssertRefused(slider, null, "at most 64 categories", "--cuts");
        Assert.Equal(Text(Items("q", 5, 100, value => value / 25)), Read(slider, new() { Cuts = [25, 50, 75] }));
    }

    [Fact]
    public void A_name_drops_only_a_column_that_does_not_go_with_the_items()
    {
        (string, object[])[] named =
            [("language", Responses(20, 2)), ("progress", Responses(21, 2)), ("female", Noise(2))];
        ResponseMatrix read = Load(Text(named, Items("q", 10, 2))).Responses;
        Assert.Equal(["language", "progress", "q1"], read.ItemNames.Take(3));
        Assert.Contains("'language', 'progress'", Warning(read, "kept-columns"));
        Assert.Contains("'female'", Warning(read, "columns-set-aside"));
        Assert.Equal(read.Warnings, ItemFactorAnalysis.Fit(read, new() { Factors = 1 }).Warnings.Take(2));
    }

    [Fact]
    public void Columns_that_neither_look_nor_correlate_like_items_are_named()
    {
        (string, object[])[] odd = [("Q3", Noise(50, 18)), ("Q4", Noise(3, 1)), ("pets", Noise(5, 1)),
            ("bot", [.. Noise(3, 8).Select(value => $"{(int)value / 10.0}")])];
        ResponseMatrix read = Load(Text(Items("Q2_", 10, 5, value => value + 1), odd)).Responses;
        Assert.Contains("'Q3', 'Q4', 'bot'", Warning(read, "columns-set-aside"));
        Assert.Contains("'pets'", Warning(read, "odd-columns"));
        AssertRefused(
            Text(Items("q", 4, 5), [.. "sex race grade wave region".Split().Select(name => (name, Noise(2)))]), null,
            "Only 4 columns", "--items");
    }

    [Fact]
    public void Of_option_score_and_time_only_the_score_is_an_item()
    {
        (string, object[])[] options = Items("choice", 6, 2, value => value == 1 ? 3 : 1 + random.Next(2));
        ResponseMatrix read = Load(Text(options, Items("ok", 6, 2),
            [.. Enumerable.Range(1, 6).Select(item => ($"sec{item}", Noise(90)))])).Responses;
        Assert.Equal(Text(Items("ok", 6, 2)), Show(read));
        Assert.Contains("'choice1' to 'choice6'", Warning(read, "item-blocks"));
        Assert.Equal(12, Load(Text(Items("mood", 6, 5), Items("pain", 6, 2))).Responses.Items);
    }

    [Fact]
    public void A_zero_is_doubted_only_if_it_does_not_behave_like_the_lowest_point()
    {
        Assert.Contains("--missing 0", Warning(
            Load(Text(Items("q", 8, 5, value => random.Next(30) == 0 ? 0 : value + 1))).Responses, "suspect-category"));
        Assert.Empty(Load(Text(Items("q", 8, 30, value => (value + 5) / 6))).Responses.Warnings);
    }

    [Fact]
    public void Tables_that_are_not_one_person_a_row_are_named_for_what_they_are()
    {
        AssertRefused(",a,b,c|a,1,.3,.2|b,.3,1,-.4|c,.2,-.4,1", null, "correlations", "raw responses");
        AssertRefused("a,b,freq|0,0,40|0,1,12|1,0,9|1,1,55", null, "--counts freq");
    }

    [Fact]
    public void Long_form_merges_letter_case_orders_by_time_and_passes_over_units_and_totals()
    {
        Assert.Equal(
            "id,calm,shy|p,1,0|q,0,|r,1,", Read("id,item,resp|,,points|p,CALM,1|p,shy,0|q,calm,0|r,calm,1|Total,,2"));
        const string Log = "id,item,resp,timestamp|p,a,1,2024-05-02|p,a,0,2024-05-01|p,b,1,2024-05-01|p,b,0,2024-05-03";
        Assert.Equal("id,a,b|p,0,1", Read(Log, new() { Duplicates = DuplicateRule.First }));
        Assert.Equal("id,a,b|p,1,0", Read(Log, new() { Duplicates = DuplicateRule.Last }));
        Assert.Contains("file's order", Warning(Load(
            Log.Replace("timestamp", "x"), new() { Duplicates = DuplicateRule.Last }).Responses, "repeated-responses"));
    }

    [Theory]
    [InlineData("key|b|a|d")]
    [InlineData("b,a,d")]
    [InlineData("bad")]
    [InlineData("item,answer,remarks|X,b,|Y,a,too easy|Z,d,")]
    public void A_key_is_matched_by_name_or_by_order(string key) => Assert.Equal(
        "id,X,Y,Z|p,1,0,1|q,0,1,1",
        Read("id,X,Y,Z,age|p,b,c,d,31|q,a,a,d,40", new() { Key = ItemTable.ReadKey(Write(key)) }));

    [Fact]
    public void A_key_that_does_not_cover_the_items_is_not_passed_over()
    {
        AssertRefused(
            "X,Y,Z|b,c,d|a,a,d", new() { Key = ItemTable.ReadKey(Write("key|b|a")) }, "2 answers", "3 columns");
        Assert.Contains("'Z'", Warning(Load("X,Y,Z|b,c,d|a,a,d", new() { Key = ItemTable.ReadKey(Write("X,b|Y,a")) })
            .Responses, "key-lacks-items"));
    }

    [Fact]
    public void Fixed_width_letters_keep_short_ids_and_blank_records() => Assert.Equal(
        "id,item1,item2,item3|79506,1,1,0|412,,0,1|67053,,,",
        Read("79506   bac|412      cd|67053      ", new() { IdWidth = 8, Key = ItemTable.ReadKey(Write("bad")) }));

    [Theory]
    [InlineData("item,F1,intercept,g|x,2,-1,0.2", -1, 0.2, 1)]
    [InlineData(",a1,d,g,u|x,2,-1,0.2,0.9", -1, 0.2, 0.9)]
    [InlineData("item,a,b,c,d|x,2,0.5,0.2,0.9", -1, 0.2, 0.9)]
    [InlineData("item,a,b1,b2,note|x,2,-1,0.5,hard one", -1, 0, 1)]
    [InlineData(",a1,ak0,ak1,ak2,d0,d1,d2|x,2,0,1,2,0,2,1", -1, 0, 1)]
    public void Published_layouts_give_the_same_parameters(
        string text, double lastIntercept, double lower, double upper)
    {
        var table = new ParameterTable(Write(text));
        ItemParameters item = Assert.Single(table.Items);
        Assert.Equal((2, lastIntercept, lower, upper),
            (item.Loadings[0], item.Intercepts[^1], item.LowerAsymptote, item.UpperAsymptote));
        Assert.Empty(table.Warnings);
        Assert.Contains(
            "'slip'", Assert.Single(new ParameterTable(Write(text.Replace("|", ",slip|") + ",0.1")).Warnings).Message);
    }

    [Fact]
    public void A_table_without_categories_is_not_guessed_to_count_from_0()
    {
        var model =
            FactorModel.Create(ItemTable.ReadParameters(Write("item,a,b1,b2|x,1,-1,1")), itemModel: ItemModel.Graded);
        string Scored(string text, params string[] categories)
        {
            using var reader = ResponseReader.Open(Write(text), model, new() { Categories = categories });
            return Show(reader.ReadBatch()!);
        }
        AssertSays(() => Scored("id,x|p,1|q,2"), "--categories 1,2,3");
        Assert.Equal("id,x|p,0|q,1", Scored("id,x|p,1|q,2", "1", "2", "3"));
        Assert.Equal("id,x|p,0|q,2", Scored("id,x|p,0|q,2"));
    }

    private static string Warning(ResponseMatrix read, string code) =>
        $"{Assert.Single(read.Warnings, warning => warning.Code == code)}";

    /// <summary>Values below <paramref name="points"/>, which follow each person's trait.</summary>
    private static object[] Responses(int item, int points)
    {
        var noise = new SeededRandom(item, points);
        return
        [
            .. Enumerable.Range(0, People).Select(person => (object)(int)(points
                / (1 + Math.Exp(-1.2 * (new SeededRandom(person).NextNormal() + noise.NextNormal()))))),
        ];
    }

    private static (string, object[])[] Items(string stem, int count, int points, Func<int, object>? write = null) =>
    [
        .. Enumerable.Range(1, count).Select(item =>
            ($"{stem}{item}", Array.ConvertAll(Responses(item, points), value => write?.Invoke((int)value) ?? value))),
    ];

    private static string Text(params (string Name, object[] Cells)[][] blocks)
    {
        (string Name, object[] Cells)[] columns = [.. blocks.SelectMany(block => block)];
        return string.Join('|', Enumerable.Range(-1, People + 1).Select(row => (row < 0 ? "id," : $"p{row},")
            + string.Join(',', columns.Select(column => row < 0 ? column.Name : column.Cells[row]))));
    }

    private object[] Noise(int values, int from = 0) =>
        [.. Enumerable.Range(0, People).Select(_ => (object)(from + random.Next(values)))];
}
