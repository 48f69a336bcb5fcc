using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli.Tests;

public class MixedResultTests
{
    [Fact]
    public void A_file_that_cannot_be_replaced_leaves_the_whole_earlier_set()
    {
        using var tool = new Tool();
        Array.ForEach(
            ["a", "gone", "locked/inside"], name => Directory.CreateDirectory(Path.GetDirectoryName(tool[name])!));
        Array.ForEach(["a", "gone", "locked/inside", ".1", ".2", ".3"], name => tool.Folder.Write(name, name));
        SortedDictionary<string, string> before = tool.Snapshot("");

        FileMove[] moves = [new("a", ".1"), new("new", ".2"), new("gone", null), new("locked", ".3")];
        Assert.Contains(
            "locked", Assert.Throws<IOException>(() => CommitJournal.Commit(tool.Folder.Root, moves)).Message);
        Assert.Equal(before, tool.Snapshot(""));
    }

    [Fact]
    public void The_next_command_completes_what_a_killed_run_began()
    {
        using Tool tool = Sample.WithData();
        tool.Run("fit data.csv --factors 1 --no-report --out out").Succeeded();
        tool.Run("fit data.csv --factors 2 --no-report --out new").Succeeded();
        string[] names = ["items.csv", "scores.csv", "model.json", "summary.json"];
        Array.ForEach(names, name => File.Copy(tool[$"new/{name}"], tool[$"out/.{name}.tmp"]));
        tool.Folder.Write(
            $"out/{CommitJournal.Name}", string.Concat(names.Select(name => $"{name}\t.{name}.tmp\n")) + "\n");
        new FileMove(names[0], $".{names[0]}.tmp").Make(tool["out"]);

        Assert.Contains("now complete", tool.Run("score out/model.json data.csv --out again.csv").Succeeded().Error);
        Assert.Equal(tool.Snapshot("new"), tool.Snapshot("out"));
        Assert.Contains("F2", new Csv(tool["again.csv"]).Header);
    }
}
