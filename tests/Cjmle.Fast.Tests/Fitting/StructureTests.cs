using Cjmle.Fast.Analysis;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class StructureTests
{
    private static readonly string[] Traits = ["verbal", "spatial", "speed"];

    [Theory]
    [InlineData(180, false, 0.02, 0.06)]
    [InlineData(30, true, 0.01, 0.04)]
    public void A_pattern_keeps_its_zeros_and_recovers_loadings_and_correlations(
        int count, bool refine, double loadingLimit, double correlationLimit)
    {
        (Matrix Intercepts, Matrix Loadings) items = PlantedItems(count, 3, 0.15);
        for (int item = 0; item < count; item += 4)
            MatrixMath.AddScaled(items.Loadings.WritableRow(item), -2, items.Loadings.Row(item));
        ResponseMatrix responses = Draw(items, PlantedScores(3000, 3, correlation: 0.4));

        // The pattern lists the items backwards.
        FitResult fit = responses.Fit(new FitOptions
        {
            Refine = refine,
            Pattern = Pattern(
                [.. responses.ItemNames.Reverse()], (row, factor) => items.Loadings[count - 1 - row, factor] != 0),
        });
        double[] found = Recovery.Loadings(fit.Model).Values;
        Assert.Equal(Traits, fit.Model.FactorNames);
        Assert.Equal(
            items.Loadings.Values.Select(loading => loading == 0),
            found.Select(loading => BitConverter.DoubleToInt64Bits(loading) == 0));
        Assert.InRange(
            items.Loadings.Values.Zip(found, (wanted, got) => (wanted - got) * (wanted - got)).Average(), 0,
            loadingLimit);
        Assert.All((double[])[
            fit.Model.FactorCorrelations[0, 1], fit.Model.FactorCorrelations[0, 2], fit.Model.FactorCorrelations[1, 2],
        ], value => AssertClose(0.4, value, 0, correlationLimit));
        AssertClose(fit.PlainLogLikelihood(responses), fit.LogLikelihood, 1e-6);
        Assert.Equal(
            found.Select(loading => loading == 0),
            ItemFactorAnalysis.Diagnose(responses, fit).LoadingErrors.Values.Select(double.IsNaN));
        AssertRefused("a pattern", () => fit.Rotate(new RotationOptions()));
    }

    [Fact]
    public void A_pattern_that_cannot_identify_a_factor_names_it()
    {
        ResponseMatrix responses = StudyOne(100, 12, 3).Responses;
        void Refused(string words, Func<int, int, bool> free, int rows = 12) =>
            AssertRefused(words, () =>
                responses.Fit(new FitOptions { Pattern = Pattern([.. responses.ItemNames.Take(rows)], free) }));
        Refused("factor 'speed': it needs at least 2", (item, factor) => factor == item % 2);
        Refused("factor 'speed': each of its items also loads on 'verbal'", (item, factor) =>
            factor == item % 2 || (factor == 2 && item % 4 == 0));
        Refused("no row for item 'item12'", (item, factor) => factor == item % 3, rows: 11);
    }

    [Theory]
    [InlineData(0.1, 0.3)]
    [InlineData(0.4, 0.0)]
    public void A_cross_validated_penalty_finds_the_zeros(double crossShare, double correlation)
    {
        (Matrix Intercepts, Matrix Loadings) items = PlantedItems(200, 5, crossShare);
        ResponseMatrix responses = Draw(items, PlantedScores(5000, 5, correlation));
        var options = new FitOptions { Factors = 5 };
        FitResult fit = responses.Fit(options with { L1 = ItemFactorAnalysis.SelectL1(responses, options, folds: 3) });

        Matrix loadings = Recovery.Loadings(fit.Model);
        (double Wanted, double Found)[] pairs =
        [
            .. Enumerable.Range(0, 5).Select(items.Loadings.Column).SelectMany(wanted =>
                wanted.Zip(Enumerable.Range(0, 5).Select(loadings.Column).MaxBy(found => Correlation(wanted, found))!)),
        ];
        Assert.InRange(pairs.Where(pair => pair.Wanted == 0).Average(pair => pair.Found == 0 ? 1 : 0), 0.95, 1);
        Assert.InRange(pairs.Where(pair => pair.Wanted != 0).Average(pair => pair.Found != 0 ? 1 : 0), 0.95, 1);
        AssertClose(fit.PlainLogLikelihood(responses), fit.LogLikelihood, 1e-6);
    }

    [Fact]
    public void The_penalty_cannot_be_escaped_by_rescaling()
    {
        ResponseMatrix responses = Draw(PlantedItems(60, 3, 0.1), PlantedScores(800, 3));
        int Zeros(FitResult fit) => Recovery.Loadings(fit.Model).Values.Count(loading => loading == 0);
        var options = new FitOptions { Factors = 3, L1 = 0.08 };
        FitResult brief = responses.Fit(options),
            converged = responses.Fit(options with { Tolerance = 0, MaxSweeps = 60 });

        Assert.InRange(Zeros(converged), Zeros(brief) - 3, 120);
        Assert.InRange(Zeros(responses.Fit(options with { L1 = 0.005 })), 1, Zeros(brief) - 20);
        Assert.Equal(Zeros(brief), Zeros(responses.Fit(options with { Refine = true })));
        Assert.All(
            converged.Trace.Zip(converged.Trace.Skip(1)), step => Assert.True(step.Second >= step.First * (1 + 1e-6)));
    }

    [Theory]
    [InlineData(1, 60, false)]
    [InlineData(3, 150, false)]
    [InlineData(2, 40, true)]
    public void Anchors_stay_put_and_carry_the_scale_to_a_second_cohort(int factors, int count, bool refine)
    {
        (Matrix Intercepts, Matrix Loadings) items = PlantedItems(count, factors, 0);
        FitResult first = Draw(items, PlantedScores(4000, factors))
            .Fit(new FitOptions { Factors = factors, Refine = refine });

        // The anchors' scale is not the one that a fit would choose, and the first anchor has drifted, so a step would
        // move it.
        var scale = new AffineMap(
            RotationCases.Table(factors, factors, (row, column) => row == column ? 1.5 : 0),
            [.. Enumerable.Repeat(-1.0, factors)]);
        ItemParameters[] rescaled = Rescaling.Items(first.Model.Items.AsSpan(), scale);
        rescaled[0] = rescaled[0].With([rescaled[0].Intercepts[0] + 0.1], rescaled[0].Loadings.AsSpan());
        FactorModel anchors = FactorModel.Create(
            rescaled[..(count / 2)], Link.Logit, ItemModel.Binary, first.Model.FactorCorrelations);
        ResponseMatrix cohort = Draw(items, PlantedScores(4000, factors, mean: 0.5, seed: 2), seed: 2);
        FitResult second = cohort.Fit(new FitOptions { Anchors = anchors, Refine = refine });

        static IEnumerable<double> Values(IEnumerable<ItemParameters> some) =>
            some.SelectMany(item => item.Intercepts.Concat(item.Loadings));
        Assert.Equal(Values(anchors.Items), Values(second.Model.Items.Take(count / 2)));

        // The likelihood comes from the rows that the fit worked on, so it shows that they too stayed put.
        AssertClose(second.PlainLogLikelihood(cohort), second.LogLikelihood, 1e-6);
        for (int factor = 0; factor < factors; factor++)
        {
            AssertClose(1.5 * 0.5 - 1, second.Scores.Column(factor).Average(), 0, 0.1);
            AssertClose(1.5 * 0.5 - 1, second.Model.PopulationMean[factor], 0, 0.1);
            AssertClose(1.5, Math.Sqrt(second.Model.PopulationCovariance[factor, factor]), refine ? 0.05 : 0.12);
        }
        Assert.InRange(
            Values(rescaled[(count / 2)..])
                .Zip(Values(second.Model.Items.Skip(count / 2)), (before, after) => Math.Abs(before - after)).Average(),
            0.001, 0.1);
    }

    [Fact]
    public void The_stop_rule_counts_only_what_is_estimated()
    {
        ResponseMatrix responses = Draw(PlantedItems(30, 3, 0), PlantedScores(200, 3));
        FitResult patterned = responses.Fit(new FitOptions
        {
            Refine = false,
            Pattern = Pattern([.. responses.ItemNames], (item, factor) => factor == item % 3),
        });
        AssertClose(4.0 / 3 * (200 * 3 + 30 * 2) / 6000, patterned.Tolerance, 1e-12);
        FitResult anchored = responses.Fit(
            new FitOptions { Refine = false, Anchors = FactorModel.Create(patterned.Model.Items.Take(12)) });
        AssertClose(4.0 / 3 * (200 * 3 + 18 * 4) / 6000, anchored.Tolerance, 1e-12);
    }

    [Fact]
    public void Without_sweeps_a_pattern_gives_the_start()
    {
        ResponseMatrix responses = Draw(PlantedItems(30, 3, 0), PlantedScores(500, 3));
        var options = new FitOptions { Factors = 3, MaxSweeps = 0, Bound = 100 };
        FitResult start = responses.Fit(options);
        FitResult patterned = responses.Fit(
            options with { Pattern = Pattern([.. responses.ItemNames], (item, factor) => factor == item % 3) });

        // Turning centred scores leaves the intercepts alone; a single sweep would move them.
        Assert.All(start.Model.Items.Zip(patterned.Model.Items), pair =>
            AssertClose(pair.First.Intercepts[0], pair.Second.Intercepts[0], 0, 1e-4));
    }

    [Fact]
    public void The_parameter_map_gives_each_constraint_its_role()
    {
        ResponseMatrix responses = StudyOne(100, 12, 3)
            .Responses.Changed((_, item, value) => item == 11 ? null : value);
        var options = new FitOptions
        {
            Anchors = FactorModel.Create(
                Enumerable.Range(0, 3)
                    .Select(item => new ItemParameters($"item{item + 1}", [0], Matrix.Identity(3).Row(item))),
                factorNames: Traits),
            Pattern = Pattern([.. responses.ItemNames], (item, factor) => factor == item % 3),
            L1 = 0.1,
        };
        using var pool = WorkerPool.Rent(1);
        ParameterMap map = FitRun.Problem(FitRun.Prepare(responses, options, pool), options).Parameters,
            tied = map.WithTiedLoadings();

        Assert.Equal([3, 4, 5, 6, 7, 8, 9, 10], map.Moving);
        Assert.Equal(
            [ParameterRole.Fixed, ParameterRole.Penalised, ParameterRole.Fixed, ParameterRole.Free],
            Enumerable.Range(0, 4).Select(parameter => map[4, parameter]));
        Assert.Equal((ParameterRole.Fixed, ParameterRole.Tied), (map[0, 0], tied[4, 1]));

        // Tied slopes are the anchors', so only the intercepts are left.
        Assert.Equal((16, 8), (map.Estimated, tied.Estimated));
    }

    [Fact]
    public void Anchors_that_cannot_fix_the_scale_are_refused()
    {
        ResponseMatrix responses = StudyOne(100, 12, 2).Responses;
        FitOptions With(params string[] names) => new()
        {
            Anchors = FactorModel.Create(
                [.. names.Select(name => new ItemParameters(name, [0], [1, 0.5]))], Link.Logit, ItemModel.Binary),
        };
        AssertRefused("has the name of an item in the anchor model", () => responses.Fit(With("other")));
        AssertRefused("do not measure all 2 factors", () => responses.Fit(With("item1", "item2", "item3")));
        AssertRefused("anchors have K = 2", () => responses.Fit(With("item1") with { Factors = 3 }));
        AssertRefused("logit link", () => responses.Fit(With("item1") with { Link = Link.Probit }));
    }

    private static LoadingPattern Pattern(string[] names, Func<int, int, bool> isFree)
    {
        bool[,] free = new bool[names.Length, Traits.Length];
        for (int at = 0; at < free.Length; at++)
            free[at / Traits.Length, at % Traits.Length] = isFree(at / Traits.Length, at % Traits.Length);
        return new LoadingPattern(names, Traits, free);
    }
}
