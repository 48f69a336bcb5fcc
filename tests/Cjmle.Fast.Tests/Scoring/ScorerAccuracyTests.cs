using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Tests;

public class ScorerAccuracyTests
{
    public static TheoryData<string> Kinds => SampleModels.Kinds;

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Map_agrees_with_the_reference(string kind)
    {
        foreach ((int items, int factors, double observed) in
            new[] { (30, 1, 0.5), (60, 3, 0.7), (12, 4, 0.3), (100, 10, 1), (70, 19, 1) })
        {
            AssertAgreement(SampleModels.Make(kind, items, factors), ScoringMethod.Map, observed, people: 5);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Maximum_likelihood_agrees_with_the_reference_inside_the_bound_and_on_it(string kind)
    {
        List<ScoreStatus> statuses = AssertAgreement(
            SampleModels.Make(kind, 60, 3, bound: 2), ScoringMethod.MaximumLikelihood, 0.8, people: 12);
        Assert.Contains(ScoreStatus.OnBound, statuses);
        Assert.Contains(ScoreStatus.Scored, statuses);
    }

    [Theory]
    [InlineData(47, 9)]
    [InlineData(1203, 2)]
    public void The_logit_model_on_the_bound_agrees_with_the_reference_at_any_length(int items, int factors) =>
        Assert.Contains(
            ScoreStatus.OnBound,
            AssertAgreement(
                SampleModels.Make("binary logit", items, factors, bound: 1.3), ScoringMethod.MaximumLikelihood, 1, 3));

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Perfect_scores_are_finite_and_maximum_likelihood_puts_them_on_the_bound(string kind)
    {
        foreach ((int factors, bool high) in
            from factors in new[] { 1, 3, 10 } from high in new[] { false, true } select (factors, high))
        {
            FactorModel model = SampleModels.Make(kind, 10 * factors, factors);
            SamplePerson person = SampleModels.Extreme(model, _ => high);
            (ScoreStatus status, double[] scores, double[] errors) = person.ScoreWith(
                model.CreateScorer(ScoringMethod.MaximumLikelihood));
            Assert.Equal(ScoreStatus.OnBound, status);
            Assert.Equal(Math.Sqrt(25.0 * factors - 1), ReferenceScorer.FitNorm(model, scores), 1e-5);
            Assert.All(scores, score => Assert.InRange(high ? score : -score, 2, 10));
            Assert.All(errors, error => Assert.True(error > 1));

            (_, scores, _) = person.ScoreWith(model.CreateScorer());
            Assert.Equal(new ReferenceScorer(model, person).Scores(ScoringMethod.Map), scores, Within(1e-3));
        }
    }

    [Theory]
    [InlineData(Link.Logit)]
    [InlineData(Link.Probit)]
    [InlineData(Link.ComplementaryLogLog)]
    public void One_response_goes_to_the_bound_along_its_loadings_with_no_standard_errors(Link link)
    {
        Scorer scorer = FactorModel.Create([new("a", [0.5], [3, 4])], link, bound: Math.Sqrt(226))
            .CreateScorer(ScoringMethod.MaximumLikelihood);
        foreach (sbyte response in new sbyte[] { 0, 1 })
        {
            (ScoreStatus status, double[] scores, double[] errors) = new SamplePerson([0], [response], [])
                .ScoreWith(scorer);
            Assert.Equal(ScoreStatus.OnBound, status);
            Assert.Equal(response == 1 ? [9, 12] : [-9.0, -12], scores, Within(1e-3));
            Assert.All(errors, error => Assert.Equal(double.PositiveInfinity, error));
        }
    }

    [Theory]
    [InlineData(Link.Logit, 0)]
    [InlineData(Link.Probit, 0)]
    [InlineData(Link.ComplementaryLogLog, -0.36651292)]
    public void Separate_factors_are_estimated_left_open_or_pushed_to_the_bound_each_on_its_own(
        Link link, double median)
    {
        FactorModel model = FactorModel.Create(
            [new("a", [1], [2, 0, 0]), new("b", [1], [2, 0, 0]), new("c", [0], [0, 3, 0]), new("d", [0], [0, 0, 1])],
            link, bound: 20);
        Scorer scorer = model.CreateScorer(ScoringMethod.MaximumLikelihood);
        double first = (median - 1) / 2;

        (ScoreStatus status, double[] scores, double[] errors) = new SamplePerson([0, 1], [0, 1], []).ScoreWith(scorer);
        Assert.Equal(ScoreStatus.Scored, status);
        Assert.Equal([first, 0, 0], scores, Within(1e-4));
        Assert.Equal(
            [
                1 / Math.Sqrt(8 * PlainItem.ExpectedInformation(model, model.Items[0], 2 * first)),
                double.PositiveInfinity, double.PositiveInfinity,
            ],
            errors, Within(1e-4));

        (status, scores, _) = new SamplePerson([0, 1, 2], [0, 1, 1], []).ScoreWith(scorer);
        Assert.Equal(ScoreStatus.OnBound, status);
        Assert.Equal([first, Math.Sqrt(399 - first * first), 0], scores, Within(1e-4));
    }

    [Theory]
    [InlineData("binary logit", ScoringMethod.Map)]
    [InlineData("binary logit", ScoringMethod.MaximumLikelihood)]
    [InlineData("binary probit asymptotes", ScoringMethod.Map)]
    [InlineData("graded cloglog", ScoringMethod.Map)]
    [InlineData("partial-credit logit", ScoringMethod.Map)]
    public void Intervals_of_95_percent_cover_the_truth(string kind, ScoringMethod method)
    {
        const int People = 800, Factors = 3;
        FactorModel model = SampleModels.Make(kind, 120, Factors);
        Scorer scorer = model.CreateScorer(method);
        int covered = Enumerable.Range(0, People).Sum(seed =>
        {
            SamplePerson person = SampleModels.Person(model, seed);
            (_, double[] scores, double[] errors) = person.ScoreWith(scorer);
            return Enumerable.Range(0, Factors)
                .Count(at => Math.Abs(scores[at] - person.Truth[at]) <= 1.96 * errors[at]);
        });
        Assert.InRange((double)covered / (People * Factors), 0.93, 0.97);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Predicted_probabilities_and_the_next_item_follow_the_plain_formulas(string kind)
    {
        FactorModel model = SampleModels.Make(kind, 30, 3);
        foreach (double observed in new[] { 0, 0.2, 0.7 })
        {
            SamplePerson person = SampleModels.Person(model, 1, observed);
            var reference = new ReferenceScorer(model, person);
            double[] scores = reference.Scores(ScoringMethod.Map), probabilities = new double[5];
            Matrix covariance = reference.Information(scores, ScoringMethod.Map).Inverse()!;
            int best = Enumerable.Range(0, 30).Except(person.Items).MaxBy(at =>
                PlainItem.ExpectedInformation(model, model.Items[at], PlainItem.Predictor(model.Items[at], scores))
                * PlainItem.Predictor(model.Items[at], covariance.Times(model.Items[at].Loadings.AsSpan())));
            Assert.All(Enum.GetValues<ScoringMethod>(), method =>
                Assert.Equal(best, model.CreateScorer(method).NextItem(person.Items, person.Responses)));

            ItemParameters item = model.Items[best];
            int count = model.CreateScorer().Probabilities(best, scores, probabilities);
            Assert.Equal(
                item.Categories.Select((_, category) =>
                    PlainItem.Probability(model, item, PlainItem.Predictor(item, scores), category)),
                probabilities[..count], Within(1e-10));
        }
    }

    internal static Func<double, double, bool> Within(double tolerance) =>
        (expected, actual) => expected.Equals(actual) || Math.Abs(expected - actual) <= tolerance;

    private static List<ScoreStatus> AssertAgreement(
        FactorModel model, ScoringMethod method, double observed, int people)
    {
        Scorer scorer = model.CreateScorer(method);
        List<ScoreStatus> statuses = [];
        foreach (SamplePerson person in Enumerable.Range(0, people)
            .Select(seed => SampleModels.Person(model, seed, observed)).Where(person => person.Items.Length > 0))
        {
            var reference = new ReferenceScorer(model, person);
            double[] expected = reference.Scores(method);
            (ScoreStatus status, double[] scores, double[] errors) = person.ScoreWith(scorer);
            Assert.Equal(expected, scores, Within(1e-3));
            Assert.Equal(reference.StandardErrors(expected, method), errors, Within(1e-3));
            statuses.Add(status);
        }
        return statuses;
    }
}
