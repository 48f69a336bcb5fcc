namespace Cjmle.Fast.IO.Tests;

public sealed class ResponseReaderTests : ReadingTest
{
    [Theory]
    [InlineData("a,b|1,2|2,1", "a,b|1,1", "id,a,b|1,0,0")]
    [InlineData("a,b|0,1|1,0", "a,b|1,1", "id,a,b|1,1,1")]
    [InlineData("a,b|-1,1|1,-1", "b|-1|1", "id,a,b|1,,0|2,,1")]
    [InlineData("a,b|no,yes|yes,no", "B,x,ID,A|YES,9,007,0", "id,a,b|007,0,1")]
    [InlineData("a,b|0,1|1,0", "id,a,b|p,true,|q,,", "id,a,b|p,1,|q,,")]
    [InlineData("a,b|1,5|3,2|4,4", "a,b|4,2", "id,a,b|1,4,2")]
    [InlineData("a,b|1,2|2,1", "id,item,resp|p,b,1|q,z,7|p,a,2", "id,a,b|p,1,0|q,,")]
    [InlineData(
        "a,b|0,1|1,0", "{\"id\":\"p\",\"responses\":{}}|{\"id\":\"q\",\"responses\":{\"b\":1}}", "id,a,b|p,,|q,,1")]
    [InlineData("a,b,c|0,1,|1,0,", "c,b|1,1", "id,a,b,c|1,,1,")]
    [InlineData("größe,a,A|0,1,0|1,0,1", "A,GRO\u0308SSE|0,1", "id,größe,a,A|1,1,,0")]
    public void A_file_is_read_as_the_model_remembers(string fitted, string text, string expected) =>
        Assert.Equal(expected, Show(ReadAll(text, ModelOf(fitted))));

    [Fact]
    public void The_key_and_missing_codes_are_remembered()
    {
        FactorModel model = ModelOf(
            "a,b|A,B|C,A|9,9",
            new() { Key = new Dictionary<string, string> { ["a"] = "A", ["b"] = "B" }, MissingCodes = ["9"] });
        Assert.Equal("id,a,b|1,,1|2,0,0", Show(ReadAll("b,a|b,9|D,D", model)));
        AssertSays(() => ReadAll("a,b|1,0", model), "Row 2, column 'a'");
    }

    [Fact]
    public void What_the_model_does_not_know_is_named()
    {
        FactorModel model = ModelOf("a,b|1,5|3,2|4,4");
        using (var reader = ResponseReader.Open(Write("id,a,zed|p,1,1"), model))
        {
            Assert.Equal(
            [
                "These columns are not in the model and were left out: 'zed'.",
                "These items of the model are not in the file and count as unanswered: 'b'.",
            ], reader.Notes);
        }
        AssertSays(() => ReadAll("x,y|1,1", model), "None of the model's items", "'x', 'y'");
        AssertSays(() => ReadAll("a,b|1,5|6,5", model), "Row 3, column 'a': '6'", "1 to 5");
        ScoreTable scored = model.CreateScorer().ScoreAll(ReadAll("a,b|5,5|4,5", model)[0]);
        Assert.Equal((scored.Scores[0, 0], "a"), (scored.Scores[1, 0], Assert.Single(scored.MergedItems)));
        Assert.Empty(ReadAll("a,b", model));
    }

    [Fact]
    public void A_long_file_comes_in_batches_with_its_people_numbered_on()
    {
        string[] rows = [.. Enumerable.Range(0, 70_000).Select(row => $"{row % 2},{row / 2 % 2}")];
        List<ResponseMatrix> batches = ReadAll("a,b|" + string.Join('|', rows), ModelOf("a,b|0,1|1,0"));
        Assert.True(batches.Count > 2);
        Assert.Equal("id,a,b|" + string.Join('|', rows.Select((row, at) => $"{at + 1},{row}")), Show(batches));
    }

    [Fact]
    public void Anchor_items_keep_their_coding_in_a_new_fit() =>
        Assert.Equal("id,a,new|1,0,1|2,0,0", Read("a,new|1,1|1,0", new() { Anchors = ModelOf("a,b|1,2|2,1") }));

    private List<ResponseMatrix> ReadAll(string text, FactorModel model)
    {
        using var reader = ResponseReader.Open(Write(text), model);
        List<ResponseMatrix> batches = [];
        while (reader.ReadBatch() is { } batch)
            batches.Add(batch);
        return batches;
    }

    private FactorModel ModelOf(string text, ReadOptions? options = null) => ModelOf(Load(text, options).Responses);
}
