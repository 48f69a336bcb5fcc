using System.Text.Json;

namespace Cjmle.Fast.Cli.Tests;

/// <summary>What the command takes for granted, it says and keeps.</summary>
public class AssumptionTests
{
    [Fact]
    public void An_items_table_takes_its_link_from_the_summary_and_keeps_its_factor_names()
    {
        using Tool tool = Sample.WithData();
        tool.Folder.Write(
            "pattern.csv",
            "item,F1,verbal\n" + string.Concat(
                Enumerable.Range(1, 30).Select(item => $"item{item},{(item > 5 ? 1 : 0)},{(item < 25 ? 1 : 0)}\n")));
        tool.Run("fit data.csv --pattern pattern.csv --link probit --no-report --out out").Succeeded();

        tool.Run("score out/model.json data.csv --out model.csv").Succeeded();
        tool.Run("score out/items.csv data.csv --correlations out/summary.json --out table.csv").Succeeded();
        Csv byModel = new(tool["model.csv"]), byTable = new(tool["table.csv"]);
        Assert.Equal(["id", "F1", "verbal", "SE1", "SE2"], byTable.Header);
        Assert.All(byModel.Numbers("verbal").Zip(byTable.Numbers("verbal")), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-3));

        Assert.Contains(
            "logit link, uncorrelated factors",
            tool.Run("fit data.csv --anchors out/items.csv --no-report --out bare").Succeeded().Error);
        tool.Run("fit data.csv --anchors out/items.csv --correlations out/summary.json --no-report --out linked")
            .Succeeded();
        Assert.Equal("probit", Json.Load(tool["linked/summary.json"]).Text("link"));
        Assert.DoesNotContain(
            "chooses", tool.Run("select data.csv --pattern pattern.csv --folds 2 --out chosen").Succeeded().Output);
    }

    [Fact]
    public void What_was_read_is_kept_and_a_thin_item_is_not_a_top_item()
    {
        using Tool tool = Sample.WithData(items: 8, factors: 1);
        tool.Edit(rows =>
        {
            rows[0][1] = "thin";
            for (int row = 1; row < rows.Length; row++)
            {
                rows[row][1] = row < 5 ? $"{row % 2}" : "";
                rows[row][8] = $"{rows[row][1..8].Count(cell => cell == "1")}";
            }
            rows[0][8] = "n_right";
        });

        Outcome outcome = tool.Run("fit data.csv --factors 1 --estimator joint --out out").Succeeded();

        JsonElement read = Json.Load(tool["out/summary.json"]).GetProperty("read");
        Assert.EndsWith("set aside 'n_right'.", read.Text("description"));
        Assert.Contains(read.Text("description")!, outcome.Error);
        Assert.Contains("as a total", read.GetProperty("notes")[0].GetString());
        string page = File.ReadAllText(tool["out/report.html"]);
        Assert.Contains("was set aside as a total", page);
        int topStart = page.IndexOf("<table class=\"top\">", StringComparison.Ordinal);
        string top = page[topStart..page.IndexOf("<section id=\"scores\">", StringComparison.Ordinal)];
        Assert.Contains("item2", top);
        Assert.DoesNotContain("thin", top);
    }

    [Fact]
    public void A_target_implies_the_number_of_factors_and_starts_can_be_set()
    {
        using Tool tool = Sample.WithData();
        tool.Folder.Write("target.csv", "item,a,b\nitem1,0,\nitem2,,0\nitem3,0,\n");

        tool.Run("fit data.csv --target target.csv --starts 4 --no-report --out out").Succeeded();

        JsonElement summary = Json.Load(tool["out/summary.json"]);
        Assert.Equal(2, summary.Number("factors"));
        Assert.InRange(summary.GetProperty("rotation").Number("starts"), 4, 6);
        tool.Run("select data.csv --l1 auto --out out").Failed(2, "--l1 auto belongs to cjmle fit");
    }

    [Fact]
    public void A_header_of_two_item_numbers_gets_the_flag_that_settles_it()
    {
        using var tool = new Tool();
        tool.Folder.Write("items.csv", "item,intercept,F1\n1,0,1\n2,0,1\n3,0,1\n");
        tool.Folder.Write("new.csv", "1,2\n0,1\n1,1\n");

        tool.Run("score items.csv new.csv --out scores.csv").Failed(2, "--header yes");
        tool.Run("score items.csv new.csv --header yes --out scores.csv").Succeeded();
        Assert.Equal(2, new Csv(tool["scores.csv"]).Rows.Count);
    }
}
