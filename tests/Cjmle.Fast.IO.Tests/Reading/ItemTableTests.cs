namespace Cjmle.Fast.IO.Tests;

public sealed class ItemTableTests : ReadingTest
{
    private static readonly string[] Items = ["a", "b", "c"];

    [Theory]
    [InlineData("item,Verbal,Maths|a,1,0|b,0,1")]
    [InlineData("Q matrix||\"\";\"Verbal\";\"Maths\"|\"a\";TRUE;FALSE|\"b\";;x")]
    [InlineData("\"Verbal\" \"Maths\"|\"a\" 1 0|\"b\" 0 1")]
    [InlineData("Verbal,Maths,Item|1,0,a|0,1.0,b")]
    public void A_pattern_names_its_factors(string text)
    {
        LoadingPattern pattern = ItemTable.ReadPattern(Write(text));
        Assert.Equal(["a", "b", "Verbal", "Maths"], [.. pattern.ItemNames, .. pattern.FactorNames]);
        Assert.Equal((true, false, false, true), (pattern[0, 0], pattern[0, 1], pattern[1, 0], pattern[1, 1]));
    }

    [Theory]
    [InlineData("item,key|q1,A|q2,C")]
    [InlineData("q1,A|q2,C")]
    [InlineData("q1,q2|A,C")]
    [InlineData("id,q1,q2|key,A,C")]
    public void A_key_may_run_down_or_across(string text) =>
        Assert.Equal(new Dictionary<string, string> { ["q1"] = "A", ["q2"] = "C" }, ItemTable.ReadKey(Write(text)));

    [Fact]
    public void Values_are_put_in_the_items_order()
    {
        Assert.Equal(
            [double.NaN, 0.5, double.NaN, double.NaN, 0, double.NaN],
            ItemTable.ReadTarget(Write("item;F1;F2|c;0;NA|a;;0,5"), Items).Values);
        string both = Write("item,lower,upper|b,0.25,0.9|A,0.2,");
        Assert.Equal([0.2, 0.25, 0], ItemTable.ReadAsymptotes(both, Items, upper: false));
        Assert.Equal([1, 0.9, 1], ItemTable.ReadAsymptotes(both, Items, upper: true));
        Assert.Equal([0, 0.25, 0.1], ItemTable.ReadAsymptotes(Write("b,0.25|c,0.1"), Items, upper: false));
        Assert.Equal(
            "Yes, often; really", ItemTable.ReadLabels(Write("item,label|a,\"Yes, often; really\"|b,Not at all"))["a"]);
    }

    [Fact]
    public void Parameters_come_from_named_columns()
    {
        IReadOnlyList<ItemParameters> items = ItemTable.ReadParameters(Write(
            "item,intercept1,intercept2,F1,F2,infit,lower,categories|'=a,1,-1,0.5,2,x,,1 2 "
            + "4|b,0.25,,1,0,,0.2,|c,,,,,,,"));
        Assert.Equal(["=a", "b", "c"], items.Select(item => item.Name));
        Assert.Equal<double>(
            [1, -1, 0.5, 2, 1, 2, 4], [.. items[0].Intercepts, .. items[0].Loadings, .. items[0].Categories]);
        Assert.Equal<double>(
            [0.25, 0.2, 1], [.. items[1].Intercepts, items[1].LowerAsymptote, items[1].UpperAsymptote]);
        Assert.False(items[2].IsEstimated);
    }

    [Fact]
    public void Faults_are_named()
    {
        AssertSays(() => ItemTable.ReadPattern(Write("item,F|a,1|b,2")), "Row 3", "column 'F'", "'2'");
        AssertSays(() => ItemTable.ReadPattern(Write("item,F|a,1|a,0")), "Row 3", "already");
        AssertSays(() => ItemTable.ReadTarget(Write("item,F1|a,0|bb,1"), Items), "Row 3", "'bb'");
        AssertSays(() => ItemTable.ReadTarget(Write("F1,F2|0,1|1,0"), Items), "none of the items");
        AssertSays(
            () => ItemTable.ReadAsymptotes(Write("item,lower|a,25"), Items, upper: false), "Row 2", "probability");
        AssertSays(() => ItemTable.ReadAsymptotes(Write("item,lower|a,0.2"), Items, upper: true), "'upper'");
        AssertSays(() => ItemTable.ReadParameters(Write("item,intercept,F1|a,1,")), "Row 2", "'F1'");
        AssertSays(() => ItemTable.ReadParameters(Write("item,x,a1|a,1,1")), "intercept");
    }
}
