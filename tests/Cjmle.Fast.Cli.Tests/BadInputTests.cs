namespace Cjmle.Fast.Cli.Tests;

public class BadInputTests
{
    [Theory]
    [InlineData("fit absent.csv --factors 2", "absent.csv")]
    [InlineData("fit ragged.csv --factors 1", "cells")]
    [InlineData("fit data.csv", "--factors")]
    [InlineData("fit data.csv --factors two", "--factors takes a whole number")]
    [InlineData("fit data.csv --factors 31", "31")]
    [InlineData("fit data.csv --factors 2 --linc probit", "'--linc' is not something that cjmle fit takes")]
    [InlineData("fit data.csv --factors 2 --link logistic", "logit, probit, cloglog")]
    [InlineData("fit data.csv --factors 2 --tolerance 0,5", "decimal point")]
    [InlineData("fit data.csv --factors 2 --resume", "--resume needs --checkpoint")]
    [InlineData("fit data.csv --factors 2 --rotation target", "--target")]
    [InlineData("select data.csv --factors 5..2", "rising range")]
    [InlineData("score data.json data.csv", "data.json")]
    [InlineData("simulate --people 10 --items 5", "--factors")]
    [InlineData("fitt data.csv", "'fitt'")]
    public void Gets_status_2_and_one_sentence_and_leaves_nothing_behind(string line, string cause)
    {
        using Tool tool = Sample.WithData(people: 60);
        tool.Folder.Write("ragged.csv", "id,a,b,c\n1,0,1,1\n2,1,0,0\n3,0,1,1,0,1\n4,1,1,0\n");

        tool.Run(line + " --out out").Failed(2, cause);

        Assert.Equal(2, Directory.GetFileSystemEntries(tool.Folder.Root).Length);
    }
}
