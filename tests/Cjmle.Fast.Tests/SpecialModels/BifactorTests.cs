using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Studies;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class BifactorTests
{
    private static readonly RotationOptions Rotation = new() { Method = RotationMethod.Bifactor };

    [Fact]
    public void Sat12_reaches_mirts_likelihood()
    {
        ResponseMatrix responses = Shared("sat12.csv"), cells = Shared("sat12-bifactor.csv");
        FitResult fit = responses.Fit(
            new FitOptions { Pattern = Pattern(responses, 4, (item, factor) => cells[item, factor] == 1) });
        Assert.InRange(fit.Marginal!.LogLikelihood, -9_435.052 - 0.5, -9_435.052 + 0.5);
        Assert.Equal(96, fit.Marginal.Parameters);
    }

    [Theory]
    [InlineData("avx512", ItemModel.Binary, Link.Logit)]
    [InlineData("avx2", ItemModel.Graded, Link.Probit)]
    [InlineData("portable", ItemModel.PartialCredit, Link.Logit)]
    public void The_fit_is_the_maximum_of_the_plain_likelihood(string kernel, ItemModel model, Link link)
    {
        // The last item has no specific factor, and the general one does not come first.
        ResponseMatrix responses =
            ModelSamples.Bifactor(400, 2, 4, new() { ItemModel = model, Link = link, Observed = 0.9 }).Responses;
        FitResult fit = responses.Fit(new FitOptions
        {
            Pattern = Pattern(responses, 3, (item, factor) => factor == 1 || (item < 7 && factor == 2 * (item / 4))),
            ItemModel = model,
            Link = link,
            ItemPrior = ItemPrior.None,
            Kernels = Variants.Kernel(kernel),
        });
        Assert.Equal(Matrix.Identity(3).Values, fit.Model.FactorCorrelations.Values);
        Assert.Equal(1, fit.Bifactor!.GeneralFactor);
        AssertClose(new PlainGrid(fit.Model, 31).LogLikelihood(responses), fit.Marginal!.LogLikelihood, 0, 0.05);
        Assert.All(new PlainSurface(fit.Model, responses, 19).Gains().Take(12), gain => Assert.InRange(gain, 0, 0.01));
    }

    [Fact]
    public void Groups_and_covariates_keep_the_factors_uncorrelated()
    {
        (ResponseMatrix plain, LoadingPattern pattern, _) = ModelSamples.Bifactor(1000, 2, 5, new() { Observed = 0.7 });

        // Groups that go with the total differ in their means. Were one item to decide them, it could run away.
        bool IsHigh(int person) => Enumerable.Range(0, 10).Sum(item => plain[person, item] ?? 0) > person % 4;
        ResponseMatrix responses = plain.With(new PersonData
        {
            Groups = [.. Enumerable.Range(0, 1000).Select(person => person % 3 == 0 && IsHigh(person) ? "b" : "a")],
            Covariates = [Covariate.Numeric("x", [.. Enumerable.Range(0, 1000).Select(person => person % 2 + 0.0)])],
        });
        FitResult fit = responses.Fit(new FitOptions { Pattern = pattern, ItemPrior = ItemPrior.None });
        Assert.Equal(3, fit.Model.Groups[1].Covariance.Values.Count(value => value != 0));
        Assert.Equal((30 + 6 + 3, StopReason.Tolerance), (fit.Marginal!.Parameters, fit.StopReason));
        AssertClose(PlainGrid.LogLikelihood(fit.Model, fit.Model.Populations, responses, 25),
            fit.Marginal.LogLikelihood, 0, 0.05);
        Assert.All(new PlainSurface(fit.Model, responses, 15).Gains().Skip(30).Take(2), gain =>
            Assert.InRange(gain, 0, 0.01));
    }

    [Fact]
    public void Twelve_specific_factors_are_recovered_with_their_errors_and_indices()
    {
        (ResponseMatrix responses, LoadingPattern pattern, Matrix truth) =
            ModelSamples.Bifactor(3000, 12, 6, new() { Seed = 7 });
        FitResult fit = responses.Fit(new FitOptions { Pattern = pattern });
        Assert.Empty(fit.Warnings);
        double[] misses =
        [
            .. fit.Model.Items.SelectMany(item => item.Loadings).Zip(
                truth.Values, ItemFactorAnalysis.Diagnose(responses, fit).LoadingErrors.Values)
                .Where(cell => cell.Second != 0).Select(cell => (cell.First - cell.Second) / cell.Third),
        ];
        Assert.InRange(SelectionCandidate.Deviation(misses), 0.8, 1.25);
        double[][] rows =
        [
            .. truth.Values.Chunk(13).Select(row => Array.ConvertAll(
                row, slope => Math.Abs(slope) / Math.Sqrt(row.Sum(own => own * own) + Math.PI * Math.PI / 3))),
        ];
        double[] sums = [.. Enumerable.Range(0, 13).Select(factor => Math.Pow(rows.Sum(row => row[factor]), 2))];
        double common = rows.Sum(row => row.Sum(loading => loading * loading)), total = sums.Sum() + 72 - common;
        AssertAll(
            [sums[0] / total, sums.Sum() / total, rows.Sum(row => row[0] * row[0]) / common],
            [fit.Bifactor!.OmegaHierarchical, fit.Bifactor.OmegaTotal, fit.Bifactor.ExplainedCommonVariance], 0.02);
    }

    [Fact]
    public void The_rotation_finds_the_structure_without_a_pattern()
    {
        (ResponseMatrix responses, _, Matrix truth) =
            ModelSamples.Bifactor(8000, 3, 8, new() { ItemModel = ItemModel.Graded });
        FitResult fit =
            responses.Fit(new FitOptions { Factors = 4, ItemModel = ItemModel.Graded, Rotation = Rotation });
        Matrix found = Rescaling.Loadings(fit.Model.Items.AsSpan(), 4);
        AssertAll(truth.Column(0), found.Column(0), 0.3);
        Assert.All(Enumerable.Range(1, 3), factor => Assert.Contains(
            Enumerable.Range(1, 3), own => Correlation(truth.Column(factor), found.Column(own)) > 0.97));
        Assert.Equal(Matrix.Identity(4).Values, fit.Model.FactorCorrelations.Values);
        Assert.Equal(0, fit.Bifactor!.GeneralFactor);
        using var stream = new MemoryStream();
        fit.Model.Save(stream);
        stream.Position = 0;
        Assert.Equal(RotationMethod.Bifactor, FactorModel.Load(stream).Rotation);
        AssertRefused("K is 2", () =>
            responses.Fit(new FitOptions { Factors = 2, ItemModel = ItemModel.Graded, Rotation = Rotation }));
    }

    [Fact]
    public void A_cohort_is_placed_on_a_bifactor_scale_and_its_biased_item_found()
    {
        (ResponseMatrix responses, LoadingPattern pattern, _) = ModelSamples.Bifactor(4000, 3, 8, new());
        var options = new FitOptions { Pattern = pattern };
        FitResult again = responses.Fit(options with { Anchors = responses.Fit(options).Model });
        Assert.Equal((StopReason.Tolerance, 8), (again.StopReason, again.Marginal!.Parameters));
        AssertAll(Matrix.Identity(4).Values, again.Model.PopulationCovariance.Values, 0.01);

        ResponseMatrix biased = responses.Changed((person, item, cell) => item == 5 && person % 10 == 0 ? 0 : cell)
            .With(new PersonData { Groups = [.. Enumerable.Range(0, 4000).Select(person => $"{person % 2}")] });
        DifResult found = ItemFactorAnalysis.Dif(biased, biased.Fit(options));
        Assert.Equal("item6", Assert.Single(found.Items, item => item.Flagged).Name);
        Assert.Empty(found.Warnings);
    }

    [Fact]
    public void Any_pattern_can_be_uncorrelated()
    {
        // Items with two specific factors rule out the grid.
        ResponseMatrix responses = ModelSamples.Bifactor(1500, 2, 5, new()).Responses;
        var options = new FitOptions
        {
            Pattern =
                Pattern(responses, 3, (item, factor) => factor == 0 ? item < 9 : factor == 1 ? item < 6 : item >= 5),
            ItemPrior = ItemPrior.None,
        };
        AssertRefused("It can with the uncorrelated setting", () => responses.Fit(options));
        FitResult fit = responses.Fit(options with { Uncorrelated = true });
        Assert.Equal(Matrix.Identity(3).Values, fit.Model.FactorCorrelations.Values);
        Assert.Null(fit.Bifactor);
        Assert.All(new PlainSurface(fit.Model, responses, 17).Gains(), gain => Assert.InRange(gain, 0, 0.03));
        AssertRefused(
            "marginal estimator is needed", () => responses.Fit(options with { Uncorrelated = true, Refine = false }));
        AssertRefused("varimax", () => responses.Fit(new FitOptions { Factors = 2, Uncorrelated = true }));
    }

    [Fact]
    public void The_default_puts_the_items_of_bfi_on_their_own_scales()
    {
        Matrix loadings =
            Shared("bfi.csv").Fit(new FitOptions { Factors = 5, ItemModel = ItemModel.Graded }).StandardizedLoadings;
        (int Factor, int Count)[] scales =
        [
            .. loadings.Values.Chunk(5).Select(row => row.Index().MaxBy(cell => Math.Abs(cell.Item)).Index).Chunk(5)
                .Select(scale => scale.CountBy(factor => factor).MaxBy(pair => pair.Value)).Select(pair =>
                    (pair.Key, pair.Value)),
        ];
        Assert.Equal(5, scales.DistinctBy(scale => scale.Factor).Count());
        Assert.InRange(scales.Sum(scale => scale.Count), 23, 25);
    }

    private static LoadingPattern Pattern(ResponseMatrix responses, int factors, Func<int, int, bool> isFree)
    {
        bool[,] free = new bool[responses.Items, factors];
        for (int at = 0; at < free.Length; at++)
            free[at / factors, at % factors] = isFree(at / factors, at % factors);
        return new LoadingPattern(responses.ItemNames, new NumberedNames("F", factors), free);
    }
}
