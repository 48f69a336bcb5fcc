using System.Text.Json;

namespace Cjmle.Fast.Cli.Tests;

public class FitCommandTests
{
    [Fact]
    public void Writes_the_promised_files_and_keeps_empty_people_and_items_in_place()
    {
        using Tool tool = Sample.WithData();
        tool.Edit(rows =>
        {
            Array.Fill(rows[5], "", 1, 30);
            Array.ForEach(rows[1..], row => row[3] = "");
            rows[1][0] = "007";
        });
        tool.Variables["LC_ALL"] = "de_DE.UTF-8";

        Outcome outcome = tool.Run("fit data.csv --factors 2 --estimator joint --out a/out").Succeeded();

        Assert.Equal(
        [
            "figures/convergence.svg", "figures/correlations.svg", "figures/information.svg",
            "figures/item-curves.svg", "figures/loadings.svg", "figures/people-and-items.svg",
            "figures/score-histograms.svg", "figures/score-pairs.svg", "items.csv", "model.json", "report.html",
            "scores.csv", "summary.json",
        ], tool.Snapshot("a/out").Keys);
        Csv items = new(tool["a/out/items.csv"]), scores = new(tool["a/out/scores.csv"]);
        Assert.Equal(
            "item,intercept,F1,F2,std_F1,std_F2,communality,se_intercept,se_F1,se_F2,infit,outfit,"
            + "rmsd,sx2,sx2_df,sx2_p",
            string.Join(',', items.Header));
        Assert.Equal("id,F1,F2,SE1,SE2,infit,outfit", string.Join(',', scores.Header));
        Assert.All(items.Rows, (row, at) => Assert.All(row[1..^3], cell => Assert.Equal(at == 2, cell.Length == 0)));
        Assert.All(items.Texts("sx2"), Assert.Empty);
        Assert.All(scores.Rows, (row, at) => Assert.All(row[1..], cell => Assert.Equal(at == 4, cell.Length == 0)));
        Sample.AssertFilesGiveTheLogLikelihood(tool["data.csv"], tool["a/out"]);

        JsonElement summary = Json.Load(tool["a/out/summary.json"]);
        int responses = new Csv(tool["data.csv"]).Rows.Sum(row => row[1..].Count(cell => cell.Length > 0));
        Assert.Equal(
            [400, 30, responses, 2],
            new[] { "people", "items", "responses", "factors" }.Select(name => summary.Number(name)));
        Assert.True(summary.GetProperty("converged").GetBoolean());
        Assert.Equal(
            Sample.Correlation(scores.Numbers("F1"), scores.Numbers("F2")),
            summary.GetProperty("factorCorrelations")[0][1].GetDouble(), 1e-4);
        Assert.All(["read", "start", "optimize", "rotate"], phase => Assert.InRange(
            summary.GetProperty("seconds").Number(phase), 1e-6, summary.GetProperty("seconds").Number("total")));
        Assert.NotEmpty(summary.GetProperty("warnings").EnumerateArray());
        Assert.All(summary.GetProperty("warnings").EnumerateArray(), warning =>
            Assert.Contains($"warning: {warning}", outcome.Error));
        Assert.Contains("Top standardised loadings", outcome.Output);
        Assert.DoesNotContain((outcome.Output + outcome.Error).ReplaceLineEndings(" "), char.IsControl);
    }

    [Fact]
    public void Any_thread_count_gives_the_same_bytes()
    {
        using Tool tool = Sample.WithData(people: 9000, items: 40, factors: 3);
        SortedDictionary<string, string>[] results = [.. new[] { 1, 2, 7 }.Select(threads =>
        {
            Assert.Equal(
                new Outcome(0, "", ""),
                tool.Run($"fit data.csv --factors 3 --threads {threads} --quiet --out out{threads}"));
            SortedDictionary<string, string> files = tool.Snapshot($"out{threads}");
            Assert.True(files.Remove("summary.json"));
            return files;
        })];

        Assert.Equal(results[0], results[1]);
        Assert.Equal(results[0], results[2]);
    }

    [Fact]
    public void Options_reach_the_fit_and_json_prints_the_summary()
    {
        using Tool tool = Sample.WithData();
        tool.Folder.Write(
            "floors.csv",
            "item,lower\n"
                + string.Concat(Enumerable.Range(1, 30).Reverse().Select(item => $"item{item},0.{item:00}\n")));
        tool.Variables["CJMLE_KERNEL"] = "portable";

        Outcome outcome = tool.Run(
            "fit data.csv --factors 2 --link cloglog --lower floors.csv --upper 0.95 --rotation varimax --bound 6 "
            + "--tolerance 0 --max-sweeps 3 --seed -4 --no-report --json --out out").Succeeded();

        Assert.Equal(File.ReadAllText(tool["out/summary.json"]), outcome.Output);
        JsonElement summary = JsonElement.Parse(outcome.Output);
        Assert.Equal(
            ["portable", "sweep-limit", "varimax"],
            [summary.Text("kernel")!, summary.Text("stopReason")!, summary.GetProperty("rotation").Text("method")!]);
        Assert.Equal([6, 3, -4], new[] { "bound", "sweeps", "seed" }.Select(name => summary.Number(name)));
        Assert.False(summary.GetProperty("converged").GetBoolean());
        Assert.Equal(
            Enumerable.Range(1, 30).Select(item => item / 100.0), new Csv(tool["out/items.csv"]).Numbers("lower"));
        Sample.AssertFilesGiveTheLogLikelihood(tool["data.csv"], tool["out"], x => 1 - Math.Exp(-Math.Exp(x)));
    }

