using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class SelectionTests
{
    [Theory]
    [InlineData("logit", 3, false)]
    [InlineData("logit", 10, false)]
    [InlineData("probit", 2, true)]
    [InlineData("logit graded", 3, false)]
    public void The_true_number_of_factors_is_picked(string model, int factors, bool refine)
    {
        FitOptions options = Variants.Options(model, factors) with { Refine = refine };
        SelectionResult selection = ItemFactorAnalysis.Select(
            Variants.Simulate(options, 1000, 100).Responses,
            new SelectionOptions { MinFactors = factors - 1, MaxFactors = factors + 1, Fit = options });
        Assert.Equal((factors, false), (selection.Best, selection.BestIsAtEdge));
    }

    [Fact]
    public void Pure_noise_selects_the_smallest_offered()
    {
        var random = new Random(1);
        SelectionResult selection = ItemFactorAnalysis.Select(
            Table(800, 60, (_, _) => random.Next(2)), new SelectionOptions { MinFactors = 2, MaxFactors = 5 });
        Assert.Equal((2, 2, true), (selection.Best, selection.BestByJic, selection.BestIsAtEdge));
    }

    [Theory]
    [InlineData("logit")]
    [InlineData("logit graded")]
    public void Changing_held_out_responses_cannot_change_that_folds_fit(string model)
    {
        FitOptions[] candidates = [Variants.Options(model, 1), Variants.Options(model, 2)];
        ResponseMatrix responses = Variants.Simulate(candidates[1], 300, 30, 0.8).Responses;
        using var pool = WorkerPool.Rent(2);
        CrossValidation Validation(ResponseMatrix data) =>
            new(data, new ResponseCounts(data, pool, RankGroup.Alone), candidates, Estimator.Marginal, 5, pool);
        double[] Numbers(FitData training) =>
        [
            .. CrossValidation.FitAll(training, candidates, Estimator.Marginal, isRough: true).SelectMany(fit =>
                fit.Items.SelectMany(item => item.Intercepts.Concat(item.Loadings))
                .Concat(fit.Scores.ToMatrix().Values)),
        ];

        // In the graded case the change also brings a category that occurs nowhere else.
        CrossValidation original = Validation(responses);
        CrossValidation changed = Validation(responses.Changed((person, item, value) =>
            value is null || original.Folds.FoldOf(person, item) != 2 ? value : model == "logit" ? 1 - value : 9));
        Assert.Equal(Numbers(original.Without(2)), Numbers(changed.Without(2)));
        Assert.NotEqual(Numbers(original.Without(3)), Numbers(changed.Without(3)));
    }

    [Fact]
    public void The_error_and_the_criterion_follow_their_definitions()
    {
        ResponseMatrix responses = StudyOne(400, 40, 2, 0.9).Responses;
        SelectionCandidate candidate = ItemFactorAnalysis
            .Select(responses, new SelectionOptions { MinFactors = 2, MaxFactors = 2, Folds = 4, Fit = Joint(0) })
            .Candidates.Single();
        using var pool = WorkerPool.Rent(1);
        var folds = new Folds(responses, 4, seed: 1, peopleBefore: 0, pool);
        double[][] squares = [.. Enumerable.Range(0, 4).Select(fold =>
        {
            FitResult fit =
                responses.Changed((person, item, value) => folds.FoldOf(person, item) == fold ? null : value).Fit(2);
            return responses.Observed().Where(cell => folds.FoldOf(cell.Person, cell.Item) == fold).Select(cell =>
                Math.Pow(
                    cell.Value - 1 / (1
                        + Math.Exp(-fit.Model.Items[cell.Item].Intercepts[0] - fit.Predictor(cell.Person, cell.Item))),
                    2)).ToArray();
        })];

        Assert.All(squares, fold => AssertClose(responses.Responses / 4.0, fold.Length, 0.05));
        Assert.All(squares.Zip(candidate.FoldErrors), pair => AssertClose(pair.First.Average(), pair.Second, 1e-9));
        AssertClose(squares.SelectMany(fold => fold).Average(), candidate.Error, 1e-9);
        AssertClose(
            -2 * responses.Fit(2).LogLikelihood + 2 * 400 * Math.Log(responses.Responses / 400.0), candidate.Jic!.Value,
            1e-9);
    }

    [Fact]
    public void The_criterion_is_undefined_with_one_response_a_person_and_wrong_ranges_are_refused()
    {
        ResponseMatrix thin = Table(200, 5, (person, item) => person % 5 == item ? person / 5 % 2 : null);
        SelectionResult selection = ItemFactorAnalysis.Select(thin, new SelectionOptions { MaxFactors = 2 });
        Assert.Null(selection.BestByJic);
        AssertRefused(
            "3..2", () => ItemFactorAnalysis.Select(thin, new SelectionOptions { MinFactors = 3, MaxFactors = 2 }));
        AssertRefused(
            "K = 5 is too large", () => ItemFactorAnalysis.Select(thin, new SelectionOptions { MaxFactors = 5 }));
        AssertRefused(
            "folds", () => ItemFactorAnalysis.Select(thin, new SelectionOptions { MaxFactors = 2, Folds = 1 }));
    }
}
