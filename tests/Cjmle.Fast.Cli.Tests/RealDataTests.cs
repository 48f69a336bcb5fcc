namespace Cjmle.Fast.Cli.Tests;

public class RealDataTests
{
    [Theory]
    [InlineData("epi.csv", 3, 54, 0)]
    [InlineData("pisa12-us-math.csv", 2, 26, 0)]
    [InlineData("timss07-binary.csv", 2, null, 5)]
    [InlineData("bfi.csv", 5, 0, 0)]
    public void The_result_files_give_the_log_likelihood(string name, int factors, int? emptyPeople, int emptyItems)
    {
        string data = Repository.SharedData(name);
        using var tool = new Tool();

        tool.Run($"fit --factors {factors} --out out", data).Succeeded();

        Sample.AssertFilesGiveTheLogLikelihood(data, tool["out"]);
        Assert.Equal(
            emptyPeople ?? new Csv(data).Rows.Count(row => row[1..].All(cell => cell.Length == 0)),
            new Csv(tool["out/scores.csv"]).Numbers("F1").Count(double.IsNaN));
        Assert.Equal(emptyItems, new Csv(tool["out/items.csv"]).Numbers("F1").Count(double.IsNaN));
    }
}
