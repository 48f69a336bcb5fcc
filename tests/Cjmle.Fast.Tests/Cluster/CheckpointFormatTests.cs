using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

/// <summary>
/// The fixture is a released file: it is never written again, and every later version must resume it.
/// </summary>
public sealed class CheckpointFormatTests
{
    private const string Name = "rank0-0.checkpoint";
    private const int SavedRound = 20;

    private static readonly string Fixture = Path.Combine(
        Repository.Root, "tests", "Cjmle.Fast.Tests", "Cluster", "Fixtures", Name);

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
    public void A_version_1_checkpoint_resumes_where_it_stopped()
    {
        using var folder = new TemporaryFolder();
        File.Copy(Fixture, folder[Name]);
        List<FitProgress> reports = [];
        FitResult fit = ItemFactorAnalysis.Fit(
            Responses, Options with { CheckpointDirectory = folder.Root, Resume = true }, new Listener(reports.Add));

        Assert.DoesNotContain(reports, report => report.Phase == FitPhase.Optimize);
        Assert.Equal(SavedRound, reports.First(report => report.Phase == FitPhase.Refine).Step);
        byte[] file = File.ReadAllBytes(Fixture);
        Assert.Equal(
            Enumerable.Range(0, (int)BitConverter.ToInt64(file, 72))
                .Select(sweep => BitConverter.ToDouble(file, 80 + 8 * sweep)),
            fit.Trace);
        AssertClose(-408.17, fit.LogLikelihood, 0.01);
    }

    [Fact]
    public void A_later_version_is_refused_by_name()
    {
        using var folder = new TemporaryFolder();
        byte[] file = File.ReadAllBytes(Fixture);
        file[8] = 2;
        File.WriteAllBytes(folder[Name], file);
        AssertRefused(
            "newer version", () => Responses.Fit(Options with { CheckpointDirectory = folder.Root, Resume = true }));
    }
}
