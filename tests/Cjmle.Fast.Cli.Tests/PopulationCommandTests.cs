using System.Text.Json;

namespace Cjmle.Fast.Cli.Tests;

public class PopulationCommandTests
{
    private const string All = "--group region --covariates age --weights w --factors 1";

    [Fact]
    public void Wide_long_and_side_tables_give_one_fit_near_the_truth()
    {
        using Tool tool = Survey.Write();
        Outcome outcome = tool.Run($"fit wide.csv {All} --counts n --out wide").Succeeded();
        tool.Run($"fit long.csv {All} --counts n --out long").Succeeded();
        tool.Run($"fit answers.csv --people people.csv {All} --counts n --out side").Succeeded();

        Assert.Equal(Survey.Items, new Csv(tool["wide/items.csv"]).Rows.Count);
        foreach (string name in (string[])["items.csv", "scores.csv"])
        {
            Assert.Equal(File.ReadAllText(tool[$"wide/{name}"]), File.ReadAllText(tool[$"long/{name}"]));
            Assert.Equal(File.ReadAllText(tool[$"wide/{name}"]), File.ReadAllText(tool[$"side/{name}"]));
        }

        JsonElement summary = Json.Load(tool["wide/summary.json"]);
        JsonElement groups = summary.GetProperty("groups"), age = summary.GetProperty("regression")[0];
        Assert.Equal(
            ("north", "south", "age"), (groups[0].Text("name"), groups[1].Text("name"), age.Text("covariate")));
        Assert.Equal(0.6, groups[1].GetProperty("mean")[0].GetDouble(), 0.25);
        Assert.Equal(
            0.05, age.GetProperty("coefficients")[0].GetDouble(), 3 * age.GetProperty("errors")[0].GetDouble());
        Assert.Contains("Groups by region", outcome.Output);
        Assert.Contains("Groups by region", File.ReadAllText(tool["wide/report.html"]));
    }

    [Fact]
    public void Scoring_takes_each_persons_group_and_names_an_unknown_one()
    {
        using Tool tool = Survey.Write();
        tool.Run("fit answers.csv --people people.csv --group region --covariates age --factors 1 --out out")
            .Succeeded();
        double[] fitted = new Csv(tool["out/scores.csv"]).Numbers("F1");

        foreach (string data in (string[])["wide.csv", "long.csv", "answers.csv --people people.csv"])
        {
            tool.Run($"score out/model.json {data} --out again.csv").Succeeded();
            Assert.Equal(fitted, new Csv(tool["again.csv"]).Numbers("F1"), (a, b) => Math.Abs(a - b) < 1e-3);
        }

        tool.Folder.Write("east.csv", File.ReadAllText(tool["wide.csv"]).Replace("p3,south", "p3,east"));
        tool.Run("score out/model.json east.csv --out east-scores.csv").Failed(2, "'east'");
        tool.Run("score out/model.json answers.csv --out none.csv").Failed(2, "region");
        tool.Run("score out/model.json answers.csv --method wle --out wle.csv").Succeeded();
    }

