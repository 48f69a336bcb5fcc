using System.Text.Json;

namespace Cjmle.Fast.Cli.Tests;

public class OtherCommandTests
{
    [Fact]
    public void Select_finds_the_true_number_and_says_when_it_is_at_the_edge()
    {
        using Tool tool = Sample.WithData(people: 1000, items: 80, factors: 2);

        string inside = tool.Run("select data.csv --factors 1..3 --folds 3 --out out").Succeeded().Output;

        JsonElement selection = Json.Load(tool["out/selection.json"]);
        Assert.Equal(2, selection.Number("best"));
        Assert.Equal(
            [1, 2, 3],
            selection.GetProperty("candidates").EnumerateArray().Select(candidate => candidate.Number("factors")));
        JsonElement best = selection.GetProperty("candidates")[1];
        Assert.Equal(3, best.GetProperty("foldErrors").GetArrayLength());
        Assert.Matches(
            $@"2 +{best.Number("error"):F5} +{best.Number("spread"):F5} +{best.Number("bic"):N0} +best", inside);
        Assert.Equal("marginal", selection.Text("estimator"));
        Assert.DoesNotContain("edge", inside);
        Assert.Contains("edge", tool.Run("select data.csv --factors 2..3 --folds 3 --out out").Succeeded().Output);
    }

    [Fact]
    public void Simulate_writes_the_truth_that_the_responses_follow_and_score_recovers_it()
    {
        using var tool = new Tool();

        tool.Run("simulate --people 3000 --items 200 --factors 2 --observed 0.5 --lower 0.1 --seed 3 --out sim")
            .Succeeded();
        tool.Run("score sim/items.csv sim/responses.csv --out scored.csv").Succeeded();

        ResponseMatrix expected = Simulator.Simulate(new SimulationOptions
        {
            People = 3000,
            Items = 200,
            Factors = 2,
            Observed = 0.5,
            LowerAsymptote = 0.1,
            Seed = 3,
        }).Responses;
        Assert.Equal(
            Enumerable.Range(0, 3000).Select(person =>
                $"{person + 1}," + string.Join(',', Enumerable.Range(0, 200).Select(item => expected[person, item]))),
            File.ReadLines(tool["sim/responses.csv"]).Skip(1));
        Csv truth = new(tool["sim/scores.csv"]), scored = new(tool["scored.csv"]);
        Assert.Equal(["id", "F1", "F2", "SE1", "SE2"], scored.Header);
        Assert.InRange(
            truth.Numbers("F2").Zip(scored.Numbers("F2"), scored.Numbers("SE2"))
                .Count(row => Math.Abs(row.First - row.Second) < 1.96 * row.Third) / 3000.0,
            0.93, 0.97);
    }

    [Fact]
    public void Score_matches_items_by_name_and_keeps_rows_and_ids()
    {
        using Tool tool = Sample.WithData();
        tool.Run("fit data.csv --factors 2 --no-report --out out").Succeeded();
        tool.Folder.Write("new.csv", "id,item7,extra,item2\n007,1,1,0\nnobody,,1,\n");

        Outcome outcome = tool.Run("score out/model.json new.csv --out scored.csv").Succeeded();
        Outcome piped = tool.Run("score out/items.csv new.csv --correlations out/summary.json --out -").Succeeded();

        Assert.Matches("warning: .*extra", outcome.Error);
        var scored = new Csv(tool["scored.csv"]);
        Assert.Equal(["nobody", "", "", "", ""], scored.Rows[1]);
        double[] scores = new double[2], errors = new double[2];
        FactorModel.Load(tool["out/model.json"]).CreateScorer().Score([1, 6], [0, 1], scores, errors);
        foreach (string[] row in new[] { scored.Rows[0], piped.Output.Split('\n')[1].Split(',') })
        {
            Assert.Equal("007", row[0]);
            Assert.Equal(
                [.. scores, .. errors], row[1..].Select(Csv.Number), (left, right) => Math.Abs(left - right) < 1e-4);
        }
    }

    [Fact]
    public void A_fault_late_in_the_data_leaves_the_earlier_scores()
    {
        using var tool = new Tool();
        tool.Folder.Write("items.csv", "item,intercept,F1\na,0,1\nb,1,1\n");
        tool.Folder.Write("new.csv", "a,b\n" + string.Concat(Enumerable.Repeat("0,1\n", 300_000)) + "0,7\n");
        tool.Folder.Write("scored.csv", "earlier");
        SortedDictionary<string, string> before = tool.Snapshot(".");

        tool.Run("score items.csv new.csv --out scored.csv").Failed(2, "7");

        Assert.Equal(before, tool.Snapshot("."));
    }

    [Fact]
    public void Info_names_the_forced_kernel_and_refuses_a_misspelt_one()
    {
        using var tool = new Tool();
        tool.Variables["CJMLE_KERNEL"] = "portable";
        Assert.Matches(@"kernel +portable\s", tool.Run("info").Succeeded().Output);

        tool.Variables["CJMLE_KERNEL"] = "avx3";
        tool.Run("info").Failed(2, "avx3");
        tool.Run("fit data.csv --factors 2 --out out").Failed(2, "avx3");
    }

    [Theory]
    [InlineData("--help", "cjmle select answers.csv")]
    [InlineData("fit --help", "cjmle fit answers.csv --factors 3")]
    public void Help_ends_with_examples(string line, string example)
    {
        using var tool = new Tool();
        Assert.Matches($"(?s)Usage:.*Examples:.*{example}", tool.Run(line).Succeeded().Output);
    }
}
