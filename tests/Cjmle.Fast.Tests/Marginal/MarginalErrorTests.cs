using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class MarginalErrorTests
{
    [Theory]
    [InlineData("logit", 1)]
    [InlineData("probit graded", 1)]
    [InlineData("cloglog", 1)]
    [InlineData("logit asymptotes", 1)]
    [InlineData("logit partial-credit", 1)]
    [InlineData("logit", 2)]
    public void Errors_are_those_of_the_plain_hessian(string model, int factors)
    {
        FitOptions options = Variants.Options(model, factors) with { ItemPrior = ItemPrior.None };
        ResponseMatrix responses = MarginalFitTests.Moderate(options, 2000, 2 + 2 * factors, 0.4);
        FitResult fit = responses.Fit(options with { Pattern = Alternating(responses.ItemNames, factors) });
        var surface = new PlainSurface(fit.Model, responses, factors == 1 ? 61 : 21, correlated: factors > 1);
        AssertAll(surface.StandardErrors(), surface.ErrorsIn(ItemFactorAnalysis.Diagnose(responses, fit)), 0, 0.03);
    }

    [Theory]
    [InlineData(12, 1500, 1.0, 120)]
    [InlineData(340, 5000, 0.1, 30)]
    public void Errors_through_each_rotation_are_the_spread_over_data_sets(
        int count, int people, double observed, int sets)
    {
        Matrix intercepts = RotationCases.Table(count, 1, (item, _) => 0.4 * (item % 5) - 0.8);
        Matrix loadings = RotationCases.Table(count, 2, (item, factor) =>
            factor == item % 2 ? 1.8 - 0.5 * factor : item % 6 == 0 ? 0.5 : 0);
        RotationOptions[] rotations =
        [
            new(), new() { Method = RotationMethod.Oblimin }, new() { Method = RotationMethod.Promax },
            new() { Method = RotationMethod.Varimax }, new() { Method = RotationMethod.Target, Target = loadings },
        ];
        ResponseMatrix Responses(int seed)
        {
            var random = new SeededRandom(seed, 9);
            Matrix scores = RotationCases.Table(people, 2, (_, _) => random.NextNormal())
                .Times(new Matrix(2, 2, [1, 0.4, 0, Math.Sqrt(0.84)]));
            return Simulator.Draw(
                intercepts, loadings, scores,
                new SimulationOptions
                {
                    People = people,
                    Items = count,
                    Factors = 2,
                    Observed = observed,
                    Seed =
                    seed
                });
        }
        FitResult[] fits =
        [
            .. Enumerable.Range(1, sets)
                .Select(seed => Responses(seed).Fit(Marginal(2) with { ItemPrior = ItemPrior.None })),
        ];
        Assert.All(rotations, rotation =>
        {
            FitResult[] turned = Array.ConvertAll(fits, fit => fit.Rotate(rotation));
            FitDiagnostics stated = ItemFactorAnalysis.Diagnose(Responses(1), turned[0]);
            Assert.Equal(count > 300 ? ErrorBasis.ItemBlocks : ErrorBasis.FullInformation, stated.Errors.Basis);
            double Spread(Func<FactorModel, double> of) =>
                SelectionCandidate.Deviation([.. turned.Select(fit => of(fit.Model))]);

            // Main and cross loadings apart, since a rotation's share of the error differs between them.
            foreach (int kind in (int[])[0, 1])
            {
                AssertClose(1, Enumerable.Range(0, count).Average(item =>
                    Spread(model => model.Items[item].Loadings[(item + kind) % 2])
                    / stated.LoadingErrors[item, (item + kind) % 2]), 0.1);
            }
            if (rotation.Method == RotationMethod.Varimax)
            {
                Assert.True(double.IsNaN(stated.CorrelationErrors[0, 1]));
            }
            else
            {
                AssertClose(Spread(model => model.FactorCorrelations[0, 1]), stated.CorrelationErrors[0, 1],
                    2.5 / Math.Sqrt(sets));
            }
        });
    }
}
