using Cjmle.Fast.Data;
using Cjmle.Fast.Studies;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class GroupScoringTests
{
    private static readonly PopulationSample Design =
        new(1200, 10) { Factors = 2, Means = [0, 1], LastDeviation = 0.8, HasCovariates = true };

    private static readonly ResponseMatrix Responses = Design.Draw(1).Responses;
    private static readonly FitResult Fit = Responses.Fit(new FitOptions { Factors = 2 });

    [Fact]
    public void A_saved_model_gives_the_fits_scores()
    {
        using var file = new MemoryStream();
        Fit.Model.Save(file);
        file.Position = 0;
        AssertAll(Fit.Scores.Values, FactorModel.Load(file).CreateScorer().ScoreAll(Responses).Scores.Values, 2e-3);
    }

    [Fact]
    public void Posterior_means_and_draws_use_each_persons_own_population()
    {
        Scorer scorer = Fit.Model.CreateScorer(ScoringMethod.Eap);
        ScoreTable table = scorer.ScoreAll(Responses);
        Matrix draws = scorer.PlausibleValues(RowRewriter.Pick(Responses, [0, 1, 2, 3, 4, 5]), 1000, seed: 3);
        for (int row = 0; row < 6; row++)
        {
            int[] items = [.. Enumerable.Range(0, 10)];
            var person = new SamplePerson(items, Array.ConvertAll(items, item => (sbyte)Responses[row, item]!), []);
            (double Mean, double Deviation)[] plain = new PlainGrid(
                Fit.Model, 41, 6, PlainGrid.PopulationOf(Fit.Model.Populations!, Responses.PersonData!, row))
                .Moments(person);
            double[] alone = new double[2];
            scorer.For(Responses.PersonData!.Pick([row])).Score(person.Items, person.Responses, alone);
            AssertAll(plain.Select(moment => moment.Mean), alone, 0.003);
            AssertAll(plain.Select(moment => moment.Mean), table.Scores.Row(row).ToArray(), 0.003);
            AssertAll(plain.Select(moment => moment.Deviation), table.StandardErrors.Row(row).ToArray(), 0.003);
            double[] own = draws.Column(1)[(1000 * row)..(1000 * row + 1000)];
            AssertAll(
                [plain[1].Mean, plain[1].Deviation], [own.Average(), SelectionCandidate.Deviation([.. own])], 0.07);
            Assert.InRange(Correlation(own[1..], own[..^1]), -0.11, 0.11);
        }
    }

    [Fact]
    public void Draws_depend_on_the_seed_and_not_on_the_threads()
    {
        double[] Draws(long seed, int threads) =>
            Fit.Model.CreateScorer().PlausibleValues(Responses, 2, seed, threads).Values;
        Assert.Equal(Draws(1, 1), Draws(1, 3));
        Assert.DoesNotContain(Draws(1, 1).Zip(Draws(2, 1)), pair => pair.First == pair.Second);
    }

    [Fact]
    public void Plausible_values_recover_the_variance_and_the_gap_that_scores_lose()
    {
        ResponseMatrix responses = new PopulationSample(80_000, 10) { Means = [0, 0.8] }.Draw(2).Responses;
        FitResult fit = responses.Fit(new FitOptions { Factors = 1 });
        static double[] Moments(Matrix values) =>
        [
            Math.Pow(SelectionCandidate.Deviation([.. values.Values]), 2),
            2 * values.Values.Select((value, person) => person % 2 == 1 ? value : -value).Average(),
        ];
        AssertAll([1.16, 0.8], Moments(fit.Model.CreateScorer().PlausibleValues(responses, 1)), 0, 0.03);
        Assert.InRange(Moments(fit.Scores)[0], 0, 0.85 * 1.16);
    }

    [Fact]
    public void A_missing_or_unknown_background_is_named()
    {
        Scorer scorer = Fit.Model.CreateScorer();
        PersonData one = Responses.PersonData!.Pick([0]);
        AssertRefused("needs each person's 'group', 'age', 'home'", () => scorer.ScoreAll(Responses.With(null)));
        AssertRefused("group 'g7', which the model does not know", () => scorer.For(one with { Groups = ["g7"] }));
        AssertRefused("no value of covariate 'age'", () => scorer.For("g1"));
        AssertRefused("'moon'", () => scorer.For(
            one with { Covariates = [one.Covariates[0], Covariate.Categorical("home", ["moon"])] }));
        Assert.Equal(
            1200, Fit.Model.CreateScorer(ScoringMethod.WeightedLikelihood).ScoreAll(Responses.With(null)).Scores.Rows);
    }
}
