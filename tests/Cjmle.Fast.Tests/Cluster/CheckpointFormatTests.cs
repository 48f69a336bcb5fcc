using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

/// <summary>
/// The fixtures are released files: they are never written again, and every later version must resume them.
/// </summary>
public sealed class CheckpointFormatTests
{
    private const string Name = "rank0-0.checkpoint";
    private const int SavedRound = 4;

    private static readonly string Fixtures =
        Path.Combine(Repository.Root, "tests", "Cjmle.Fast.Tests", "Cluster", "Fixtures");

    private static readonly string Fixture = Path.Combine(Fixtures, Name);

    /// <summary>Three-point ratings of two traits, by integer arithmetic alone.</summary>
    private static readonly ResponseMatrix Responses = Table(60, 12, (person, item) => (person + item) % 7 == 0
        ? null
        : ((item % 2 == 0 ? person % 6 : person / 10)
            + (person * 31 + item * 17 + 5) * (person + item * item + 3) % 101
                % 7) / 4);

    /// <summary>A penalty and refinement, so that the file has every section.</summary>
    private static readonly FitOptions Options = new()
    {
        Factors = 2,
        ItemModel = ItemModel.Graded,
        L1 = 0.02,
        Refine = true,
        MaxSweeps = 3,
        Tolerance = 0,
    };

    [Fact]
    public void A_version_1_checkpoint_from_mid_refinement_starts_the_marginal_fit()
    {
        (FitResult fit, List<FitProgress> reports) = Resume(Fixture);
        Assert.DoesNotContain(reports, report => report.Phase == FitPhase.Optimize);
        byte[] file = File.ReadAllBytes(Fixture);
        Assert.Equal(
            Enumerable.Range(0, (int)BitConverter.ToInt64(file, 72))
                .Select(sweep => BitConverter.ToDouble(file, 80 + 8 * sweep)),
            fit.Trace);

        Assert.Equal(StopReason.Tolerance, fit.StopReason);
        AssertClose(new PlainGrid(fit.Model, 61).LogLikelihood(Responses), fit.Marginal!.LogLikelihood, 0, 0.05);
        Assert.InRange(fit.Marginal.LogLikelihood, Responses.Fit(Options).Marginal!.LogLikelihood - 1, 0);
    }

    [Fact]
    public void A_version_2_checkpoint_resumes_where_it_stopped()
    {
        (FitResult fit, List<FitProgress> reports) = Resume(Path.Combine(Fixtures, "marginal.checkpoint"));
        Assert.Equal(SavedRound, reports.First(report => report.Phase != FitPhase.Start).Step);
        AssertClose(Responses.Fit(Options).Marginal!.LogLikelihood, fit.Marginal!.LogLikelihood, 0, 0.05);
    }

    [Fact]
    public void A_later_version_is_refused_by_name()
    {
        using var folder = new TemporaryFolder();
        byte[] file = File.ReadAllBytes(Fixture);
        file[8] = 3;
        File.WriteAllBytes(folder[Name], file);
        AssertRefused(
            "newer version", () => Responses.Fit(Options with { CheckpointDirectory = folder.Root, Resume = true }));
    }

    private static (FitResult Fit, List<FitProgress> Reports) Resume(string saved)
    {
        using var folder = new TemporaryFolder();
        long generation = BitConverter.ToInt64(File.ReadAllBytes(saved), 48);
        File.Copy(saved, folder[$"rank0-{generation % 2}.checkpoint"]);
        List<FitProgress> reports = [];
        FitOptions options = Options with { CheckpointDirectory = folder.Root, Resume = true };
        return (ItemFactorAnalysis.Fit(Responses, options, new Listener(reports.Add)), reports);
    }
}
