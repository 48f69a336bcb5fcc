using Cjmle.Fast.Analysis;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.Studies;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class FitStatisticsTests
{
    private static readonly FitOptions OneFactor = new() { Factors = 1 };

    [Theory]
    [InlineData("lsat7.csv", 11.938, 5, 0.0373, 0.0320, 0.968, 0.937)]
    [InlineData("sat12.csv", 683.98, 464, 0.0281, 0.0452, 0.953, 0.950)]
    public void Overall_fit_is_mirts(
        string file, double m2, int degrees, double rmsea, double srmsr, double cfi, double tli)
    {
        OverallFit found = Diagnosed(Shared(file), OneFactor).Overall;
        Assert.Equal(degrees, found.M2.DegreesOfFreedom);
        AssertAll([m2, rmsea, srmsr, cfi, tli], [found.M2.Statistic, found.Rmsea, found.Srmsr, found.Cfi, found.Tli], 0,
            0.01);
    }

    [Fact]
    public void Item_fit_is_mirts()
    {
        ChiSquareTest[] tests = [.. Diagnosed(Shared("lsat7.csv"), OneFactor).ItemSX2];
        AssertAll([4.751, 14.453, 1.273, 5.236, 0.941], tests.Select(test => test.Statistic), 0, 0.02);
        Assert.All(tests, test => Assert.Equal(2, test.DegreesOfFreedom));
    }

    [Theory]
    [InlineData(11.938, 5)]
    [InlineData(700, 464)]
    public void The_limits_of_the_noncentrality_have_their_tails(double statistic, int degrees)
    {
        var random = new SeededRandom(1);
        foreach (double tail in (double[])[0.05, 0.95])
        {
            double shift = Math.Sqrt(ChiSquare.Noncentrality(statistic, degrees, tail));
            double share = Enumerable.Range(0, 10_000).Count(_ =>
                Enumerable.Range(
                    0, degrees).Sum(at => Math.Pow(random.NextNormal() + (at == 0 ? shift : 0), 2)) > statistic) / 1e4;
            AssertClose(tail, share, 0, 0.008);
        }
    }

    [Theory]
    [InlineData(ItemModel.Binary, 1, 0.6, 1)]
    [InlineData(ItemModel.Graded, 1, 1.0, 2)]
    [InlineData(ItemModel.PartialCredit, 2, 0.8, 1)]
    public void M2_is_chi_square_under_the_model(ItemModel model, int factors, double observed, int groups)
    {
        var sample = new PopulationSample(1200, 8)
        {
            Factors = factors,
            Means = groups == 1 ? [0] : [0, 0.7],
            Responses = new() { ItemModel = model, Observed = observed },
        };
        OverallFit[] found =
        [
            .. Enumerable.Range(1001, 100).Select(seed =>
                Diagnosed(sample.Draw(seed).Responses, new() { Factors = factors, ItemModel = model }).Overall),
        ];
        int steps = model == ItemModel.Binary ? 1 : 2;
        int degrees = groups * (8 * steps + 28) - (8 * (steps + factors) - (factors - 1) + 2 * (groups - 1));
        Assert.All(found, own => Assert.Equal(degrees, own.M2.DegreesOfFreedom));
        AssertClose(degrees, found.Average(own => own.M2.Statistic), 0, 3 * Math.Sqrt(2 * degrees / 100.0));
        AssertClose(
            Math.Sqrt(2 * degrees), SelectionCandidate.Deviation([.. found.Select(own => own.M2.Statistic)]), 0.25);
    }

    [Fact]
    public void A_joint_fit_is_not_rejected_for_its_inflated_slopes()
    {
        ResponseMatrix responses = new PopulationSample(1000, 40).Draw(1).Responses;
        Assert.Equal(Diagnosed(responses, Marginal(1)).Overall.M2.Statistic,
            Diagnosed(responses, Joint(1)).Overall.M2.Statistic, 0.01);
    }

    [Fact]
    public void A_missing_factor_is_seen()
    {
        ResponseMatrix responses = new PopulationSample(2000, 16) { Factors = 2 }.Draw(1).Responses;
        (OverallFit wrong, OverallFit right) =
            (Diagnosed(responses, OneFactor).Overall, Diagnosed(responses, new() { Factors = 2 }).Overall);
        Assert.True(wrong is { M2.P: < 1e-9, RmseaLow: > 0.05, Srmsr: > 0.06, Cfi: < 0.9, Tli: < 0.9 });
        Assert.True(right is { RmseaHigh: < 0.025, Srmsr: < 0.025, Cfi: > 0.99 });
    }

    [Fact]
    public void Srmsr_is_the_plain_one_with_weights_and_gaps()
    {
        var sample =
            new PopulationSample(3000, 6) { Responses = new() { ItemModel = ItemModel.Graded, Observed = 0.8 } };
        ResponseMatrix responses = sample.DrawByAbility(1);
        FitResult fit = responses.Fit(OneFactor with { ItemModel = ItemModel.Graded });
        double squares = 0, total = 0;
        foreach ((int one, int other) in from one in Enumerable.Range(0, 6)
                                         from other in Enumerable.Range(
            0, one)
                                         select (one, other))
        {
            (double X, double Y, double Weight)[] seen =
            [
                .. from person in Enumerable.Range(0, responses.People)
                   where responses[person, one] + responses[person, other] is not null
                   select ((double)responses[person, one]!, (double)responses[person, other]!,
                       responses.PersonData!.Weights![person]),
            ];
            double Chance(int item, double score, int category) =>
                PlainItem.Probability(
                    fit.Model, fit.Model.Items[item], fit.Model.Items[item].Loadings[0] * score, category);
            (double X, double Y, double Weight)[] due =
            [
                .. from score in Enumerable.Range(-60, 121).Select(at => at / 10.0)
                   from cell in Enumerable.Range(0, 9)
                   select ((double)(cell / 3), (double)(cell % 3),
                       Math.Exp(-score * score / 2) * Chance(one, score, cell / 3) * Chance(other, score, cell % 3)),
            ];
            squares += seen.Sum(cell => cell.Weight) * Math.Pow(
                WeightedCorrelation(seen) - WeightedCorrelation(due), 2);
            total += seen.Sum(cell => cell.Weight);
        }

        OverallFit found = ItemFactorAnalysis.Diagnose(responses, fit).Overall;
        AssertClose(Math.Sqrt(squares / total), found.Srmsr, 1e-3);
        Assert.Contains("weights", found.Omission);
    }

    [Fact]
    public void Slow_tests_wait_to_be_asked_for_and_large_data_get_srmsr()
    {
        ResponseMatrix medium = StudyOne(1500, 80, 1).Responses;
        FitResult fit = medium.Fit(Marginal(1));
        Assert.Contains("half a second", ItemFactorAnalysis.Diagnose(medium, fit).Overall.Omission);
        Assert.Equal(80 * 81 / 2 - 160, ItemFactorAnalysis.DiagnoseInFull(medium, fit).Overall.M2.DegreesOfFreedom);
        OverallFit large = Diagnosed(StudyOne(2500, 700, 2).Responses, new() { Factors = 2 }).Overall;
        Assert.Equal(("700 items are past its limit", 200), (large.Omission, large.SrmsrItems));
        Assert.InRange(large.Srmsr, 0.005, 0.02);
    }

    [Theory]
    [InlineData(2000, 20, 1.0)]
    [InlineData(10_000, 200, 0.1)]
    public void An_item_whose_curve_turns_back_comes_first(int people, int items, double observed)
    {
        FitDiagnostics found = Diagnosed(
            ModelSamples.Binary(
                people, items, 5,
                (item, score) => ModelSamples.Logistic(
                    item == 3 ? 1.5 - 1.2 * Math.Pow(score - 0.5, 2) : 1.5 * score + 0.5 * (item % 5) - 1),
                observed),
            OneFactor);
        Assert.Equal(found.ItemRmsd.Max(), found.ItemRmsd[3]);
        Assert.Equal(3, Assert.Single(found.Curves.BeyondChance.Index(), item => item.Item > 0.05).Index);
        Assert.Equal(observed == 1, found.ItemSX2[3].P == found.ItemSX2.Min(test => test.P));
    }

    [Fact]
    public void On_an_adaptive_test_the_curves_hold_and_the_pairs_are_left_alone()
    {
        FitDiagnostics found = Diagnosed(RealisticDesign.Named("adaptive").Simulate(3).Responses, OneFactor);
        Assert.True(found.Overall is { Srmsr: double.NaN, Omission: not null });
        Assert.InRange(found.Curves.BeyondChance.Count(gap => gap > 0.05), 0, found.ItemRmsd.Length / 50);
    }

    [Fact]
    public void Forms_pitched_at_groups_need_the_groups()
    {
        ResponseMatrix responses = RealisticDesign.Named("grades").Simulate(1).Responses;
        Assert.InRange(Diagnosed(responses, OneFactor).Overall.Srmsr, 0.01, 0.025);
        Assert.Contains("depends on their level", Diagnosed(responses.With(null), OneFactor).Overall.Omission);
    }

    [Fact]
    public void Information_and_difficulties_follow_from_the_parameters()
    {
        ResponseMatrix responses = StudyOne(800, 10, 1).Responses;
        FitResult fit = responses.Fit(OneFactor);
        AssertClose(
            fit.Model.Items.Sum(item =>
                ModelSamples.Logistic(item.Loadings[0] * (0.7 - item.Difficulties[0])) is var chance
                ? Math.Pow(item.Loadings[0], 2) * chance * (1 - chance)
                : 0),
            ItemFactorAnalysis.Diagnose(responses, fit).Information.Along(0, [0.7])[0], 1e-9);
    }

    private static FitDiagnostics Diagnosed(ResponseMatrix responses, FitOptions options) =>
        ItemFactorAnalysis.Diagnose(responses, responses.Fit(options));

    private static double WeightedCorrelation((double X, double Y, double Weight)[] cells)
    {
        double Mean(Func<double, double, double> of) =>
            cells.Sum(cell => cell.Weight * of(cell.X, cell.Y)) / cells.Sum(cell => cell.Weight);
        (double one, double other) = (Mean((x, _) => x), Mean((_, y) => y));
        return Mean((x, y) => (x - one) * (y - other))
            / Math.Sqrt(Mean((x, _) => Math.Pow(x - one, 2)) * Mean((_, y) => Math.Pow(y - other, 2)));
    }
}
