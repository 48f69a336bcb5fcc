namespace Cjmle.Fast.IO.Tests;

public sealed class CodingTests : ReadingTest
{
    [Theory]
    [InlineData("0", "1", "0/1")]
    [InlineData("1", "2", "1/2")]
    [InlineData("-1", "1", "-1/1")]
    [InlineData("−1.0", "+1", "-1/1")]
    [InlineData("FALSE", "True", "false/true")]
    [InlineData("no", "YES", "no/yes")]
    [InlineData("N", "Y", "n/y")]
    public void Binary_codings_become_0_and_1(string zero, string one, string coding)
    {
        LoadedResponses loaded = Load($"a,b,c,d|{zero},{one},{one},NA|{one},.,{one},|{zero},{zero},nan,");
        Assert.Equal("id,a,b,c,d|1,0,1,1,|2,1,,1,|3,0,0,,", Show(loaded.Responses));
        Assert.Contains("coded " + coding, loaded.Description, StringComparison.Ordinal);
        Assert.False(loaded.IsRatingScale);
    }

    [Theory]
    [InlineData("9", 1)]
    [InlineData("99", 1)]
    [InlineData("-1", 1)]
    [InlineData("0.5", 1)]
    [InlineData("2", 1)]
    [InlineData("5", 1)]
    [InlineData("#DIV/0!", 1)]
    [InlineData("yes", 1)]
    [InlineData("99", 5)]
    [InlineData("9", 6)]
    [InlineData("-1", 5)]
    public void A_stray_cell_is_named_until_it_is_declared_missing(string stray, int top)
    {
        string clean = RandomTable(3, 80, 4, 0.9, top);
        string text = clean + $"|x,1,{stray},0,1|y,0,0,1,1";
        AssertRefused(text, null, "Row 82, column 'q2'", $"'{stray}'", "--missing");
        Assert.Equal(clean + "|x,1,,0,1|y,0,0,1,1", Read(text, new() { MissingCodes = [stray] }));
    }

    [Theory]
    [InlineData("9")]
    [InlineData("99")]
    [InlineData("-1")]
    [InlineData("-9")]
    public void A_code_in_most_cells_is_neither_a_category_nor_a_covariate(string code)
    {
        string clean = RandomTable(4, 100, 6, 0.2);
        string text = string.Join('|', clean.Split('|')
            .Select(line => string.Join(',', line.Split(',').Select(cell => cell.Length == 0 ? code : cell))));
        AssertRefused(text, null, "Row 2", $"--missing {code}");
        AssertRefused(text, new() { ItemModel = ItemModel.Graded }, "Row 2", $"--missing {code}");
        Assert.Equal(clean, Read(text, new() { MissingCodes = [code + ".0"] }));
    }

    [Theory]
    [InlineData("a,b|1,5|2,4|5,1|4,4", "1/2/4/5")]
    [InlineData("a,b|0,1|2,0|1,2|2,2", "0 to 2")]
    [InlineData("a,b,c|0,1,3|1,0,0|1,1,2|0,0,3", "0 to 3")]
    [InlineData("a,b|0,10|2,8|4,6|4,6", "0/2/4/6/8/10")]
    public void Rating_scales_keep_their_numbers(string text, string coding)
    {
        LoadedResponses loaded = Load(text);
        Assert.True(loaded.IsRatingScale);
        Assert.Contains("coded " + coding, loaded.Description, StringComparison.Ordinal);
        Assert.Equal(text.Split('|').Skip(1), Show(loaded.Responses).Split('|').Skip(1).Select(row => row[2..]));
        AssertRefused(text, new() { ItemModel = ItemModel.Binary }, "is not a response");
    }

    [Fact]
    public void Asking_for_an_ordinal_model_takes_a_rare_category() =>
        Assert.Equal(
            2, Load(RandomTable(5, 50, 3, 1) + "|x,2,0,1", new() { ItemModel = ItemModel.Graded }).Responses[50, 0]);

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Covariates_are_set_aside_by_their_cells_or_their_names(int top)
    {
        string clean = RandomTable(6, 90, 5, 0.9, top);
        string text = string.Join('|', clean.Split('|').Select((line, row) => line
            + (row == 0
                ? ",alter,land,mf,when,gender,school_id,rt"
                : $",{18 + row % 60},{new[] { "NO", "SE", "NA", "DK" }[row % 4]},{"MF"[row % 2]},2024-01-01 "
                    + $"10:{row},{row % 2},{row % 2},{row % 7 / 4.0}")));
        LoadedResponses loaded = Load(text);
        Assert.Equal(clean, Show(loaded.Responses));
        Assert.EndsWith(
            "set aside 'school_id', 'alter', 'land', 'mf', 'when', 'gender', 'rt'.", loaded.Description,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Columns_can_be_chosen()
    {
        const string Text = "k,q1,q2,x,q3,sex|a,1,0,1,1,0|a,0,1,0,1,1";
        Assert.Equal("id,q2,x,q3|a,0,1,1|a,1,0,1", Read(Text, new() { IdColumn = "k", Items = ["q2..q3"] }));
        Assert.Equal("id,q1,q3,sex|1,1,1,0|2,0,1,1", Read(Text, new() { Items = ["q*", "sex"], Ignore = ["q2"] }));
        AssertRefused(Text, new() { Ignore = ["q9"] }, "--ignore", "'q9'");
        AssertRefused(Text, new() { IdColumn = "who" }, "--id", "'who'");
        AssertRefused(Text, new() { Items = ["k", "q1"] }, "Row 2, column 'k'");
    }

    [Fact]
    public void Letters_need_a_key()
    {
        const string Text = "id,a,b,c|p,A,c,2|q,B,C,3|r,,F,2";
        var key = new Dictionary<string, string> { ["a"] = "B", ["b"] = "C", ["c"] = "2" };
        AssertRefused("id,a,b|p,A,C|q,B,C", null, "--key");
        Assert.Equal("id,a,b,c|p,0,1,1|q,1,1,0|r,,0,1", Read(Text, new() { Key = key }));
        AssertRefused(Text + "|s,9,C,2", new() { Key = key }, "Row 5, column 'a'", "--missing 9");
        Assert.Equal("id,item1,item2|1,1,0|2,1,1", Read("AB|AC", new()
        {
            Layout = ResponseLayout.Digits,
            HasHeader = false,
            Key = new Dictionary<string, string> { ["item1"] = "A", ["item2"] = "C" },
        }));
    }

    [Fact]
    public void Listed_categories_count_from_0()
    {
        Assert.Equal(
            "id,a,b|1,0,2|2,1,",
            Read("a,b,town|never,Often,Ulm|at times,,Pau", new() { Categories = ["never", "at times", "often"] }));
        Assert.Equal("id,a,b|1,0,4|2,2,1", Read("a,b|-2,2|0,-1.0", new() { Categories = ["-2", "-1", "0", "1", "2"] }));
    }

    [Theory]
    [InlineData("epi.csv", 3570, 57, false)]
    [InlineData("bfi.csv", 2800, 25, true)]
    [InlineData("pisa12-us-math.csv", 4978, 76, false)]
    [InlineData("timss07-mixed.csv", 4472, 442, true)]
    public void Real_data_reads_cell_for_cell(string name, int people, int items, bool isRatingScale)
    {
        string path = Repository.SharedData(name);
        LoadedResponses loaded = ResponseFile.Load(path, new ReadOptions());
        Assert.Equal(
            (people, items, isRatingScale), (loaded.Responses.People, loaded.Responses.Items, loaded.IsRatingScale));
        Assert.Equal(string.Join('|', File.ReadLines(path)), Show(loaded.Responses));
    }
}
