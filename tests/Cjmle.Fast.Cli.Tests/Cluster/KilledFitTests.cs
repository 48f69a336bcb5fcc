namespace Cjmle.Fast.Cli.Tests;

public sealed class KilledFitTests
{
    /// <summary>At tolerance 0 this fit sweeps for far longer than it takes to kill it.</summary>
    private const string Fit = "fit data.csv --factors 6 --tolerance 0 --no-report --no-diagnostics --quiet";

    /// <summary>
    /// A null kind is the single process. An interrupted run returns 130; a killed one has whatever status its launcher
    /// gives it.
    /// </summary>
    [Theory]
    [InlineData(null, "KILL", 0)]
    [InlineData(Mpi.Mpich, "KILL", 1)]
    [InlineData(Mpi.Mpich, "TERM", 1)]
    [InlineData(Mpi.OpenMpi, "KILL", 0)]
    public void A_killed_fit_leaves_no_result_and_resumes_to_the_unbroken_one(string? kind, string signal, int victim)
    {
        using Tool tool = Sample.WithData(people: 3000, items: 60);
        Outcome killed = tool.Shell($$"""
            {{Line("--max-sweeps 1000000 --checkpoint saved --out resumed")}} &
            until [ -e saved/rank{{victim}}-0.checkpoint ] || ! kill -0 $!; do sleep 0.01; done
            kill -{{signal}} $(cat pid{{victim}})
            wait $!
            """);
        Assert.NotEqual(0, killed.Status);
        Assert.True(signal != "TERM" || killed.Status == 130, $"Exit status {killed.Status}: {killed.Error}");
        Assert.True(!Directory.Exists(tool["resumed"]) || tool.Snapshot("resumed").Count == 0);

        long limit = 5
            + Directory.GetFiles(tool["saved"], "rank*.checkpoint")
                .Max(path => BitConverter.ToInt64(File.ReadAllBytes(path), 48));
        tool.Shell(Line($"--max-sweeps {limit} --checkpoint saved --resume --out resumed")).Succeeded();
        tool.Shell(Line($"--max-sweeps {limit} --out unbroken")).Succeeded();
        Assert.DoesNotContain("no checkpoint", File.ReadAllText(tool["resumed/summary.json"]));
        Assert.Equal(limit, Json.Load(tool["resumed/summary.json"]).Number("sweeps"));
        Assert.All(["items.csv", "scores.csv", "model.json"], name =>
            Assert.Equal(File.ReadAllText(tool[$"unbroken/{name}"]), File.ReadAllText(tool[$"resumed/{name}"])));

        string Line(string flags) => kind is null
            ? $"(echo $BASHPID > pid0; exec {Tool.InShell} {Fit} {flags})"
            : tool.Line(kind, 2, $"{Fit} {flags} --mpi", $"echo $$ > pid{Mpi.Rank}");
    }
}
