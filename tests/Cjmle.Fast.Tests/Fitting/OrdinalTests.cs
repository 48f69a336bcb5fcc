using Cjmle.Fast.Analysis;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class OrdinalTests
{
    [Theory]
    [InlineData(ItemModel.Graded)]
    [InlineData(ItemModel.PartialCredit)]
    public void Two_categories_give_the_binary_fit(ItemModel model)
    {
        ResponseMatrix binary = StudyOne(500, 40, 2).Responses;
        FitResult expected = binary.Fit(2);
        FitOptions options = expected.Options with { ItemModel = model };
        Assert.Equal(expected.Numbers(), binary.Fit(options).Numbers());
        Assert.Equal(expected.Numbers(), binary.Changed((_, _, value) => value + 1).Fit(options).Numbers());

        // An unanswered anchor with three categories makes the same data take the ordinal kernels.
        using var pool = WorkerPool.Rent(1);
        ResponseMatrix widened = Table(500, 41, (person, item) => item < 40 ? binary[person, item] : null);
        FactorModel anchor = FactorModel.Create([new ItemParameters("item41", [1, -1], [1, 1])], Link.Logit, model);
        FitData data = FitRun.Prepare(widened, options with { Anchors = anchor }, pool);
        Assert.True(data.Shape(2).IsOrdinal);
        Estimate ordinal = CrossValidation.FitAll(data, [options], Estimator.Joint).Single();

        // Those take an item's curvature from a secant, so their steps are a little different.
        AssertClose(expected.LogLikelihood, ordinal.LogLikelihood, 2e-5);
    }

    [Fact]
    public void Gaps_and_offsets_in_the_values_change_only_the_reported_categories()
    {
        FitOptions options = Variants.Options("logit graded", 2);
        ResponseMatrix responses = Variants.Simulate(options, 600, 20).Responses;
        FitResult plain = responses.Fit(options),
            gapped = responses.Changed((_, item, value) => item == 3 && value > 1 ? value + 3 : value + 1).Fit(options);

        Assert.Equal(plain.Numbers(), gapped.Numbers());
        Assert.Equal([1, 2, 5, 6, 7], gapped.Model.Items[3].Categories);
        Assert.False(plain.Warns("unused-categories"));
        Assert.Contains(gapped.Warnings, warning =>
            warning.Code == "unused-categories" && warning.Message.Contains("'item4' has 1, 2, 5, 6, 7"));
    }

    [Theory]
    [InlineData(ItemModel.Graded, 11)]
    [InlineData(ItemModel.Graded, 21)]
    [InlineData(ItemModel.PartialCredit, 7)]
    public void Long_scales_mixed_with_binary_items_are_recovered(ItemModel model, int categories)
    {
        Matrix loadings = PlantedItems(60, 2, 0.2).Loadings;
        Matrix intercepts = RotationCases.Table(60, categories - 1, (item, step) =>
            item % 3 == 0 ? (step == 0 ? 0.5 : double.NaN) : 3 - 6.0 * step / (categories - 2));
        ResponseMatrix responses = Simulator.Draw(
            intercepts, loadings, PlantedScores(2500, 2),
            new SimulationOptions { People = 2500, Items = 60, Factors = 2, ItemModel = model });
        FitResult fit = responses.Fit(new FitOptions { Factors = 2, ItemModel = model, Rotation = Unrotated });

        Assert.InRange(Recovery.LoadingError(loadings, Recovery.Loadings(fit.Model)), 0, 0.02);
        Assert.Equal([1, categories - 1], fit.Model.Items.Take(2).Select(item => item.Intercepts.Length));
        AssertClose(fit.PlainLogLikelihood(responses), fit.LogLikelihood, 1e-6);
    }
}
