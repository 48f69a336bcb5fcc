using System.Text.Json;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli.Tests;

public class EvidenceCommandTests
{
    [Theory]
    [InlineData(ItemModel.Binary, "--lower estimate --factors 1", "b")]
    [InlineData(ItemModel.Binary, "--rasch", "b")]
    [InlineData(ItemModel.PartialCredit, "--rasch", "b2")]
    public void A_special_model_reaches_the_files_and_scores_from_each(ItemModel model, string flags, string difficulty)
    {
        using Tool tool = Sample.WithData(people: 1000, items: 10, factors: 1, model);
        string printed = tool.Run($"fit data.csv {flags} --out out").Succeeded().Output;
        Assert.Matches(@"Fit: [MC]2 [\d.]+ on \d+ df", printed);
        JsonElement summary = Json.Load(tool["out/summary.json"]);
        Assert.Equal(model == ItemModel.Binary ? "binary" : "partial-credit", summary.Text("model"));
        Assert.All((string[])["m2", "df", "srmsr", "cfi", "tli"], name =>
            Assert.True(summary.GetProperty("fit").Number(name) > 0));
        var items = new Csv(tool["out/items.csv"]);
        Assert.Equal(
            items.Numbers(difficulty.Replace("b", "intercept")),
            items.Numbers("a").Zip(items.Numbers(difficulty), (a, b) => -a * b),
            (one, other) => Math.Abs(one - other) < 1e-6);
        Assert.Equal(flags == "--rasch", items.Numbers("a").Distinct().Count() == 1);
        Assert.Equal(flags != "--rasch", items.Header.Contains("se_lower"));
        foreach (string source in (string[])["model.json", "items.csv --correlations out/summary.json"])
        {
            Assert.DoesNotContain("warning", tool.Run($"score out/{source} data.csv --out new.csv").Succeeded().Error);
            Assert.Equal(
                new Csv(tool["out/scores.csv"]).Numbers("F1"), new Csv(tool["new.csv"]).Numbers("F1"),
                (one, other) => Math.Abs(one - other) < 1e-3);
        }

        string page = File.ReadAllText(tool["out/report.html"]);
        Assert.All((string[])["RMSEA", "Item curves", "standard error", "item difficulties"], words =>
            Assert.Contains(words, page));
    }

    [Fact]
    public void Fits_are_compared_and_others_refused()
    {
        using Tool tool = Sample.WithData(people: 1500, items: 12, factors: 1);
        File.WriteAllLines(
            tool["pattern.csv"],
            ["item,G,A,B", .. Enumerable.Range(1, 12).Select(item => $"item{item},1,{item % 2},{1 - item % 2}")]);
        tool.Run("fit data.csv --rasch --out rasch").Succeeded();
        tool.Run("fit data.csv --factors 1 --out free").Succeeded();
        Assert.Contains(
            "omega hierarchical", tool.Run("fit data.csv --pattern pattern.csv --out bifactor").Succeeded().Output);
        Assert.Matches(@"free +rasch +[\d.]+ +11 +<0.0001\n +bifactor +free",
            tool.Run("compare rasch free bifactor").Succeeded().Output);
        JsonElement row =
            JsonElement.Parse(tool.Run("compare free rasch --json").Succeeded().Output).GetProperty("fits")[0];
        double Height(string name) => Json.Load(tool[$"{name}/summary.json"]).Number("marginalLogLikelihood");
        Assert.Equal(2 * (Height("free") - Height("rasch")), row.Number("likelihoodRatio"), 1e-6);

        tool.Run("fit data.csv --factors 1 --ignore item3 --out fewer").Succeeded();
        tool.Run("compare free fewer").Failed(2, "differ in their items");
        tool.Run("fit data.csv --factors 1 --estimator joint --out joint").Succeeded();
        tool.Run("compare free joint").Failed(2, "--estimator marginal");
        tool.Run("compare free nowhere").Failed(2, "'nowhere' is not a folder of results");
        File.WriteAllText(tool["rasch/summary.json"], "{\"form\": 3");
        tool.Run("compare free rasch").Failed(2, "damaged");
    }

    [Theory]
    [InlineData("--factors 5")]
    [InlineData("--factors 20 --max-sweeps 2")]
    [InlineData("--factors auto --range 1..9 --estimator joint")]
    [InlineData("--factors 3 --group item1 --covariates item2,item3,item4,item5")]
    public void The_summary_fits_one_screen(string flags)
    {
        using var tool = new Tool();
        ResultFiles.WriteResponses(
            tool["data.csv"], Simulator.Simulate(new() { People = 600, Items = 45, Factors = 3 }).Responses);
        Assert.InRange(
            tool.Run($"fit data.csv {flags} --out out").Succeeded().Output.TrimEnd().Split('\n').Length, 12, 30);
    }

    [Fact]
    public void Help_puts_the_flags_under_headings()
    {
        using var tool = new Tool();
        string[] parts = tool.Run("fit --help").Succeeded().Output.Split("\n\n");
        string Under(string heading) => parts.Single(part => part.StartsWith(heading, StringComparison.Ordinal));
        Assert.Equal(2, Under("Main options:").Split("\n  --").Length - 1);
        Assert.Contains("--rasch", Under("The model:"));
        Assert.Contains("--delimiter", Under("Reading DATA:"));
    }
}
