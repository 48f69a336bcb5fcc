using Cjmle.Fast.Studies;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class ModelComparisonTests
{
    private static readonly PopulationSample Sample = new(1500, 12) { Factors = 2, Means = [0, 0.4] };
    private static readonly ResponseMatrix Grouped = Sample.Draw(1).Responses, Plain = Grouped.With(null);

    [Theory]
    [InlineData("rasch", "one", 11)]
    [InlineData("one", "floors", 12)]
    [InlineData("one", "two", 11)]
    [InlineData("one", "pattern", 1)]
    [InlineData("uncorrelated", "pattern", 1)]
    [InlineData("pattern", "two", 10)]
    [InlineData("rasch pattern", "pattern", 10)]
    [InlineData("uncorrelated", "bifactor", 12)]
    [InlineData("one", "groups", 2)]
    [InlineData("covariate", "groups", 1)]
    [InlineData("rasch", "uncorrelated", null)]
    [InlineData("probit", "two", null)]
    [InlineData("groups", "two", null)]
    [InlineData("two", "floors", null)]
    [InlineData("pattern", "bifactor", null)]
    [InlineData("fixed floors", "two", null)]
    public void Only_nested_models_are_tested(string smaller, string larger, int? degrees)
    {
        (FitResult inner, FitResult outer) = (Fit(smaller), Fit(larger));
        ModelComparison[] rows = [.. ItemFactorAnalysis.Compare(outer, inner)];
        Assert.Equal((degrees, null), (rows[0].LikelihoodRatio?.DegreesOfFreedom, rows[1].Nested));
        AssertClose(outer.Marginal!.Bic - inner.Marginal!.Bic, rows[0].BicExcess - rows[1].BicExcess, 1e-9);
        if (degrees is not null)
        {
            // The floors' prior keeps them above 0, where these data have them.
            double ratio = 2 * (outer.Marginal.LogLikelihood - inner.Marginal.LogLikelihood);
            AssertClose(Math.Max(0, ratio), rows[0].LikelihoodRatio!.Statistic, 1e-9);
            Assert.Equal(larger == "floors", rows[0].Caution?.Contains("fits worse") == true);
        }
    }

    [Fact]
    public void Other_data_are_refused_and_another_order_is_not()
    {
        FitResult one = Fit("one");
        ResponseMatrix turned =
            Table(1500, 12, (person, item) => Plain[1499 - person, 11 - item], [.. Plain.ItemNames.Reverse()]);
        Assert.Equal(0, ItemFactorAnalysis.Compare(one, turned.Fit(Marginal(2)))[1].Nested);

        // Two people swap an answer, which keeps every margin.
        int other =
            Enumerable.Range(1, 99).First(person => Plain[person, 0] != Plain[0, 0] && Plain[person, 1] != Plain[0, 1]);
        ResponseMatrix swapped =
            Plain.Changed((person, item, cell) => item == 0 && (person == 0 || person == other) ? 1 - cell : cell);
        AssertRefused("differ", () => ItemFactorAnalysis.Compare(one, swapped.Fit(Marginal(1))));
        ResponseMatrix weighted =
            Plain.With(new PersonData { Weights = [.. Enumerable.Range(0, 1500).Select(at => 1.0 + at % 2)] });
        AssertRefused("in their weights", () => ItemFactorAnalysis.Compare(one, weighted.Fit(Marginal(1))));
        AssertRefused("fit 2, which is a joint fit", () => ItemFactorAnalysis.Compare(one, Plain.Fit(1)));
        AssertRefused("two fits", () => ItemFactorAnalysis.Compare(one));
    }

    private static FitResult Fit(string kind)
    {
        bool[,] free = new bool[12, 3];
        for (int item = 0; item < 12; item++)
            free[item, 0] = free[item, 2 - item % 2] = true;
        FitOptions one = Marginal(1), pattern = new() { Pattern = Sample.Pattern() };
        return kind switch
        {
            "groups" => Grouped.Fit(one),
            "covariate" => Plain.With(
                new() { Covariates = [Covariate.Categorical("group", Grouped.PersonData!.Groups!)] }).Fit(one),
            _ => Plain.Fit(kind switch
            {
                "rasch" => one with { Rasch = true },
                "floors" => one with { EstimatesLowerAsymptotes = true },
                "fixed floors" => one with { LowerAsymptotes = [0.1] },
                "probit" => one with { Link = Link.Probit },
                "two" => Marginal(2),
                "pattern" => pattern,
                "rasch pattern" => pattern with { Rasch = true },
                "uncorrelated" => pattern with { Uncorrelated = true },
                "bifactor" => new() { Pattern = new(Plain.ItemNames, ["g", "a", "b"], free) },
                _ => one,
            }),
        };
    }
}
