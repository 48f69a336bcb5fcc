using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class PosteriorAndWeightedScoreTests
{
    public static TheoryData<string> Kinds => SampleModels.Kinds;

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Eap_is_the_mean_of_the_plain_posterior(string kind)
    {
        foreach ((int factors, int points) in ((int, int)[])[(1, 201), (2, 51)])
        {
            FactorModel model = SampleModels.Make(kind, 8 * factors, factors);
            var grid = new PlainGrid(model, points);
            SamplePerson[] people =
            [
                SampleModels.Extreme(model, _ => true),
                .. Enumerable.Range(1, 6).Select(seed => SampleModels.Person(model, seed)),
            ];
            foreach ((SamplePerson person, KernelSet kernels) in people.Zip(
                people.SelectMany(_ => KernelSet.Supported)))
            {
                (_, double[] scores, double[] errors) = person.ScoreWith(new Scorer(model, ScoringMethod.Eap, kernels));
                AssertAll(grid.Moments(person).Select(moment => moment.Mean), scores, 0.005);
                AssertAll(grid.Moments(person).Select(moment => moment.Deviation), errors, 0.005);
            }
        }
    }

    [Fact]
    public void A_sampled_eap_is_near_the_plain_one()
    {
        FactorModel model = SampleModels.Make("binary logit", 20, 5);
        var grid = new PlainGrid(model, 13, 4.8);
        Assert.All(Enumerable.Range(1, 5).Select(seed => SampleModels.Person(model, seed)), person => AssertAll(
            grid.Moments(person).Select(moment => moment.Mean),
            person.ScoreWith(model.CreateScorer(ScoringMethod.Eap)).Scores, 0.03));
    }

    [Theory]
    [InlineData("binary logit", 1)]
    [InlineData("binary logit", 3)]
    [InlineData("partial-credit logit", 2)]
    public void Wle_maximises_the_likelihood_times_the_root_of_the_information(string kind, int factors)
    {
        FactorModel model = SampleModels.Make(kind, 6 * factors, factors);
        foreach (SamplePerson person in (SamplePerson[])[SampleModels.Extreme(model, _ => false),
            SampleModels.Person(model, 1)])
        {
            double[] found = person.ScoreWith(model.CreateScorer(ScoringMethod.WeightedLikelihood)).Scores;
            double Height(int factor, double move)
            {
                double[] scores = [.. found.Select((score, at) => at == factor ? score + move : score)];
                Matrix information =
                    new ReferenceScorer(model, person).Information(scores, ScoringMethod.MaximumLikelihood);
                return SymmetricEigen.Decompose(information).Values.Sum(Math.Log) / 2
                    + model.Items.Zip(person.Responses, (item, response) => Math.Log(PlainItem.Probability(
                        model, item, PlainItem.Predictor(item, scores), item.Categories.IndexOf(response)))).Sum();
            }
            Assert.All(Enumerable.Range(0, factors), factor =>
                AssertClose(0, (Height(factor, 0.01) - Height(factor, -0.01)) / 0.02, 0, 1e-3));
        }
    }
}
