using CsCheck;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class ResponseMatrixTests
{
    [Fact]
    public void Dense_triples_and_rows_build_the_same_table() =>
        Gen.Select(Gen.Int[0, 90], Gen.Int[1, 60], Gen.Int).Sample(
            (people, items, seed) =>
            {
                var random = new Random(seed);
                sbyte[] cells = [.. Enumerable.Range(0, people * items).Select(_ => (sbyte)random.Next(-1, 3))];
                (int Person, int Item, int Response)[] triples =
                [
                    .. cells.Index().Where(cell => cell.Item >= 0)
                        .Select(cell => (cell.Index / items, cell.Index % items, (int)cell.Item)),
                ];
                random.Shuffle(triples);
                foreach (ResponseMatrix matrix in (ResponseMatrix[])[
                    ResponseMatrix.FromDense(cells, people, items), ResponseMatrix.FromTriples(triples, people, items),
                ])
                {
                    Assert.Equal((people, items, triples.Length), (matrix.People, matrix.Items, matrix.Responses));
                    Assert.Equal(cells, cells.Select((_, at) => (sbyte)(matrix[at / items, at % items] ?? -1)));
                }
            },
            seed: "0N0XIzNsQ0O2", iter: 30, threads: 1);

    [Fact]
    public void Names_and_ids_are_kept_and_a_refused_row_changes_nothing()
    {
        var builder = new ResponseMatrixBuilder(["a", "b"]);
        builder.AddRow([1, ResponseMatrix.Missing]);
        AssertRefused("Row 2 answers item 'b' twice", () => builder.AddRow([1, 1], [0, 1]));
        AssertRefused("Row 2, item 'a': 99", () => builder.AddRow([99, 0]));
        AssertRefused("Row 2 has 3 cells", () => builder.AddRow([0, 0, 0]));
        builder.AddRow([1, 0], [0, 1], "007");
        ResponseMatrix matrix = builder.Build();
        builder.AddRow([0, 0]);

        Assert.Equal(["1", "007"], matrix.PersonIds);
        Assert.Equal(["a", "b"], matrix.ItemNames);
        Assert.Equal([(0, 0, 1), (1, 0, 1), (1, 1, 0)], matrix.Observed());
    }

    [Fact]
    public void Impossible_tables_are_refused()
    {
        AssertRefused("both named 'a'", () => ResponseMatrix.FromDense([0, 1], 1, 2, ["a", "a"]));
        AssertRefused("need 4", () => ResponseMatrix.FromDense([0, 1], 2, 2));
        AssertRefused("Person index 2", () => ResponseMatrix.FromTriples([(2, 0, 1)], 2, 2));
        AssertRefused("item index 5", () => ResponseMatrix.FromTriples([(0, 5, 1)], 2, 2));
        AssertRefused("256 is not a response", () => ResponseMatrix.FromTriples([(0, 0, 256)], 2, 2));
    }
}
