using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

/// <summary>The estimator over several ranks, against the same estimator on one.</summary>
public sealed class SharedFitTests : IDisposable
{
    private const int People = 900, Items = 48;

    /// <summary>
    /// The first third is sparse and the rest well filled, so ranks choose different layouts. Only the last people
    /// answer the last item.
    /// </summary>
    private static readonly ResponseMatrix Binary = Thinned(
        Draw(PlantedItems(Items, 2, 0), PlantedScores(People, 2, 0.3)));

    private static readonly ResponseMatrix Ratings = Thinned(Simulator.Simulate(
        new SimulationOptions { People = People, Items = Items, Factors = 2, ItemModel = ItemModel.Graded }).Responses);
    private static readonly int[] Halves = [0, 450, People], Uneven = [0, 0, 290, 301, People], Whole = [0, People];
    private static readonly FitOptions Plain = new() { Factors = 2, Threads = 1 };

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("plain")]
    [InlineData("joint")]
    [InlineData("joint pattern")]
    [InlineData("one factor")]
    [InlineData("four factors")]
    [InlineData("graded")]
    [InlineData("partial credit, refined")]
    [InlineData("pattern")]
    [InlineData("anchors")]
    [InlineData("l1")]
    [InlineData("floor")]
    [InlineData("estimated floors")]
    [InlineData("rasch")]
    [InlineData("uncorrelated")]
    [InlineData("chained booklets")]
    public void Ranks_give_the_fit_of_one_process(string kind)
    {
        (ResponseMatrix responses, FitOptions options) = Case(kind);
        FitResult alone = responses.Fit(options);
        foreach (int[] cuts in (int[][])[Whole, Halves, Uneven])
        {
            FitResult[] fits = OnRanks(responses, cuts, options, Samples.Fit);
            Assert.All(fits, fit => Assert.Equal(ItemNumbers(fits[0]), ItemNumbers(fit)));
            Assert.Equal(
                (alone.People, alone.Responses, alone.Sweeps), (fits[0].People, fits[0].Responses, fits[0].Sweeps));
            Assert.Equal(
                alone.Warnings.Select(warning => warning.ToString()),
                fits[0].Warnings.Select(warning => warning.ToString()));

            // With floors a posterior need not be concave, so the search for its mode magnifies rounding.
            double slack = options.EstimatesLowerAsymptotes ? 10 : 1;
            AssertClose(alone.LogLikelihood, fits[0].LogLikelihood, 1e-6 * slack);
            AssertNear(ItemNumbers(alone), ItemNumbers(fits[0]), 1e-3 * slack);
            AssertNear(alone.Scores.Values, fits.SelectMany(fit => fit.Scores.Values), 1e-2 * slack);
        }
    }

    [Fact]
    public void Ranks_give_the_diagnostics_of_one_process()
    {
        FitDiagnostics alone = ItemFactorAnalysis.Diagnose(Binary, Binary.Fit(Plain));
        FitDiagnostics[] shared = OnRanks(
            Binary, Uneven, Plain, (share, options) => ItemFactorAnalysis.Diagnose(share, share.Fit(options)));
        AssertNear(
            [.. alone.LoadingErrors.Values, .. alone.ItemInfit, .. alone.Reliability],
            [.. shared[0].LoadingErrors.Values, .. shared[0].ItemInfit, .. shared[0].Reliability], 1e-3);
        AssertNear(alone.PersonInfit, shared.SelectMany(rank => rank.PersonInfit), 1e-3);
        Assert.NotEmpty(alone.ResidualPairs);
        Assert.Equal(
            alone.ResidualPairs.Select(pair => pair with { Correlation = 0 }),
            shared[0].ResidualPairs.Select(pair => pair with { Correlation = 0 }));
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.97)]
    public void Ranks_give_the_fit_statistics_of_one_process(double observed)
    {
        static double[] Statistics(ResponseMatrix responses, FitOptions options)
        {
            FitResult fit = responses.Fit(options);
            FitDiagnostics found = ItemFactorAnalysis.Diagnose(responses, fit);
            return
            [
                found.Overall.M2.Statistic, found.Overall.Cfi, 100 * found.Overall.Srmsr, found.ItemSX2[3].Statistic,
                100 * found.ItemRmsd[3], Convert.ToUInt16(fit.DataPrint[..4], 16),
                Convert.ToUInt16(fit.DataPrint[^4..], 16),
            ];
        }

        ResponseMatrix responses = StudyOne(People, 14, 2, observed).Responses;
        double[] alone = Statistics(responses, Plain);
        Assert.All(OnRanks(responses, Uneven, Plain, Statistics), rank => AssertAll(alone, rank, 0.05));
    }

    [Fact]
    public void Ranks_make_the_choices_of_one_process()
    {
        static double[] Choose(ResponseMatrix responses, FitOptions options)
        {
            SelectionResult selection = ItemFactorAnalysis.Select(
                responses, new SelectionOptions { MinFactors = 1, MaxFactors = 3, Folds = 2, Fit = options });
            return
            [
                selection.Best, 1e3 * ItemFactorAnalysis.SelectL1(responses, options, 2),
                .. selection.Candidates.SelectMany(candidate => candidate.FoldErrors),
            ];
        }

        double[] alone = Choose(Binary, Plain);
        Assert.All(OnRanks(Binary, Uneven, Plain, Choose), rank => AssertNear(alone, rank, 1e-5));
    }

    [Fact]
    public void Ranks_one_save_apart_resume_to_the_unbroken_result()
    {
        FitOptions options = Plain with { Tolerance = 0, MaxSweeps = 8, Refine = true },
            saving = options with { CheckpointDirectory = folder.Root };
        OnRanks(Binary, Uneven, saving, (share, own) => Record.Exception(() => ItemFactorAnalysis.Fit(
            share, own,
            new Listener(report =>
                _ = report is { Phase: FitPhase.Optimize, Step: 5 } ? throw new TimeoutException() : 0))));
        File.Delete(folder["rank2-1.checkpoint"]);

        FitResult[] resumed = OnRanks(Binary, Uneven, saving with { Resume = true }, Samples.Fit);
        Assert.False(resumed[0].Warns("no-checkpoint"));
        Assert.Equal(
            OnRanks(Binary, Uneven, options, Samples.Fit).SelectMany(Samples.Numbers),
            resumed.SelectMany(Samples.Numbers));
    }

    [Fact]
    public void A_checkpoint_that_does_not_suit_one_rank_is_refused_by_all()
    {
        FitOptions saving = Plain with { CheckpointDirectory = folder.Root };
        OnRanks(Binary, Halves, saving, Samples.Fit);
        AssertAllRefuse("another number of ranks", Binary, Uneven);
        AssertAllRefuse(
            "different data", Binary.Changed((person, item, value) => (person, item) == (800, 7) ? 1 - value : value),
            Halves);
        Array.ForEach(Directory.GetFiles(folder.Root, "rank1-*"), File.Delete);
        AssertAllRefuse("lacks the latest files", Binary, Halves);
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);

        void AssertAllRefuse(string words, ResponseMatrix responses, int[] cuts) =>
            Assert.All(
                OnRanks(responses, cuts, saving with { Resume = true }, (share, options) =>
                    Assert.Throws<InvalidInputException>(() => share.Fit(options))),
                refusal => Assert.Contains(words, refusal.Message));
    }

    private static (ResponseMatrix, FitOptions) Case(string kind) => kind switch
    {
        "joint" => (Binary, Plain with { Refine = false }),
        "joint pattern" => (Binary, Plain with { Refine = false, Pattern = Alternating(Binary.ItemNames, 2) }),
        "one factor" => (Binary, Plain with { Factors = 1, Refine = true }),
        "four factors" => (Binary, Plain with { Factors = 4, Pattern = Alternating(Binary.ItemNames, 4) }),
        "graded" => (Ratings, Plain with { ItemModel = ItemModel.Graded }),
        "partial credit, refined" => (Ratings, Plain with { ItemModel = ItemModel.PartialCredit, Refine = true }),
        "pattern" => (Binary, Plain with { Pattern = Alternating(Binary.ItemNames, 2) }),
        "anchors" => (Binary,
            Plain with { Anchors = Table(People, Items / 2, (person, item) => Binary[person, item]).Fit(Plain).Model }),
        "estimated floors" =>
            (Binary, Plain with { EstimatesLowerAsymptotes = true, Pattern = Alternating(Binary.ItemNames, 2) }),
        "rasch" => (Binary, Plain with { Rasch = true, Pattern = Alternating(Binary.ItemNames, 2) }),
        "uncorrelated" => (Binary, Plain with { Uncorrelated = true, Pattern = Alternating(Binary.ItemNames, 2) }),
        "l1" => (Binary, Plain with { L1 = 0.02 }),
        "floor" => (Binary, Plain with { Link = Link.Probit, LowerAsymptotes = [0.1] }),
        "chained booklets" => (StudyOne(People, Items, 2)
            .Responses.Changed((person, item, value) => item / 8 - person / 225 is 0 or 1 or 2 ? value : null), Plain),
        _ => (Binary, Plain),
    };

    private static ResponseMatrix Thinned(ResponseMatrix responses) =>
        Table(People, Items, (person, item) =>
            person == 5 || (person < 300 && new SeededRandom(person, item).NextUniform() > 0.35)
                || (item == Items - 1 && person < 500)
                ? null
                : responses[person, item]);

    private static T[] OnRanks<T>(
        ResponseMatrix responses, int[] cuts, FitOptions options, Func<ResponseMatrix, FitOptions, T> work) =>
        ThreadRanks.Run(cuts.Length - 1, ranks => work(
            Table(cuts[ranks.Rank + 1] - cuts[ranks.Rank], responses.Items, (person, item) =>
                responses[cuts[ranks.Rank] + person, item]),
            options with { Ranks = ranks }));

    private static double[] ItemNumbers(FitResult fit) =>
        [.. fit.Model.Items.SelectMany(item => item.Intercepts.Concat(item.Loadings))];

    private static void AssertNear(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance)
    {
        Assert.Equal(expected.Select(double.IsNaN), actual.Select(double.IsNaN));
        Assert.InRange(expected.Zip(actual, (first, second) => Math.Abs(first - second)).Max(), 0, tolerance);
    }
}
