namespace Cjmle.Fast.Cli.Tests;

/// <summary>Long-form files of more people than one batch holds, against the same responses in wide form.</summary>
public sealed class LongScoringTests
{
    [Theory]
    [InlineData(false, "")]
    [InlineData(true, "")]
    [InlineData(false, "TMPDIR=absent")]
    public void Standard_input_is_scored_by_whole_people_whether_or_not_their_rows_are_together(
        bool strays, string setting)
    {
        using Tool tool = Sample.WithData(people: 70_000, items: 4, factors: 1);
        tool.Folder.Write("items.csv", "item,intercept,F1\nitem1,0,1\nitem2,1,2\nitem3,-1,1\nitem4,0,0.5\n");
        List<string> rows = [.. new Csv(tool["data.csv"]).InLongForm()];
        if (strays)
        {
            int moved = rows.FindIndex(160_000, row => row.EndsWith("item4,1", StringComparison.Ordinal));
            rows.Add(rows[moved]);
            rows.RemoveAt(moved);
        }
        File.WriteAllLines(tool["long.csv"], rows.Prepend("id,item,resp"));

        tool.Run("score items.csv data.csv --out wide.csv").Succeeded();
        Outcome piped = tool.Shell($"cat long.csv | {setting} {Tool.InShell} score items.csv - --out -").Succeeded();
        Assert.Equal(File.ReadAllText(tool["wide.csv"]), piped.Output);
        Assert.Contains("Read 70,000 people", piped.Error);
    }
}
