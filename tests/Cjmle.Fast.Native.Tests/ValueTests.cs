namespace Cjmle.Fast.Native.Tests;

public sealed unsafe class ValueTests : IDisposable
{
    private readonly NativeBlocks memory = new();

    public void Dispose() => memory.Dispose();

    [Fact]
    public void A_number_may_come_in_any_kind_or_as_an_array_of_one()
    {
        object[] threes = [(sbyte)3, (byte)3, (short)3, (ushort)3, 3, 3u, 3L, 3f, 3.0, new[] { 3.0 }, new[,] { { 3 } }];
        Assert.All(threes, three => Assert.Equal(3, Read(three).AsInteger(1, 5)));
        Assert.Equal(long.MaxValue, Read(long.MaxValue).AsLong());
    }

    [Theory]
    [InlineData(2.5, "2.5")]
    [InlineData(6, "6")]
    [InlineData(true, "true")]
    [InlineData("3", "'3'")]
    [InlineData(int.MinValue, "an empty value")]
    [InlineData(new[] { 1, 2 }, "2 numbers")]
    public void A_refusal_names_the_argument_and_what_it_held(object value, string held) => Assert.Equal(
        $"x= takes a whole number from 1 to 5, not {held}.",
        Assert.Throws<InvalidInputException>(() => Read(value).AsInteger(1, 5)).Message);

    [Fact]
    public void Strides_may_run_by_column_and_backwards()
    {
        short[] flat = [1, 2, 3, 4, 5, 6];
        Assert.Equal([1, 3, 5, 2, 4, 6], Read(Given.Strided(flat, 2, 3, 1, 2)).AsNumbers());
        Assert.Equal([4, 6, 1, 3], Read(Given.Strided(flat, 2, 2, -3, 2, first: 3)).AsNumbers());
    }

    [Fact]
    public void Numbers_in_a_list_are_written_as_a_file_has_them()
    {
        Assert.Equal(["9", "-0.5", "1000000000000000", ""], Read(new[] { 9, -0.5, 1e15, double.NaN }).AsTexts());
        Assert.Equal(["9", "don't know"], Read(Given.List((null, 9), (null, "don't know"))).AsTexts());
    }

    [Fact]
    public void A_malformed_value_is_refused_with_its_place()
    {
        static Given Column(CValue value) => Given.Table(("q1", Given.Record(("values", new Given(_ => value)))));
        Assert.Equal(
            "x= (column 'q1', member 'values') has null for its data.",
            Refusal(Column(new CValue { Kind = ValueKind.Int8, Rank = 1, Rows = 2 })));
        Assert.Contains("unknown kind 16", Refusal(Column(new CValue { Kind = (ValueKind)16 })));
        Assert.Contains("rank 3", Refusal(Column(new CValue { Kind = ValueKind.Int8, Rank = 3 })));
        Assert.Contains("impossible size", Refusal(Column(new CValue { Kind = ValueKind.Int8, Rank = 1, Rows = -1 })));

        CValue* loop = memory.One(new CValue { Kind = ValueKind.List, Rows = 1 });
        loop->Data = loop;
        Assert.Contains("too many levels", Refusal(new Given(_ => *loop)));
    }

    [Fact]
    public void Json_becomes_a_tree_with_arrays_of_the_right_rank()
    {
        var tree = new Tree(Result.Json("""
            {"n": 0.1, "ok": true, "none": null, "v": [1, null], "t": ["é", null], "m": [[1, 2, 3], [4, 5, 6]],
             "ragged": [[1], [2, 3]], "groups": [{"name": "a"}], "empty": []}
            """u8.ToArray()).CopyTo(memory));
        Assert.Equal((0.1, true, ValueKind.Nothing), (tree["n"].Number, tree["ok"].Flag, tree["none"].Kind));
        Assert.Equal([1, double.NaN], tree["v"].Numbers);
        Assert.Equal(["é", null!], tree["t"].Texts);
        Assert.Equal((2, 2, 3), (tree["m"].Rank, tree["m"].Rows, tree["m"].Columns));
        Assert.Equal([1, 2, 3, 4, 5, 6], tree["m"].Numbers);
        Assert.Equal([2, 3], tree["ragged"][1].Numbers);
        Assert.Equal("a", tree["groups"][0]["name"].Text);
        Assert.Equal((ValueKind.List, 0), (tree["empty"].Kind, tree["empty"].Rows));
    }

    private Value Read(object value) => new(Given.Write("x", value, memory), "x=");

    private string Refusal(object value) => Assert.Throws<InvalidInputException>(() => Read(value)).Message;
}
