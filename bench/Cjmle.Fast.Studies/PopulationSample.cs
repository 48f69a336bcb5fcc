using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Studies;

/// <summary>
/// People from several populations. Person p is in group p mod the number of groups, and item j measures factor j mod
/// K. The tests use it too.
/// </summary>
internal sealed record PopulationSample(int People, int Items)
{
    public const double AgeEffect = 0.03, TownEffect = -0.4;

    public int Factors { get; init; } = 1;

    /// <summary>Each group's, on every factor.</summary>
    public double[] Means { get; init; } = [0];

    /// <summary>The last group's; the others have 1.</summary>
    public double LastDeviation { get; init; } = 1;

    /// <summary>Whether the first factor depends on an age and on living in a town.</summary>
    public bool HasCovariates { get; init; }

    /// <summary>The first this many items have intercepts lower by <see cref="Bias"/> in the last group.</summary>
    public int BiasedItems { get; init; }

    public double Bias { get; init; } = 0.5;

    /// <summary>The link, the item model and the observed share.</summary>
    public SimulationOptions Responses { get; init; } = new();

    public (ResponseMatrix Responses, Matrix Scores) Draw(long seed)
    {
        var random = new SeededRandom(seed, 14);
        bool isOrdinal = Responses.ItemModel != ItemModel.Binary;
        double unit = Responses.Link == Link.Logit ? 1 : 0.6;

        // One more factor, which is 1 in the last group, carries the bias.
        Matrix intercepts = new(Items, isOrdinal ? 2 : 1), loadings = new(Items, Factors + 1);
        for (int item = 0; item < Items; item++)
        {
            double easiness = 2.4 * random.NextUniform() - 1.2;
            for (int step = 0; step < intercepts.Columns; step++)
                intercepts[item, step] = unit * (easiness - 1.2 * step);
            loadings[item, item % Factors] = unit * (0.8 + 1.2 * random.NextUniform());
            loadings[item, Factors] = item < BiasedItems ? -Bias : 0;
        }

        Matrix scores = new(People, Factors + 1);
        (string[] groups, double[] ages, string[] homes) = (new string[People], new double[People], new string[People]);
        string[] names = [.. new NumberedNames("g", Means.Length)];
        for (int person = 0; person < People; person++)
        {
            int group = person % Means.Length;
            bool isLast = group == Means.Length - 1, isInTown = random.NextUniform() < 0.4;
            (groups[person], ages[person]) = (names[group], 10 * random.NextIndex(4) - 10);
            homes[person] = isInTown ? "town" : "country";
            double common = random.NextNormal();
            for (int factor = 0; factor < Factors; factor++)
            {
                scores[person, factor] = Means[group]
                    + (isLast ? LastDeviation : 1) * (0.6 * common + 0.8 * random.NextNormal());
            }

            scores[person, 0] += HasCovariates ? AgeEffect * ages[person] + (isInTown ? TownEffect : 0) : 0;
            scores[person, Factors] = isLast ? 1 : 0;
        }

        ResponseMatrix responses = Simulator.Draw(
            intercepts, loadings, scores, Responses with { Seed = seed, Categories = isOrdinal ? 3 : null });
        return (responses.With(new PersonData
        {
            Groups = Means.Length > 1 ? groups : null,
            Covariates = HasCovariates ? [Covariate.Numeric("age", ages), Covariate.Categorical("home", homes)] : [],
        }), scores);
    }

    public LoadingPattern Pattern()
    {
        bool[,] free = new bool[Items, Factors];
        for (int item = 0; item < Items; item++)
            free[item, item % Factors] = true;
        return new LoadingPattern(new NumberedNames("item", Items), new NumberedNames("F", Factors), free);
    }

    /// <summary>Keeps abler people more often, each with the weight 1 / that chance.</summary>
    public ResponseMatrix DrawByAbility(long seed)
    {
        (ResponseMatrix all, Matrix scores) = Draw(seed);
        var random = new SeededRandom(seed, 15);
        double Chance(int person) => 0.1 + 0.8 / (1 + Math.Exp(-1.5 * scores[person, 0]));
        int[] kept = [.. Enumerable.Range(0, People).Where(person => random.NextUniform() < Chance(person))];
        ResponseMatrix sample = RowRewriter.Pick(all, kept);
        return sample.With(sample.PersonData! with { Weights = Array.ConvertAll(kept, person => 1 / Chance(person)) });
    }
}
