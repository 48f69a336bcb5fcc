using System.Diagnostics;

namespace Cjmle.Fast.Cli.Tests;

public class ResultSafetyTests
{
    [Fact]
    public void A_new_fit_removes_an_earlier_fits_leftovers_and_nothing_else()
    {
        using Tool tool = Sample.WithData();
        tool.Run("fit data.csv --factors auto --range 1..2 --folds 2 --out out").Succeeded();
        Assert.Equal(
            Json.Load(tool["out/selection.json"]).Number("best"),
            Json.Load(tool["out/summary.json"]).Number("factors"));
        Assert.True(File.Exists(tool["out/figures/selection.svg"]));
        tool.Folder.Write("out/figures/loadings.svg", "the user's own drawing");

        tool.Run("fit data.csv --factors 1 --no-report --out out").Succeeded();

        Assert.Equal(
            ["figures/loadings.svg", "items.csv", "model.json", "scores.csv", "summary.json"],
            tool.Snapshot("out").Keys);
    }

    [Fact]
    public void An_output_never_replaces_an_input()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        using Tool tool = Sample.WithData();
        tool.Run("fit data.csv --factors 1 --no-report --out out").Succeeded();
        File.Copy(tool["data.csv"], tool["out/scores.csv"], overwrite: true);
        Directory.CreateSymbolicLink(tool["alias"], "out");
        SortedDictionary<string, string> before = tool.Snapshot("out");

        tool.Run("fit out/scores.csv --factors 1 --out alias/").Failed(2, "is an input");
        tool.Run("fit data.csv --anchors alias/model.json --out out").Failed(2, "is an input");
        tool.Run("score out/model.json alias/scores.csv --out out/../out/scores.csv").Failed(2, "is an input");

        Assert.Equal(before, tool.Snapshot("out"));
    }

    [Fact]
    public void An_unwritable_folder_is_found_before_the_data_is_read()
    {
        using var tool = new Tool();
        tool.Folder.Write("file", "");

        tool.Run("fit absent.csv --factors 1 --out file/out").Failed(2, "Cannot write to the folder");
    }

    [Fact]
    public void A_write_that_fails_half_way_leaves_the_earlier_results()
    {
        using Tool tool = Sample.WithData(people: 100, items: 400);
        tool.Run("fit data.csv --factors 1 --out out").Succeeded();
        SortedDictionary<string, string> before = tool.Snapshot("out");

        // A size limit stands in for a full disk: scores.csv fits, and a later file does not. The runtime's double
        // mapping would hit it too.
        tool.Variables["DOTNET_EnableWriteXorExecute"] = "0";
        tool.Shell($"trap '' XFSZ; ulimit -f 20; {Tool.InShell} fit data.csv --factors 2 --out out")
            .Failed(1, "Cannot write");

        Assert.Equal(before, tool.Snapshot("out"));
    }

    [Fact]
    public void Ctrl_C_stops_a_fit_and_leaves_the_earlier_results()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test sends a POSIX signal.");
        using Tool tool = Sample.WithData(people: 20_000, items: 200, factors: 8);
        Directory.CreateDirectory(tool["out"]);
        tool.Folder.Write("out/items.csv", "earlier");
        Process fit = tool.Start("fit data.csv --factors 24 --tolerance 0 --max-sweeps 1000000 --out out");
        Assert.StartsWith("Read", fit.StandardError.ReadLine());

        Interrupt(tool, fit).Failed(130, "Interrupted");

        Assert.Equal("earlier", Assert.Single(tool.Snapshot("out")).Value);
    }

    [Fact]
    public void Ctrl_C_ends_a_wait_for_input_and_removes_the_half_written_file()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test sends a POSIX signal.");
        using var tool = new Tool();
        tool.Folder.Write("items.csv", "item,intercept,F1\na,0,1\n");
        Process score = tool.Start("score items.csv - --out scored.csv");
        Assert.True(SpinWait.SpinUntil(
            () => Directory.GetFiles(tool.Folder.Root, ".scored.csv*").Length > 0, TimeSpan.FromMinutes(1)));

        Interrupt(tool, score).Failed(130, "Interrupted");

        Assert.Equal(["items.csv"], tool.Snapshot(".").Keys);
    }

    private static Outcome Interrupt(Tool tool, Process process)
    {
        try
        {
            // A job that a script started in the background inherits an ignored SIGINT; SIGTERM takes the same path.
            tool.Shell($"if [ -n \"$(trap -p INT)\" ]; then kill -TERM {process.Id}; else kill -INT {process.Id}; fi")
                .Succeeded();
        }
        catch
        {
            process.Kill();
            throw;
        }
        return Tool.Finish(process, closeInput: false);
    }
}
