using System.Runtime.Intrinsics.X86;
using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class KernelTests
{
    public static MatrixTheoryData<string, string> Everything => new(Variants.Kernels, Variants.Models);

    public static MatrixTheoryData<string, int> EveryWidth => new(Variants.Kernels, [1, 2, 3, 4, 7, 10, 17, 64]);

    [Theory]
    [MemberData(nameof(Everything))]
    public void Every_model_agrees_with_double_precision_and_finite_differences(string kernel, string model) =>
        Compare(Variants.Kernel(kernel), new KernelCase(model, 83, 37, 3, 0.7), everything: true);

    [Theory]
    [MemberData(nameof(EveryWidth))]
    public void Every_number_of_factors_and_ragged_tail_agrees(string kernel, int factors)
    {
        foreach ((int people, int items) in
            ((int, int)[])[(1, 1), (5, 131), (19, factors < 5 ? 503 : 9), (factors < 10 ? 2113 : 70, 5)])
        {
            Compare(Variants.Kernel(kernel), new KernelCase("logit", people, items, factors, 0.8), everything: false);
        }
    }

    [Theory]
    [MemberData(nameof(Everything))]
    public void Predictors_out_to_the_squared_bound_stay_finite_and_right(string kernel, string model)
    {
        var extreme = new KernelCase(model, 40, 21, 10, 1, extreme: true);
        Assert.Contains(extreme.Responses.Observed(), cell =>
            ItemFamily.Predictor(extreme.Items[cell.Item], extreme.Scores.Row(cell.Person)) == -250);
        if (!model.StartsWith("cloglog", StringComparison.Ordinal))
        {
            Compare(Variants.Kernel(kernel), extreme, everything: false);
            return;
        }

        // exp(250) is beyond float32, so this link is only required to stay finite and to rank such a fit as hopeless.
        using var pool = WorkerPool.Rent(1);
        var pass = new ItemPass(
            new Layout(extreme.Responses, 4, pool), extreme.ItemRows.Shape, Variants.Kernel(kernel), pool,
            RankGroup.Alone);
        Assert.InRange(pass.LogLikelihood(extreme.ItemRows, extreme.PersonRows), -1e30, -1e17);
        pass.Run(extreme.ItemRows, extreme.PersonRows, Detail.Gradient, pass.AllItems);
        Assert.All(pass.AllItems, item => Assert.All(pass[item].ToArray(), sum => Assert.True(double.IsFinite(sum))));
    }

    [Theory]
    [MemberData(nameof(Everything))]
    public void Value_and_derivative_keep_their_digits_across_forty_logits(string kernel, string model)
    {
        // One person with a score of 1 answers items whose loadings run from −40 to 40, so each item's sums are one
        // response's terms.
        FitOptions options = Variants.Options(model, 1);
        double[] intercepts = options.ItemModel == ItemModel.Binary ? [0] : [0, -1.25];
        ItemParameters[] items =
        [
            .. Enumerable.Range(0, 641).Select(at => new ItemParameters($"{at}", intercepts, [at / 8.0 - 40])
            {
                LowerAsymptote = options.LowerAsymptotes is null ? 0 : 0.25,
            }),
        ];
        FactorModel truth = FactorModel.Create(items, options.Link, options.ItemModel);
        var rows = ItemRows.Of(truth);
        var person = new PersonRows(1, 1);
        person[0][0] = 1;
        using var pool = WorkerPool.Rent(1);
        for (int category = 0; category <= intercepts.Length; category++)
        {
            var pass = new ItemPass(
                new Layout(Table(1, items.Length, (_, _) => category), 2, pool), rows.Shape, Variants.Kernel(kernel),
                pool, RankGroup.Alone);
            pass.Run(rows, person, Detail.Gradient, pass.AllItems);
            for (int item = 0; item < items.Length; item++)
            {
                ResponseTerms expected = truth.Family.Evaluate(items[item], items[item].Loadings[0], category);
                double floor = model.Contains(' ') ? 1e-6 : 1e-33;
                AssertClose(expected.LogProbability, pass[item][0], 2e-5, floor);
                AssertClose(expected.Slope, pass[item][1], 2e-5, floor);
            }
        }
    }

    [Fact]
    public void The_logit_kernel_agrees_with_the_formula_itself()
    {
        var sample = new KernelCase("logit", 50, 30, 2, 0.9);
        double expected = sample.Responses.Observed().Sum(cell =>
        {
            ItemParameters item = sample.Items[cell.Item];
            double one = 1 / (1
                + Math.Exp(-item.Intercepts[0] - item.Loadings[0] * sample.Scores[cell.Person, 0]
                    - item.Loadings[1] * sample.Scores[cell.Person, 1]));
            return Math.Log(cell.Value == 1 ? one : 1 - one);
        });
        using var pool = WorkerPool.Rent(1);
        Assert.All(KernelSet.Supported, kernels => AssertClose(
            expected,
            new ItemPass(new Layout(sample.Responses, 1, pool), sample.ItemRows.Shape, kernels, pool, RankGroup.Alone)
                .LogLikelihood(sample.ItemRows, sample.PersonRows),
            2e-7));
    }

    [Fact]
    public void The_registry_follows_the_processor_and_refuses_a_misspelling()
    {
        Assert.Equal(
            Variants.Kernels.Where(name =>
                name switch { "avx512" => Avx512F.IsSupported, "avx2" => Avx2.IsSupported, _ => true }),
            KernelSet.Supported.Select(set => set.Name));
        AssertRefused("'avx-512'", () => KernelSet.Choose("avx-512"));
    }

    private static void Compare(KernelSet kernels, KernelCase sample, bool everything)
    {
        using var pool = WorkerPool.Rent(2);
        foreach (bool packed in (bool[])[true, false])
        {
            var layout = new Layout(sample.Responses, sample.ItemRows.Shape.Thresholds, pool, packed);
            CompareItems(
                new ItemPass(layout, sample.ItemRows.Shape, kernels, pool, RankGroup.Alone), sample, everything);
            ComparePeople(new PersonPass(layout, sample.ItemRows.Shape, kernels, pool), sample, everything);
        }
    }

    private static void CompareItems(ItemPass pass, KernelCase sample, bool everything)
    {
        int factors = sample.Scores.Columns, width = sample.ItemRows.Shape.Parameters;
        pass.Run(sample.ItemRows, sample.PersonRows, Detail.Information, pass.AllItems);
        foreach (int item in pass.AllItems)
        {
            (int Person, int Item, int Value)[] cells = [.. sample.Of(item: item)];
            AssertSum(cells.Select(cell => sample.Terms(cell).LogProbability), pass[item][0]);
            for (int factor = 0; factor < factors; factor++)
            {
                AssertSum(
                    cells.Select(cell => sample.Terms(cell).Slope * sample.Scores[cell.Person, factor]),
                    pass[item][1 + factor]);
            }

            int parameters = everything ? factors + sample.Items[item].Intercepts.Length : 0;
            double[][] slopes =
            [
                .. Enumerable.Range(0, parameters)
                    .Select(parameter => cells.Select(cell => sample.ItemSlope(cell, parameter)).ToArray()),
            ];
            double Column(int person, int at) => at < factors ? sample.Scores[person, at] : 1;
            for (int row = 0; row < parameters; row++)
            {
                AssertSum(slopes[row], pass[item][1 + row]);
                for (int column = 0; column <= row; column++)
                {
                    AssertSum(
                        sample.ItemRows.Shape.IsOrdinal
                            ? slopes[row].Zip(slopes[column], (first, second) => first * second)
                            : cells.Select(cell => sample.Terms(cell).Information * Column(cell.Person, row)
                                * Column(cell.Person, column)),
                        pass[item][1 + width + PassSums.Triangle(row) + column]);
                }
            }
        }
        AssertSum(
            sample.Responses.Observed().Select(cell => sample.Terms(cell).LogProbability),
            pass.LogLikelihood(sample.ItemRows, sample.PersonRows));
    }

    private static void ComparePeople(PersonPass pass, KernelCase sample, bool everything)
    {
        int people = sample.Scores.Rows, factors = sample.Scores.Columns;
        PersonRows gradients = new(people, factors), residuals = new(people, PersonChecks.FitColumns);
        var variances = new Matrix(people, factors);
        var task = new PersonTask(PersonAction.Gradient, sample.ItemRows, sample.PersonRows) { Output = gradients };
        pass.Run(task);
        AssertSum(
            sample.Responses.Observed().Select(cell => sample.Terms(cell).LogProbability),
            pass.Run(task with { Action = PersonAction.Measure }));
        if (everything)
        {
            pass.Run(task with
            {
                Action = PersonAction.Check,
                Checks = new PersonChecks(variances, null, residuals, null),
                Prior = NormalPrior.Of(Population.Centred(Matrix.Identity(factors))),
            });
        }
        for (int person = 0; person < people; person++)
        {
            (int Person, int Item, int Value)[] cells = [.. sample.Of(person)];
            for (int factor = 0; factor < factors; factor++)
            {
                AssertSum(
                    cells.Select(cell => sample.Terms(cell).Slope * sample.Items[cell.Item].Loadings[factor]),
                    gradients[person][factor]);
            }
            if (!everything)
                continue;
            AssertSum(cells.Select(cell => Math.Pow(sample.Moments(cell).Residual, 2)), residuals[person][0]);
            AssertSum(cells.Select(cell => sample.Moments(cell).Variance), residuals[person][1]);
            double[] standardised =
            [
                .. cells.Select(sample.Moments)
                    .Select(cell => cell.Residual * cell.Residual / Math.Max(cell.Variance, 1e-12)),
            ];
            AssertClose(standardised.Sum(), residuals[person][2], 1e-3);
            if (cells.Length > 0)
                AssertClose(sample.Misfit(person), residuals[person][PersonChecks.Misfit], 5e-3, 5e-3);
            Matrix covariance = RotationCases.Table(factors, factors, (row, column) => (row == column ? 1 : 0)
                + cells.Sum(cell => sample.Terms(cell).Information * sample.Items[cell.Item].Loadings[row]
                    * sample.Items[cell.Item].Loadings[column])).Inverse()!;
            for (int factor = 0; factor < factors; factor++)
                AssertClose(covariance[factor, factor], variances[person, factor], 2e-3);
        }
    }

    /// <summary>Rounding grows with the size of the terms, not of their sum.</summary>
    private static void AssertSum(IEnumerable<double> terms, double actual)
    {
        double[] all = [.. terms];
        AssertClose(all.Sum(), actual, 0, 1e-5 * (all.Sum(Math.Abs) + Math.Min(all.Length, 1)));
    }
}
