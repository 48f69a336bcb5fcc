using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO.Tests;

public sealed class ShareTests : ReadingTest
{
    [Theory]
    [InlineData("a,b,town|1,1,|1,1,|1,1,|1,1,Ulm|2,1,Pau|1,2,")]
    [InlineData("Title|id,a,b|p,1,0")]
    [InlineData("id,a,note|p,1,\"x|q,0,y|r,1|s,0,z\"|t,0,w")]
    [InlineData("id,item,resp|p,a,1|q,b,2|r,c,1|p,c,2|s,a,1")]
    [InlineData("{\"a\":1}|{\"b\":0}|{\"c\":1,\"a\":0}")]
    [InlineData("a,b|1,1|1,1", "b,a|2,1", "a,b", "c,a|1,2|1,1")]
    [InlineData("id,item,resp|p,a,1|q,b,0", "id,item,resp|p,b,1|r,a,0")]
    public void Ranks_together_read_what_one_process_does(params string[] files) =>
        AssertAgree([.. files.Select(Write)]);

    [Fact]
    public void A_file_is_cut_into_even_shares()
    {
        string text = RandomTable(1, 4000, 150, 0.7, top: 4);
        Assert.All(AssertAgree([Write(text)]), share => Assert.InRange(share.Responses.People, 950, 1050));
        Assert.All(AssertAgree([Write(Gzip(Bytes(text)))]), share => Assert.Equal(1000, share.Responses.People));
    }

    [Fact]
    public void Shards_are_joined_by_item_name() => Assert.Equal("id,a,b,c|1,1,0,|2,1,,0", Show(
        ResponseFile.LoadShare([Write("a,b|1,0"), Write("c,a|0,1")], new ReadOptions(), RankGroup.Alone).Responses));

    [Theory]
    [InlineData("|x,1,9,0|y,1,1,1", "Row 202, column 'q2': '9'")]
    [InlineData("|x,1|y,1,1,1", "Row 202 has 2 cells")]
    public void Bad_input_on_one_rank_stops_all_with_its_message(string ending, string message)
    {
        string path = Write(RandomTable(2, 200, 3, 1) + ending);
        Assert.All(Run([path], 3), rank => AssertSays(() => rank.GetAwaiter().GetResult(), message));
        Assert.All(Run([Write("q1,q2,q3|1,0,1"), path], 2), rank =>
            AssertSays(() => rank.GetAwaiter().GetResult(), $"Row 202 of '{path}'"));
        Assert.All(Run([Write("q1|1"), Folder["absent"]], 2), rank =>
            AssertSays(() => rank.GetAwaiter().GetResult(), "no file"));
    }

    private static LoadedResponses[] AssertAgree(string[] paths)
    {
        LoadedResponses whole = ResponseFile.LoadShare([.. paths], new ReadOptions(), RankGroup.Alone);
        LoadedResponses[] shares = [];
        foreach (int size in new[] { 2, 4 })
        {
            shares = [.. Run(paths, size).Select(rank => rank.GetAwaiter().GetResult())];
            Assert.Equal(Show(whole.Responses), Show(shares.Select(share => share.Responses)));
            Assert.All(shares, share =>
                Assert.Equal((whole.Description, whole.IsRatingScale), (share.Description, share.IsRatingScale)));
            Assert.All(shares, share => Assert.Equal(whole.Responses.ItemNames, share.Responses.ItemNames));
        }
        return shares;
    }

    private static Task<LoadedResponses>[] Run(string[] paths, int size) =>
        ThreadRanks.Start(
            size, ranks => ResponseFile.LoadShare([.. paths], new ReadOptions { Threads = 1 }, ranks));
}
