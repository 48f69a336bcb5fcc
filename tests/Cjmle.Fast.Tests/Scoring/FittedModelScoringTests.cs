
namespace Cjmle.Fast.Tests;

public class FittedModelScoringTests
{
    [Theory]
    [InlineData(ItemModel.Binary, Link.Logit)]
    [InlineData(ItemModel.Graded, Link.Probit)]
    [InlineData(ItemModel.PartialCredit, Link.Logit)]
    public void Maximum_likelihood_from_a_saved_rotated_model_gives_back_a_converged_fit_s_scores(
        ItemModel itemModel, Link link)
    {
        ResponseMatrix responses = Simulator.Simulate(new SimulationOptions
        {
            People = 300,
            Items = 40,
            Factors = 2,
            ItemModel = itemModel,
            Link = link,
        }).Responses;
        FitResult fit = ItemFactorAnalysis.Fit(responses, new FitOptions
        {
            Factors = 2,
            ItemModel = itemModel,
            Link = link,
            Bound = 3,
            Tolerance = 0,
            MaxSweeps = 300,
            Threads = 1,
        });
        using var folder = new TemporaryFolder();
        fit.Model.Save(folder["model.json"]);

        ScoreTable table = FactorModel.Load(folder["model.json"]).CreateScorer(ScoringMethod.MaximumLikelihood)
            .ScoreAll(responses);
        Assert.Equal(fit.Scores.Values, table.Scores.Values, ScorerAccuracyTests.Within(0.02));
        Assert.InRange(
            table.Statuses.Count(status => status == ScoreStatus.OnBound), Math.Max(5, fit.PeopleOnBound - 3),
            fit.PeopleOnBound + 3);
    }

    [Fact]
    public void A_rating_scale_model_with_two_categories_scores_as_the_binary_one()
    {
        FactorModel binary = SampleModels.Make("binary probit", 20, 2);
        SamplePerson person = SampleModels.Extreme(binary, item => item % 2 == 0);
        double[][] errors =
        [
            .. new[] { ItemModel.Binary, ItemModel.Graded }.Select(kind =>
                person.ScoreWith(FactorModel.Create(binary.Items, Link.Probit, kind, bound: 2)
                    .CreateScorer(ScoringMethod.MaximumLikelihood)).Errors),
        ];
        Assert.Equal(errors[0], errors[1]);
    }
}
