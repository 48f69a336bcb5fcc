namespace Cjmle.Fast.IO.Tests;

/// <summary>Files in which a column, or a part of a string, could be taken for something else.</summary>
public sealed class RoleTests : ReadingTest
{
    private static readonly string Binary = RandomTable(11, 90, 8, 1);

    [Theory]
    [InlineData("id,itemnr,resp,attempt", "{0},{1},{2},1")]
    [InlineData("userId,movieId,rating,timestamp", "{0},{1},{2},1000000000.0")]
    [InlineData("subject,item,acc,block", "{0},{1},{2},1")]
    [InlineData("\"\",\"Var1\",\"Var2\",\"Freq\"", "\"{0}0{1}\",\"{0}\",\"{1}\",{2}")]
    public void Long_form_with_clear_roles_is_read(string header, string row) =>
        Assert.Equal(
            Read(LongForm("id,item,resp", "{0},{1},{2}", 10, 8, false)), Read(LongForm(header, row, 10, 8, false)));

    [Theory]
    [InlineData("subject,trial,acc,block", 10, 8, false)]
    [InlineData("pp,stim,hit,block", 10, 8, false)]
    [InlineData("pp,stim,hit,block", 3, 70, false)]
    [InlineData("pp,stim,hit,block", 70, 5, true)]
    [InlineData("subject,trial,acc,block", 70, 3, true)]
    public void Long_form_with_unclear_roles_is_not_read_as_wide(string header, int people, int items, bool byItem)
    {
        string text = LongForm(header, "{0},{1},{2},1", people, items, byItem);
        string[] names = header.Split(',');
        AssertRefused(text, null, "--layout long");
        ResponseMatrix read = Load(text, new()
        {
            Layout = ResponseLayout.LongForm,
            IdColumn = names[0],
            ItemColumn = names[1],
            ResponseColumn = names[2],
        }).Responses;
        Assert.Equal((people, items), (read.People, read.Items));
    }

    [Fact]
    public void People_measured_twice_stay_wide() =>
        Assert.Equal(180, Load(Binary + Binary[Binary.IndexOf('|')..]).Responses.People);

    [Theory]
    [InlineData(0, 21, null)]
    [InlineData(0, 21, ItemModel.PartialCredit)]
    [InlineData(3, 3, null)]
    [InlineData(0, 5, null)]
    public void A_rating_item_named_like_its_binary_neighbours_is_read(int lowest, int points, ItemModel? model)
    {
        string text = With("q9", (_, row) => lowest + row % points);
        Assert.Equal(text, Read(text, new() { ItemModel = model }));
    }

    [Fact]
    public void A_column_named_like_its_neighbours_is_never_dropped()
    {
        AssertRefused(With("q9", (_, row) => $"text {row}"), null, "'q9'", "--ignore");
        AssertRefused(With("q9", (_, row) => 100 + row), null, "'q9'", "--ignore");
        AssertRefused(With("q9", (sum, _) => sum), null, "'q9'", "total", "--ignore");
        AssertRefused(With("q9", (_, row) => row % 21) + "|x,9,0,0,0,0,0,0,0,9", null, "column 'q1'", "--missing 9");
    }

    [Theory]
    [InlineData(null)]
    [InlineData(ItemModel.Graded)]
    public void A_row_sum_is_set_aside(ItemModel? model)
    {
        LoadedResponses loaded = Load(With("num_correct", (sum, _) => sum), new() { ItemModel = model });
        Assert.Equal(Binary, Show(loaded.Responses));
        Assert.Contains(
            "'num_correct' was set aside as a total", Assert.Single(loaded.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(21)]
    public void A_lone_column_of_many_values_is_an_item_only_of_an_ordinal_model(int points)
    {
        string text = With("essay", (_, row) => row % points);
        Assert.EndsWith("set aside 'essay'.", Load(text).Description, StringComparison.Ordinal);
        Assert.Equal(text, Read(text, new() { ItemModel = ItemModel.PartialCredit }));
    }

    [Theory]
    [InlineData("", 1, true)]
    [InlineData("S", 1, true)]
    [InlineData("", 7, false)]
    [InlineData("S", 7, false)]
    [InlineData("", 7919, false)]
    public void An_id_that_runs_into_the_digits_is_found_or_asked_for(string stem, int step, bool isFound)
    {
        string[] rows =
        [
            .. Binary.Split('|')[1..]
                .Select((row, at) => $"{stem}{(at + 1) * step % 10000:0000}{row[row.IndexOf(',')..]}"),
        ];
        string text = string.Join('|', rows).Replace(",", "", StringComparison.Ordinal);
        if (!isFound)
            AssertRefused(text, null, "--id-width");
        Assert.Equal(rows, Read(text, new() { IdWidth = isFound ? null : stem.Length + 4 }).Split('|')[1..]);
    }

    [Fact]
    public void Digits_without_an_id_are_all_items()
    {
        string text = string.Join('|', Binary.Split('|')[1..].Select(row => string.Concat(row.Split(',')[1..])));
        Assert.Equal(8, Load(text).Responses.Items);
        Assert.Equal(4, Load("0010|0021|0031", new() { IdWidth = 0, ItemModel = ItemModel.Graded }).Responses.Items);
        AssertRefused(text, new() { IdWidth = 8 }, "leaves no responses");
    }

    [Theory]
    [InlineData("q1,q2|.00,#NULL!|1.00,1.00")]
    [InlineData("# q1,q2|0.0e+00,nan|1.0e+00,1.0e+00")]
    [InlineData("# q1 q2|0.0e+00 nan|1.0e+00 1.0e+00")]
    public void Spss_and_numpy_exports_are_read(string text) => Assert.Equal("id,q1,q2|1,0,|2,1,1", Read(text));

    private static string With(string name, Func<int, int, object> cell) =>
        string.Join('|', Binary.Split('|').Select((line, row) =>
            $"{line},{(row == 0 ? name : cell(line.Split(',').Count(value => value == "1"), row))}"));

    private static string LongForm(string header, string row, int people, int items, bool byItem) =>
        string.Join('|', Enumerable.Range(0, people * items)
            .Select(at => byItem ? (Person: at % people, Item: at / people) : (Person: at / items, Item: at % items))
            .Select(cell =>
                string.Format(null, row, cell.Person + 1, cell.Item + 1, (cell.Person * 7 + cell.Item * 3) % 5 % 2))
            .Prepend(header));
}
