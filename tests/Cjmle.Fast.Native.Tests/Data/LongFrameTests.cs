using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native.Tests;

public sealed class LongFrameTests : MemoryTest
{
    private const int People = 600, Items = 9;

    private static (int Person, int Item, double Response)[] Rows(int seed, bool shuffled, int top = 1)
    {
        double[][] items = Columns(seed, People, Items, observed: 0.9, top);
        (int, int, double)[] rows =
            [.. Enumerable.Range(0, People * Items).Select(
                at => (at / Items, at % Items, items[at % Items][at / Items]))];
        if (shuffled)
            new Random(seed).Shuffle(rows);
        return rows;
    }

    private static (string, object?)[] Frame<T>((int Person, int Item, double Response)[] rows, Func<int, T> id) =>
    [
        ("id", Array.ConvertAll(rows, row => id(row.Person))), ("item", Array.ConvertAll(rows, row => $"q{row.Item}")),
        ("resp", Array.ConvertAll(rows, row => row.Response)),
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Ids_of_every_type_give_the_files_people(bool shuffled)
    {
        (int Person, int Item, double Response)[] rows = Rows(1, shuffled);
        Assert.Equal(new TableShape(true, true, "id", "item"), LoadAsFile(Frame(rows, person => person)).Shape);
        LoadAsFile(Frame(rows, person => (person - 300L) << 40));
        LoadAsFile(Frame(rows, person => person / 2.0 - 100));
        LoadedResponses expected = LoadAsFile(Frame(rows, person => $"p{person}"));

        string[] Names(string stem, int count) => [.. Enumerable.Range(0, count).Select(at => $"{stem}{at}")];
        Given levels = Given.Table(
            ("id", Levels(Names("p", People + 5), rows.Select(row => (double)row.Person))),
            ("item", Levels(Names("q", Items), rows.Select(row => (double)row.Item))), Frame(rows, _ => 0)[2]);
        AssertSame(expected, Load(levels));
        Assert.Equal(Show(expected.Responses), Show(Score(Fit(expected), levels).Responses));
    }

    [Fact]
    public void Ordered_responses_are_every_items_categories()
    {
        (int Person, int Item, double Response)[] rows = Rows(2, shuffled: true, top: 2);
        (string, object?)[] frame = Frame(rows, person => person);
        Assert.Equal(
            Show(Load(Csv(frame)).Responses),
            Show(Load(Given.Table(
                frame[0], frame[1], ("resp", Levels(["z", "m", "a"], rows.Select(row => row.Response))))).Responses));
    }

    [Fact]
    public void Repeats_facts_and_fine_numbers_are_judged_as_in_a_file()
    {
        (int Person, int Item, double Response)[] rows =
            [.. Rows(3, shuffled: true), .. Rows(4, shuffled: true)[..500]];
        (string, object?)[] frame = Frame(rows, person => person);
        AssertRefusedAsFile(frame);
        LoadAsFile(frame, ("duplicates", "last"), ("ignore", "q2"));
        (string, object?) attempts = ("attempt", rows.Select((_, at) => at * 7 % 11).ToArray());
        Assert.Contains("by 'attempt'", LoadAsFile([.. frame, attempts], ("duplicates", "first")).Notes[0],
            StringComparison.Ordinal);

        rows = Rows(5, shuffled: true);
        frame = Frame(rows, person => person);
        double[] sites = Array.ConvertAll(rows, row => row.Item == 4 ? double.NaN : row.Person % 3);
        LoadAsFile([.. frame, ("site", sites)], ("group", "site"));
        sites[^1] = 7;
        AssertRefusedAsFile([.. frame, ("site", sites)], ("group", "site"));
        LoadAsFile(
            [frame[0], frame[1], ("resp", rows.Select((_, at) => at / 54.0).ToArray())], ("cuts", new[] { 30, 60 }));
    }

    [Fact]
    public void Odd_rows_are_judged_as_in_a_file()
    {
        (string, object?)[] frame = Frame(Rows(6, shuffled: false), person => person == 500 ? "Total" : $"p{person}");
        (string?[] ids, string[] items) = ((string?[])frame[0].Item2!, (string[])frame[1].Item2!);
        double[] responses = (double[])frame[2].Item2!;
        (responses[500 * Items + 3], items[17]) = (250, "Q8");
        Assert.Equal(["skipped-rows", "merged-names"], Codes(LoadAsFile(frame)));
        responses[4000] = responses[4000 + Items] = 250;
        AssertRefusedAsFile(frame);
        (ids[5000], responses[5000]) = (null, 1);
        AssertRefusedAsFile(frame);
        AssertRefusedAsFile([.. Frame(Rows(6, shuffled: false), person => person).Select(
            column => ("x" + column.Item1 + "x", column.Item2))]);
    }
}