    [Fact]
    public void A_rating_scale_is_fitted_as_graded_and_the_command_says_so()
    {
        using Tool tool = Sample.WithData(items: 12, model: ItemModel.Graded);

        Assert.Contains("graded model", tool.Run("fit data.csv --factors 2 --out out").Succeeded().Error);

        Assert.Equal(
            ["item", "intercept1", "intercept2", "intercept3", "intercept4", "F1", "F2"],
            new Csv(tool["out/items.csv"]).Header[..7]);
        Sample.AssertFilesGiveTheLogLikelihood(tool["data.csv"], tool["out"]);
    }

    [Fact]
    public void A_pattern_names_the_factors_and_its_model_anchors_a_later_fit()
    {
        using Tool tool = Sample.WithData();
        tool.Folder.Write(
            "q.csv",
            "item,verbal,maths\n"
                + string.Concat(Enumerable.Range(1, 30).Select(item => $"item{item},{item % 2},{1 - item % 2}\n")));

        tool.Run("fit data.csv --pattern q.csv --link probit --out first").Succeeded();
        tool.Edit(rows => rows[0][30] = "new");
        tool.Run("fit data.csv --anchors first/model.json --out second").Succeeded();

        Csv first = new(tool["first/items.csv"]), second = new(tool["second/items.csv"]);
        Assert.All(first.Numbers("verbal"), (loading, at) => Assert.Equal(at % 2 == 1, loading == 0));
        Assert.Equal(first.Numbers("maths")[..29], second.Numbers("maths")[..29]);
        Assert.Equal(["id", "verbal", "maths", "SE1", "SE2"], new Csv(tool["second/scores.csv"]).Header[..5]);
        Assert.Equal("probit", Json.Load(tool["second/summary.json"]).Text("link"));
    }

    [Fact]
    public void Names_stay_text_in_the_terminal_and_in_spreadsheets_and_read_back()
    {
        using Tool tool = Sample.WithData(items: 5, factors: 1);
        tool.Edit(rows => (rows[0][1], rows[0][2], rows[0][3], rows[1][0], rows[2][0]) =
            ("=SUM(A1)", "\u001b[2Jwipe", "\"a, \"\"b\"\"\"", "=1+1", "-12"));

        Outcome outcome = tool.Run("fit data.csv --factors 1 --out out").Succeeded();

        Assert.DoesNotContain('\u001b', outcome.Output + outcome.Error);
        Assert.Contains("\\u001b[2Jwipe", outcome.Output);
        Assert.Equal(["'=SUM(A1)", "\u001b[2Jwipe", "a, \"b\""], new Csv(tool["out/items.csv"]).Texts("item")[..3]);
        Assert.Equal(["'=1+1", "-12"], new Csv(tool["out/scores.csv"]).Texts("id")[..2]);
        Assert.DoesNotContain("warning", tool.Run("score out/items.csv data.csv --out again.csv").Succeeded().Error);
    }

    [Fact]
    public void The_worst_item_person_and_pair_are_flagged_first()
    {
        using Tool tool = Sample.WithData(people: 800, items: 120, factors: 1);
        tool.Edit(rows =>
        {
            for (int item = 1; item <= 120; item++)
                rows[9][item] = rows[1..].Count(row => row[item] == "1") > 360 ? "0" : "1";
            Array.ForEach(rows[1..], row => row[40] = row[20]);
            var coin = new Random(1);
            Array.ForEach(rows[1..], row => row[70] = coin.Next(2) == 0 ? "0" : "1");
        });

        string output = tool.Run("fit data.csv --factors 1 --out out").Succeeded().Output;

        Assert.Matches(@"Items +item70 \(communality [\d.]+!\)", output);
        Assert.Matches(@"People +id 9 \(z [\d.]+!, infit [\d.]+, outfit [\d.]+\)", output);
        Assert.Matches(@"Pairs +item20 \+ item40 \(residual r [\d.]+!\)", output);
    }

    [Fact]
    public void A_terminal_shows_progress_and_ends_with_a_clean_line()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test uses util-linux's script.");
        Tool.Require("script");
        using Tool tool = Sample.WithData();
        tool.Variables["TERM"] = "xterm";

        // The data arrives once the terminal shows that the command is waiting, or else after half a minute, so that a
        // failure is not a hang. script gets an input that stays open, since it treats the end of one as Ctrl-D.
        string shown = Tool.Finish(
            tool.StartShell(
                "script -fqec \"(for _ in \\$(seq 600); do grep -q 'so far' screen && break; sleep 0.05; done; "
                + $"cat data.csv) | {Tool.InShell} fit - --factors 2 --out out\" screen"),
            closeInput: false).Succeeded().Output;

        Assert.Matches(@"\rReading, \d+ s so far *\r +\rRead ", shown);
    }

    [Fact]
    public void Time_left_follows_the_pace_so_far() =>
        Assert.Equal(
            "Sweeping [####............] 5/20, about 29 s left",
            new Narrator.Stage("Sweeping", FirstStep: 1, StartedAt: 2, Step: 5, ExpectedSteps: 20, SteppedAt: 10)
                .Describe(now: 11));
}