    [Fact]
    public void Plausible_values_follow_the_seed_and_have_the_groups_gap()
    {
        using Tool tool = Survey.Write();
        const string Fit = "fit answers.csv --people people.csv --group region --factors 1 --plausible-values 4";
        tool.Run($"{Fit} --out one --threads 1").Succeeded();
        tool.Run($"{Fit} --out two --threads 3").Succeeded();
        tool.Run($"{Fit} --out other --seed 2").Succeeded();

        string Draws(string folder) => File.ReadAllText(tool[$"{folder}/plausible-values.csv"]);
        Assert.Equal(Draws("one"), Draws("two"));
        Assert.NotEqual(Draws("one"), Draws("other"));
        var draws = new Csv(tool["one/plausible-values.csv"]);
        Assert.Equal(["id", "draw", "F1"], draws.Header);
        Assert.Equal(4 * Survey.People, draws.Rows.Count);
        double south = draws.Numbers("F1").Where((_, row) => row / 4 % 3 == 2).Average();
        Assert.Equal(
            Json.Load(tool["one/summary.json"]).GetProperty("groups")[1].GetProperty("mean")[0].GetDouble(), south,
            0.03);

        tool.Run("score one/model.json wide.csv --plausible-values 4 --out scored.csv").Succeeded();
        Assert.Equal(draws.Numbers("F1"), new Csv(tool["scored.csv"]).Numbers("F1"), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    public void Dif_flags_the_biased_item_and_draws_its_curves()
    {
        using Tool tool = Survey.Write(bias: 1);

        Outcome outcome = tool.Run("dif answers.csv --people people.csv --group region --factors 1 --out out")
            .Succeeded();

        var tests = new Csv(tool["out/dif.csv"]);
        Assert.Equal(["item", "statistic", "df", "p", "effect", "flagged"], tests.Header[..6]);
        Assert.Equal(["q1"], tests.Rows.Where(row => row[5] != tests.Rows[^1][5]).Select(row => row[0]));
        Assert.InRange(tests.Numbers("effect")[0], 0.1, 0.25);
        Assert.Contains("1 of 12 items flagged", outcome.Output);
        Assert.Contains("Item bias", File.ReadAllText(tool["out/report.html"]));
        tool.Run("dif answers.csv --factors 1 --out none").Failed(2, "--group");
    }

    [Fact]
    public void Select_takes_groups_and_weights_alone_leave_the_first_format()
    {
        using Tool tool = Survey.Write();

        tool.Run("select answers.csv --people people.csv --group region --factors 1..2 --folds 2 --out k").Succeeded();
        tool.Run("fit answers.csv --people people.csv --weights w --factors 1 --out out").Succeeded();

        Assert.Equal(1, Json.Load(tool["k/selection.json"]).Number("best"));
        Assert.Equal(1, Json.Load(tool["out/model.json"]).Number("formatVersion"));
    }

    [Theory]
    [InlineData("\np7,north", "\np7,", "--group region", "'p7'")]
    [InlineData("\np7,north", "\np7,west", "--group region", "'west'")]
    [InlineData("\np7,north", "\nq7,north", "--group region", "'p7'")]
    [InlineData(",0.5,", ",-0.5,", "--weights w", "'-0.5'")]
    [InlineData("", "", "--counts w", "'1.5'")]
    [InlineData("", "", "--group country", "'country'")]
    [InlineData("south", "north", "--covariates region", "'region'")]
    [InlineData("", "", "--group region --covariates region", "region")]
    [InlineData("", "", "--group region --reference east", "'east'")]
    public void A_slip_among_the_people_is_named(string old, string replacement, string flags, string named)
    {
        using Tool tool = Survey.Write();
        string people = File.ReadAllText(tool["people.csv"]);
        tool.Folder.Write("people.csv", old.Length > 0 ? people.Replace(old, replacement) : people);

        tool.Run($"fit answers.csv --people people.csv {flags} --factors 1 --out out").Failed(2, named);
    }

    [Theory]
    [InlineData("fit wide.csv --counts n")]
    [InlineData("fit long.csv --counts n")]
    [InlineData("dif answers.csv --people people.csv")]
    public void Ranks_give_the_single_process_fit(string start)
    {
        using Tool tool = Survey.Write(bias: 1);

        tool.OnRanks(Mpi.Mpich, 3, $"{start} {All} --plausible-values 2 --out shared --mpi").Succeeded();
        tool.Run($"{start} {All} --plausible-values 2 --out alone").Succeeded();

        Assert.Equal(tool.Snapshot("alone").Keys, tool.Snapshot("shared").Keys);
        (string File, string Column)[] compared =
            [("items.csv", "se_intercept"), ("scores.csv", "F1"), ("plausible-values.csv", "F1"), ("dif.csv", "p")];
        foreach ((string file, string column) in compared.Where(one => File.Exists(tool[$"alone/{one.File}"])))
        {
            Assert.Equal(
                new Csv(tool[$"alone/{file}"]).Numbers(column), new Csv(tool[$"shared/{file}"]).Numbers(column),
                (a, b) => a.Equals(b) || Math.Abs(a - b) < 0.01);
        }
    }
}
