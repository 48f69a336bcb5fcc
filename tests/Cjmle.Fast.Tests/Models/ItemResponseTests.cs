using Cjmle.Fast.Models;

namespace Cjmle.Fast.Tests;

public class ItemResponseTests
{
    [Theory]
    [MemberData(nameof(SampleModels.Kinds), MemberType = typeof(SampleModels))]
    public void Terms_match_the_plain_formulas(string kind)
    {
        FactorModel model = SampleModels.Make(kind, 8, 1);
        foreach ((ItemParameters item, double predictor, int category) in Cases(model, [-2.9, -1, 0, 0.3, 1.2]))
        {
            ResponseTerms terms = model.Family.Evaluate(item, predictor, category);
            (double slope, double curvature) = PlainItem.Derivatives(model, item, predictor, category);
            double expected = PlainItem.ExpectedInformation(model, item, predictor);
            Assert.Equal(Math.Log(PlainItem.Probability(model, item, predictor, category)), terms.LogProbability, 1e-9);
            Assert.Equal(slope, terms.Slope, 1e-5);
            Assert.Equal(model.ItemModel == ItemModel.Graded ? curvature : expected, terms.Information, 1e-4);
            Assert.Equal(curvature, model.Family.Observed(item, predictor, category).Information, 1e-4);
            Assert.Equal(expected, model.Family.ExpectedInformation(item, predictor), 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(SampleModels.Kinds), MemberType = typeof(SampleModels))]
    public void Far_tails_stay_finite_and_slopes_are_the_derivatives_there(string kind)
    {
        FactorModel model = SampleModels.Make(kind, 8, 1);
        foreach ((ItemParameters item, double predictor, int category) in Cases(
            model, [-1000, -60, -12, 5, 12, 60, 1000]))
        {
            ResponseTerms terms = model.Family.Evaluate(item, predictor, category);
            double difference = (model.Family.Evaluate(item, predictor + 1e-5, category).LogProbability
                - model.Family.Evaluate(item, predictor - 1e-5, category).LogProbability) / 2e-5;
            Assert.InRange(terms.LogProbability, double.MinValue, 0);
            Assert.InRange(terms.Information, 0, double.MaxValue);
            Assert.Equal(
                difference, terms.Slope, 1e-4 * Math.Abs(difference) + 1e-10 * Math.Abs(terms.LogProbability) + 1e-300);
        }
    }

    [Theory]
    [InlineData(1, 0.15865525393145707)]
    [InlineData(2.4, 0.008197535924596131)]
    [InlineData(3, 0.0013498980316300957)]
    [InlineData(10, 7.619853024160593e-24)]
    [InlineData(30, 4.906713927148764e-198)]
    public void The_normal_tail_keeps_twelve_digits(double x, double tail)
    {
        Assert.Equal(1, Math.Exp(LinkPoint.At(Link.Probit, -x).One.LogProbability) / tail, 1e-12);
        Assert.Equal(1, Math.Exp(LinkPoint.At(Link.Probit, x).Zero.LogProbability) / tail, 1e-12);
    }

    private static IEnumerable<(ItemParameters, double, int)> Cases(FactorModel model, double[] predictors) =>
        from item in model.Items
        from predictor in predictors
        from category in Enumerable.Range(0, item.Categories.Length)
        select (item, predictor, category);
}
