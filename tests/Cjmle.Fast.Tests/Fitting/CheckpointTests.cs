using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public sealed class CheckpointTests : IDisposable
{
    private static readonly ResponseMatrix Responses = StudyOne(300, 40, 2, 0.7).Responses;
    private readonly TemporaryFolder folder = new();

    private FitOptions Options => new() { Factors = 2, CheckpointDirectory = folder["saved"] };

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(null, false)]
    [InlineData(0.02, false)]
    [InlineData(null, true)]
    public void A_fit_interrupted_again_and_again_gives_the_unbroken_result(double? penalty, bool isSpecial)
    {
        FitOptions options = Options with { Refine = true, L1 = penalty, Resume = true };
        if (isSpecial)
        {
            options = options with
            {
                Pattern = Alternating(Responses.ItemNames, 2),
                Uncorrelated = true,
                EstimatesLowerAsymptotes = true,
            };
        }

        FitResult? resumed = null;
        int attempts = 0;
        for (; resumed is null && attempts < 100; attempts++)
        {
            // Each attempt gets through one or two saves.
            int reports = 0;
            var crash = new Listener(report =>
                _ = report.Phase is FitPhase.Optimize or FitPhase.Refine && ++reports > (isSpecial ? 4 : 2)
                ? throw new TimeoutException()
                : 0);
            Assert.True(Record.Exception(() => resumed = ItemFactorAnalysis.Fit(
                Responses, options with { Threads = 1 + attempts % 2 }, crash)) is null or TimeoutException);
        }
        Assert.InRange(attempts, 5, 99);
        Assert.NotNull(resumed);
        FitResult unbroken = Responses.Fit(options with { CheckpointDirectory = null, Resume = false });
        Assert.Equal(unbroken.Numbers(), resumed.Numbers());
        Assert.Equal(unbroken.Trace, resumed.Trace);
    }

    [Fact]
    public void Other_data_or_options_are_refused_and_the_checkpoint_survives()
    {
        FitResult fit = Responses.Fit(Options);
        FitOptions resume = Options with { Resume = true };
        AssertRefused("different data", () =>
            Responses.Changed((person, item, value) => (person, item) == (7, 7) ? 1 - (value ?? 0) : value)
                .Fit(resume));
        Assert.All((FitOptions[])[
            resume with { Factors = 3 }, resume with { Tolerance = 0.5 }, resume with { Seed = 2 },
            resume with { Link = Link.Probit }, resume with { Refine = false }, resume with { MaxSweeps = 1 },
            resume with { ItemPrior = ItemPrior.None },
        ], other => AssertRefused("different options", () => Responses.Fit(other)));
        FitResult again = Responses.Fit(resume);
        Assert.Equal(fit.Numbers(), again.Numbers());
        Assert.False(again.Warns("no-checkpoint"));
    }

    [Fact]
    public void A_damaged_checkpoint_is_refused()
    {
        Assert.True(Responses.Fit(Options with { MaxSweeps = 1, Resume = true }).Warns("no-checkpoint"));
        string path = Directory.GetFiles(folder["saved"]).Single();
        byte[] whole = File.ReadAllBytes(path);
        foreach (byte[] damaged in
            (byte[][])[[], whole[..50], whole[..^1], [.. whole[..500], (byte)~whole[500], .. whole[501..]]])
        {
            File.WriteAllBytes(path, damaged);
            AssertRefused("damaged", () => Responses.Fit(Options with { Resume = true }));
        }
    }

    [Fact]
    public void An_unusable_folder_is_found_before_the_fit() =>
        AssertRefused("cannot be read or written", () =>
            Responses.Fit(Options with { CheckpointDirectory = folder.Write("file", "") }));

    [Fact]
    public void What_the_joint_default_of_the_first_release_saved_starts_todays_default()
    {
        Responses.Fit(Options with { Estimator = Estimator.Joint });
        FitResult resumed = Responses.Fit(Options with { Resume = true });
        Assert.False(resumed.Warns("no-checkpoint"));
        Assert.Equal(Responses.Fit(Marginal(2)).Numbers(), resumed.Numbers());
    }
}
