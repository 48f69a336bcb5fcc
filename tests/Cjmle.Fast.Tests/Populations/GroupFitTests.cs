using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using Cjmle.Fast.Studies;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class GroupFitTests
{
    private static readonly PopulationSample Three = new(1500, 12) { Means = [0, -0.5, 0.9], LastDeviation = 1.3 };

    [Theory]
    [InlineData("logit", 1, true)]
    [InlineData("probit graded", 1, false)]
    [InlineData("cloglog", 1, false)]
    [InlineData("logit asymptotes", 1, false)]
    [InlineData("logit partial-credit", 1, false)]
    [InlineData("logit", 2, false)]
    public void The_fit_is_the_plain_maximum_with_the_plain_errors(string model, int factors, bool hasCovariates)
    {
        FitOptions options = Variants.Options(model, factors) with { ItemPrior = ItemPrior.None };
        ResponseMatrix responses = new PopulationSample(3000, 2 + 2 * factors)
        {
            Factors = factors,
            Means = [0, 0.6],
            LastDeviation = 1.2,
            HasCovariates = hasCovariates,
            Responses = new()
            {
                Link = options.Link,
                ItemModel = options.ItemModel,
                LowerAsymptote = options.LowerAsymptotes?[0] ?? 0,
            },
        }.Draw(2).Responses;
        FitResult fit = responses.Fit(options with { Pattern = Alternating(responses.ItemNames, factors) });
        int points = factors == 1 ? 61 : 21;
        var surface = new PlainSurface(fit.Model, responses, points, correlated: factors > 1);
        Assert.Equal(surface.Count, fit.Marginal!.Parameters);
        AssertClose(
            PlainGrid.LogLikelihood(fit.Model, fit.Model.Populations, responses, 61), fit.Marginal.LogLikelihood, 0,
            0.05);
        Assert.InRange(surface.Gains().Max(), 0, 0.01);
        AssertAll(surface.StandardErrors(), surface.ErrorsIn(ItemFactorAnalysis.Diagnose(responses, fit)), 0, 0.04);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Groups_and_covariates_follow_the_rotation(int factors)
    {
        PopulationSample design = Three with { People = 9000, Items = 10 * factors, Factors = factors };
        ResponseMatrix responses = (design with { HasCovariates = true }).Draw(3).Responses;
        FitResult fit = responses.Fit(new FitOptions { Factors = factors });
        FitDiagnostics errors = ItemFactorAnalysis.Diagnose(responses, fit);
        int first = fit.Model.Items[0].Loadings.Index().MaxBy(loading => loading.Item).Index;
        Assert.Equal(["age", "home=town"], fit.Model.RegressionTerms);
        for (int factor = 0; factor < factors; factor++)
        {
            AssertAll(design.Means, fit.Model.Groups.Select(group => group.Mean[factor]), 0.1);
            AssertAll([1, 1, 1.69], fit.Model.Groups.Select(group => group.Covariance[factor, factor]), 0, 0.15);
            AssertClose(
                factor == first ? PopulationSample.TownEffect : 0, fit.Model.RegressionCoefficients[1, factor], 0, 0.1);
            Assert.InRange(errors.RegressionErrors[1, factor], 0.015, 0.05);
            Assert.InRange(errors.GroupMeanErrors[2, factor], 0.02, 0.07);
        }
    }

    [Fact]
    public void Another_reference_only_changes_the_scale()
    {
        ResponseMatrix responses = Three.Draw(4).Responses;
        FitResult first = responses.Fit(Marginal(1)), last = responses.Fit(Marginal(1) with { ReferenceGroup = "g3" });
        (double mean, double variance) = (first.Model.Groups[2].Mean[0], first.Model.Groups[2].Covariance[0, 0]);
        AssertAll(
            first.Model.Groups.Select(group => (group.Mean[0] - mean) / Math.Sqrt(variance)),
            last.Model.Groups.Select(group => group.Mean[0]), 0.002);
        AssertClose(first.Marginal!.LogLikelihood, last.Marginal!.LogLikelihood, 0, 0.01);
    }

    [Fact]
    public void Anchors_keep_their_scale_for_every_group()
    {
        FactorModel bank = new PopulationSample(20_000, 12).Draw(5).Responses.Fit(Marginal(1)).Model;
        ResponseMatrix cohort = new PopulationSample(8000, 16) { Means = [1, -0.5] }.Draw(5).Responses;
        FitResult fit = cohort.Fit(new FitOptions { Factors = 1, Anchors = bank });
        AssertAll([1, -0.5], fit.Model.Groups.Select(group => group.Mean[0]), 0.08);
        Assert.Equal(bank.Items[3].Loadings[0], fit.Model.Items[3].Loadings[0]);
        Assert.All(
            ItemFactorAnalysis.Diagnose(cohort, fit).GroupMeanErrors.Values,
            error => Assert.InRange(error, 1 / Math.Sqrt(4000), 0.025));
    }

    [Fact]
    public void Grades_need_groups_and_say_so()
    {
        var design = RealisticDesign.Named("grades");
        ResponseMatrix responses = design.Simulate(101).Responses;
        FitResult[] fits =
            [.. Enumerable.Range(101, 5).Select(seed => design.Simulate(seed).Responses.Fit(Marginal(1)))];
        // One data set gives it to about 4%.
        AssertClose(1, fits.Average(fit => DesignRecovery.Growth(design, fit)), 0.05);
        Assert.All(fits, fit => Assert.Empty(fit.Warnings));
        Assert.True(responses.With(null).Fit(new FitOptions { Factors = 1 }).Warns("chained-design"));
    }

    [Theory]
    [InlineData("pisa12-us-math.csv")]
    [InlineData("timss07-binary.csv")]
    public void Booklets_given_at_random_are_not_taken_for_grades(string file) =>
        Assert.False(Shared(file).Fit(Marginal(1)).Warns("chained-design"));

    [Fact]
    public void Selection_sees_one_factor_under_the_groups()
    {
        SelectionResult selection = ItemFactorAnalysis.Select(
            (Three with { HasCovariates = true }).Draw(6).Responses, new() { MaxFactors = 2 });
        Assert.Equal((Estimator.Marginal, 1, 1), (selection.Estimator, selection.Best, selection.BestByBic));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void Threads_ranks_and_a_resumed_fit_give_the_same(int factors)
    {
        using var folder = new TemporaryFolder();
        ResponseMatrix responses =
            (Three with { Factors = factors, Items = 6 * factors, HasCovariates = true }).DrawByAbility(7);
        var options = new FitOptions { Factors = factors, Pattern = Alternating(responses.ItemNames, factors) };
        static double[] Numbers(ResponseMatrix data, FitOptions own)
        {
            FitResult fit = data.Fit(own);
            return
            [
                .. fit.Model.Groups.SelectMany(group => group.Mean), .. fit.Model.RegressionCoefficients.Values,
                .. ItemFactorAnalysis.Diagnose(data, fit).RegressionErrors.Values,
                .. ItemFactorAnalysis.Dif(data, fit).Items.Select(item => item.P / 20),
            ];
        }

        double[] alone = Numbers(responses, options with { Threads = 1 });
        Assert.Equal(alone, Numbers(responses, options with { Threads = 3 }));

        FitOptions saving = options with { CheckpointDirectory = folder.Root, Resume = true };
        Assert.Throws<TimeoutException>(() => ItemFactorAnalysis.Fit(responses, saving, new Listener(
            report => _ = report is { Phase: FitPhase.Refine, Step: 2 } ? throw new TimeoutException() : 0)));
        AssertRefused("different", () => responses.With(responses.PersonData! with { Groups = null }).Fit(saving));
        Assert.Equal(alone, Numbers(responses, saving));

        // The first rank has nobody of the last group.
        IEnumerable<int> rows = Enumerable.Range(0, responses.People);
        int[][] shares = [[.. rows.Take(2)], [.. rows.Skip(2).Take(300)], [.. rows.Skip(302)]];
        Assert.All(
            ThreadRanks.Run(3, ranks =>
                Numbers(RowRewriter.Pick(responses, shares[ranks.Rank]), options with { Ranks = ranks, Threads = 1 })),
            shared => AssertAll(alone, shared, 0.002));
    }

    [Fact]
    public void What_cannot_be_fitted_is_named()
    {
        ResponseMatrix responses = (Three with { People = 300 }).Draw(8).Responses;
        T[] Each<T>(Func<int, T> value) => [.. Enumerable.Range(0, 300).Select(value)];
        void Refuses(string words, PersonData people, FitOptions? options = null) =>
            AssertRefused(words, () => responses.With(people).Fit(options ?? new FitOptions { Factors = 1 }));
        PersonData groups = responses.PersonData!;
        var age = Covariate.Numeric("age", Each(row => row % 7.0));

        Refuses("'18' has no group", new() { Groups = Each(row => row == 17 ? "" : "a") });
        Refuses("Group 'b' has 3 people", new() { Groups = Each(row => row < 3 ? "b" : "a") });
        Refuses("2 groups for 300", new() { Groups = ["a", "b"] });
        Refuses("'g4' is not among", groups, Marginal(1) with { ReferenceGroup = "g4" });
        Refuses("marginal estimator", groups, Joint(1));
        Refuses("'year' is constant", new() { Covariates = [age, Covariate.Numeric("year", Each(_ => 2026.1))] });
        Refuses("'born'", new() { Covariates = [age, Covariate.Numeric("born", Each(row => 2026 - row % 7.0))] });
        Refuses("'level'", groups with { Covariates = [Covariate.Numeric("level", Each(row => row % 3.0))] });
        Refuses(
            "'6' has no value of covariate 'x'",
            new() { Covariates = [Covariate.Numeric("x", Each(row => row == 5 ? double.NaN : row))] });
        Refuses("'10' has the weight -1", new() { Weights = Each(row => row == 9 ? -1.0 : 1) });
        Refuses("'10' has the count -1", new() { Counts = Each(row => row == 9 ? -1 : 1) });
        AssertRefused("Group 'g3' shares no item", () => responses
            .Changed((person, item, value) => person % 3 == 2 == item < 4 ? value : null).With(groups)
            .Fit(Marginal(1)));
    }

    [Fact]
    public void A_group_that_got_everything_right_stays_finite()
    {
        ResponseMatrix drawn = Three.Draw(9).Responses;
        FitResult fit = drawn.Changed((person, _, value) => person < 20 ? 1 : value)
            .With(new() { Groups = [.. Enumerable.Range(0, drawn.People).Select(row => row < 20 ? "top" : "rest")] })
            .Fit(Marginal(1));
        Assert.InRange(fit.Model.Groups[1].Mean[0], 3, 20);
        Assert.All(fit.Numbers(), number => Assert.True(double.IsFinite(number)));
    }

    [Fact]
    public void Bfi_gives_the_groups_regression_and_biased_items_of_mirt()
    {
        ResponseMatrix all = Shared("bfi.csv");
        ResponseMatrix responses = Table(all.People, 5, (person, item) => all[person, 15 + item]);
        string[][] people =
            [.. File.ReadLines(Repository.SharedData("bfi-people.csv")).Skip(1).Select(line => line.Split(','))];
        string[] genders = Array.ConvertAll(people, cells => cells[1]);
        var options = new FitOptions { Factors = 1, ItemModel = ItemModel.Graded };

        ResponseMatrix grouped = responses.With(new() { Groups = genders });
        FitResult fit = grouped.Fit(options with { ReferenceGroup = "male" });
        AssertClose(-21_703.672, fit.Marginal!.LogLikelihood, 0, 0.05);
        AssertAll([0.261, 1.089], [fit.Model.Groups[0].Mean[0], fit.Model.Groups[0].Covariance[0, 0]], 0.01);
        int[] ranked = [.. ItemFactorAnalysis.Dif(grouped, fit).Items.Index().OrderBy(one => one.Item.P)
            .Select(one => one.Index + 1)];
        Assert.Equal((5, 2), (ranked[0], ranked[^1]));

        fit = responses.With(new()
        {
            Covariates =
            [
                Covariate.Numeric("age", Array.ConvertAll(people, cells => Covariate.Parse(cells[2]))),
                Covariate.Categorical("gender", genders),
            ],
        }).Fit(options);
        AssertClose(-21_681.836, fit.Marginal!.LogLikelihood, 0, 0.05);
        AssertAll([-0.0124, -0.271], fit.Model.RegressionCoefficients.Values, 0, 0.01);
        Assert.Equal(32, fit.Marginal.Parameters);
    }
}
