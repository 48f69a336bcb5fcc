using System.Text.Json;

namespace Cjmle.Fast.Cli.Tests;

public class MarginalCommandTests
{
    [Fact]
    public void A_short_test_is_fitted_marginally_and_the_summary_says_why()
    {
        using Tool tool = Sample.WithData(people: 1500, items: 16);

        Outcome outcome = tool.Run("fit data.csv --factors 2 --item-prior none --out out").Succeeded();

        JsonElement summary = Json.Load(tool["out/summary.json"]);
        Assert.Equal(("marginal", 16 * 3 - 1), (summary.Text("estimator"), summary.Number("parameters")));
        Assert.Equal(-2 * summary.Number("marginalLogLikelihood") + 2 * 47, summary.Number("aic"), 1e-6);
        Assert.Equal(summary.Number("aic") + 47 * (Math.Log(1500) - 2), summary.Number("bic"), 1e-6);
        Assert.True(summary.GetProperty("seconds").Number("marginal") > 0);
        Assert.Contains("responses a factor", outcome.Output);
        Sample.AssertFilesGiveTheLogLikelihood(tool["data.csv"], tool["out"]);

        tool.Run("fit data.csv --factors 2 --max-sweeps 50 --out joint").Succeeded();
        Assert.Equal("joint", Json.Load(tool["joint/summary.json"]).Text("estimator"));
        tool.Run("fit data.csv --factors 2 --estimator joint --refine --out both").Failed(2, "--refine");
    }

    [Fact]
    public void Each_scoring_method_reaches_the_scorer()
    {
        using Tool tool = Sample.WithData(people: 1000, items: 10, factors: 1);
        tool.Run("fit data.csv --factors 1 --out out").Succeeded();
        double[] Scores(string method)
        {
            tool.Run($"score out/model.json data.csv --method {method} --out {method}.csv").Succeeded();
            return new Csv(tool[$"{method}.csv"]).Numbers("F1");
        }

        Assert.Equal(new Csv(tool["out/scores.csv"]).Numbers("F1"), Scores("map"), (a, b) => Math.Abs(a - b) < 1e-3);
        double[] spreads = [.. ((string[])["map", "eap", "wle", "ml"]).Select(name => Scores(name).Average(Math.Abs))];
        Assert.Equal(spreads.Distinct().Order(), spreads);
    }

    [Fact]
    public void A_simulated_design_comes_with_its_pattern()
    {
        using var tool = new Tool();

        tool.Run("simulate --design booklets --seed 4 --out sim").Succeeded();
        tool.Run("fit sim/responses.csv --pattern sim/pattern.csv --out out").Succeeded();

        Csv items = new(tool["out/items.csv"]);
        Assert.Equal(42, ((string[])["F1", "F2", "F3"]).SelectMany(items.Numbers).Count(loading => loading > 0));
    }

    [Fact]
    public void The_bundled_example_draws_no_warning()
    {
        using var tool = new Tool();
        string data = Path.Combine(Repository.Root, "examples", "personality.csv");
        Assert.DoesNotContain("warning", tool.Run("fit --factors 5 --out out", data).Succeeded().Error);
    }
}
