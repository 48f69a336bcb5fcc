using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Tests;

/// <summary>Seeded models of every kind, and people who answer them.</summary>
internal static class SampleModels
{
    public static TheoryData<string> Kinds { get; } =
    [
        "binary logit", "binary probit", "binary cloglog", "binary logit asymptotes", "binary probit asymptotes",
        "binary cloglog asymptotes",
        "graded logit", "graded probit", "graded cloglog", "partial-credit logit",
    ];

    /// <summary>
    /// Correlated factors, a bound in skewed and shifted coordinates, and on rating scales two to five gapped
    /// categories.
    /// </summary>
    public static FactorModel Make(string kind, int items, int factors, double? bound = null)
    {
        string[] words = kind.Split(' ');
        (ItemModel itemModel, Link link, bool asymptotes) =
            (Names.ParseItemModel(words[0]), Names.ParseLink(words[1]), words.Length > 2);
        var random = new Random(items + factors);
        double scale = link == Link.Logit ? 1 : 0.5;
        var parameters = new List<ItemParameters>();
        for (int item = 0; item < items; item++)
        {
            int steps = itemModel == ItemModel.Binary ? 1 : 1 + item % 4;
            double first = 0.4 * steps + 2 * random.NextDouble() - 1.4;
            double[] intercepts = [.. Enumerable.Range(0, steps).Select(step => scale * (first - 0.8 * step))];
            double[] loadings =
            [
                .. Enumerable.Range(0, factors).Select(factor =>
                    scale * (factor == item % factors ? 1 + random.NextDouble() : 0.4 * random.NextDouble() - 0.2)),
            ];
            parameters.Add(new ItemParameters($"q{item}", intercepts, loadings)
            {
                Categories = itemModel == ItemModel.Binary
                    ? [0, 1]
                    : [.. Enumerable.Range(0, steps + 1).Select(step => 1 + step + step / 2)],
                LowerAsymptote = asymptotes ? 0.05 * (item % 3) : 0,
                UpperAsymptote = asymptotes ? 1 - 0.02 * (item % 2) : 1,
            });
        }

        Matrix correlations = Matrix.Identity(factors), skew = Matrix.Identity(factors);
        for (int row = 0; row < factors; row++)
        {
            for (int column = 0; column < row; column++)
                (correlations[row, column], correlations[column, row], skew[row, column]) = (0.3, 0.3, 0.4 / factors);
        }
        return new FactorModel(
            [.. parameters], [.. new NumberedNames("F", factors)], correlations, link, itemModel,
            bound ?? 5 * Math.Sqrt(factors), new AffineMap(skew, [.. Enumerable.Repeat(0.1, factors)]),
            RotationMethod.Geomin, coding: null);
    }

    /// <summary>A person drawn from the prior of <see cref="Make"/>, who answers this share of the items.</summary>
    public static SamplePerson Person(FactorModel model, int seed, double observed = 1)
    {
        var random = new SeededRandom(seed);
        double common = random.NextNormal();
        double[] truth = new double[model.Factors];
        foreach (ref double score in truth.AsSpan())
            score = Math.Sqrt(0.3) * common + Math.Sqrt(0.7) * random.NextNormal();

        List<int> items = [];
        List<sbyte> responses = [];
        foreach ((int index, ItemParameters item) in model.Items.Index())
        {
            if (random.NextUniform() > observed)
                continue;
            double left = random.NextUniform(), predictor = PlainItem.Predictor(item, truth);
            int category = 0;
            while (category < item.Intercepts.Length
                && (left -= PlainItem.Probability(model, item, predictor, category)) > 0)
            {
                category++;
            }
            items.Add(index);
            responses.Add((sbyte)item.Categories[category]);
        }
        return new SamplePerson([.. items], [.. responses], truth);
    }

    /// <summary>
    /// Someone who gives every item its highest response where <paramref name="high"/> says so, and else its lowest.
    /// </summary>
    public static SamplePerson Extreme(FactorModel model, Func<int, bool> high) =>
        new(
            [.. Enumerable.Range(0, model.Items.Length)],
            [.. model.Items.Select((item, at) => (sbyte)item.Categories[high(at) ? ^1 : 0])], []);
}

internal sealed record SamplePerson(int[] Items, sbyte[] Responses, double[] Truth)
{
    public (ScoreStatus Status, double[] Scores, double[] Errors) ScoreWith(Scorer scorer)
    {
        double[] scores = new double[scorer.Model.Factors], errors = new double[scores.Length];
        return (scorer.Score(Items, Responses, scores, errors), scores, errors);
    }
}
