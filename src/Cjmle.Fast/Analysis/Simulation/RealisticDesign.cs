using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Analysis;

/// <summary>A kind of data that people really have, with all of its sizes and distributions settled.</summary>
/// <param name="Name">As the command spells it.</param>
/// <param name="People">N.</param>
/// <param name="Items">J. Each measures one factor, and those of a factor stand together.</param>
/// <param name="Slope">Draws an item's slope.</param>
internal sealed record RealisticDesign(string Name, int People, int Items, RealisticDesign.Draw Slope)
{
    public const double GradeGap = 0.5;

    private const int FormItems = 30, FormStep = 20;
    private const long ScoreStream = 0x51_11, ItemStream = 0x51_12, ResponseStream = 0x51_13;

    public delegate double Draw(ref SeededRandom random);

    public static IReadOnlyList<RealisticDesign> All { get; } =
    [
        new("adaptive", 20_000, 300, Uniform(0.8, 2)) { AdaptiveLength = 25 },
        new("long-adaptive", 10_000, 400, Uniform(0.8, 2)) { AdaptiveLength = 60 },
        new("grades", 12_000, 130, Uniform(0.8, 2)) { Grades = 6 },
        new("screener", 20_000, 8, Uniform(1, 2.5)) { Intercept = Uniform(-2, 1) },
        new("platform", 20_000, 1000, (ref random) => Math.Exp(0.3 * random.NextNormal()))
        {
            Intercept = (ref random) => 0.8 + random.NextNormal(),
            Chance = (item, _, keenness) => keenness * 0.92 * Math.Pow(item + 11, -0.8),
        },
        new("steep-scale", 2000, 8, Uniform(3, 4.5)) { Categories = 5 },
        new("questionnaire", 3000, 30, Uniform(1, 2.2)) { Factors = 5, Correlation = 0.4, Categories = 5 },
        new("abilities", 5000, 45, Uniform(1, 2)) { Factors = 3, Correlation = 0.75 },
        new("booklets", 600, 42, Uniform(0.7, 1.6))
        {
            Factors = 3,
            Correlation = 0.8,
            HasPattern = true,
            Chance = (item, person, _) => (item + person) % 7 < 2 ? 1 : 0,
        },
        new("inventory", 7000, 300, Uniform(1, 2.2))
        {
            Factors = 30,
            Correlation = 0.3,
            Categories = 5,
            HasPattern = true,
        },
    ];

    public int Factors { get; init; } = 1;

    /// <summary>Between any two factors.</summary>
    public double Correlation { get; init; }

    /// <summary>More than two are graded.</summary>
    public int Categories { get; init; } = 2;

    /// <summary>Whether such data are fitted with their pattern.</summary>
    public bool HasPattern { get; init; }

    public ItemModel ItemModel => ItemFamily.UsualModel(isRatingScale: Categories > 2);

    /// <summary>
    /// Equal groups, <see cref="GradeGap"/> apart, who each answer a form pitched at their level. A third of a form is
    /// shared with the next. 0 for one population.
    /// </summary>
    public int Grades { get; init; }

    /// <summary>Null gives −slope × a standard normal difficulty.</summary>
    private Draw? Intercept { get; init; }

    /// <summary>The items of an adaptive test; 0 for any other.</summary>
    private int AdaptiveLength { get; init; }

    /// <summary>That an item is put to a person, who is keen by a log-normal amount with mean 1.</summary>
    private Func<int, int, double, double> Chance { get; init; } = (_, _, _) => 1;

    public static RealisticDesign Named(string name) =>
        All[Names.Find([.. All.Select(design => design.Name)], name, "a design")];

    public LoadingPattern Pattern()
    {
        bool[,] free = new bool[Items, Factors];
        for (int item = 0; item < Items; item++)
            free[item, item * Factors / Items] = true;
        return new LoadingPattern(new NumberedNames("item", Items), new NumberedNames("F", Factors), free);
    }

    /// <summary>The scores are plain draws from the population, and are not standardised in the sample.</summary>
    public SimulatedData Simulate(long seed, int? threads = null, CancellationToken cancellation = default)
    {
        Matrix intercepts = new(Items, Categories - 1), loadings = new(Items, Factors), scores = new(People, Factors);
        for (int item = 0; item < Items; item++)
        {
            var random = new SeededRandom(seed, ItemStream, item);
            double slope = loadings[item, item * Factors / Items] = Slope(ref random);
            double centre = Intercept?.Invoke(ref random) ?? -slope * random.NextNormal() * (Categories > 2 ? 0.5 : 1);

            if (Grades > 0)
                centre = centre * 0.7 - slope * GradeGap * (item - (FormItems - 1) / 2.0) / FormStep;
            // A rating scale's thresholds lie 0.8 standard deviations apart.
            for (int step = 0; step < intercepts.Columns; step++)
                intercepts[item, step] = centre + 0.8 * slope * ((intercepts.Columns - 1) / 2.0 - step);
        }

        ItemFamily family = ItemFamily.Of(ItemModel, Link.Logit);
        AdaptiveTest? test = AdaptiveLength > 0 ? new AdaptiveTest(intercepts.Values, loadings.Values) : null;
        var pages = new RowPage[People];
        using WorkerPool pool = WorkerPool.Rent(threads, cancellation);
        pool.ForEach(People, person =>
        {
            var random = new SeededRandom(seed, ScoreStream, person);
            double common = random.NextNormal(), keenness = Math.Exp(random.NextNormal() - 0.5);
            foreach (ref double score in scores.WritableRow(person))
                score = Math.Sqrt(Correlation) * common + Math.Sqrt(1 - Correlation) * random.NextNormal();

            int grade = GradeOf(person);
            scores[person, 0] += grade * GradeGap;
            bool IsOnForm(int item) => Grades == 0 || (uint)(item - grade * FormStep) < FormItems;
            random = new SeededRandom(seed, ResponseStream, person);
            int Answer(int item) => family.Draw(
                intercepts.Row(item), MatrixMath.Dot(loadings.Row(item), scores.Row(person)), 0, 1, ref random);
            uint[] row = test?.Give(AdaptiveLength, Answer, () => random.NextUniform()) ??
            [
                .. Enumerable.Range(0, Items).Where(IsOnForm)
                    .Where(item => random.NextUniform() < Chance(item, person, keenness))
                    .Select(item => Entry.Pack(item, Answer(item))),
            ];
            pages[person] = new RowPage(row, [row.Length]);
        });
        PersonData? grades = Grades == 0 ? null : new()
        {
            GroupColumn = "grade",
            Groups = [.. Enumerable.Range(0, People).Select(person => InvariantText.Of($"{GradeOf(person) + 3}"))],
        };
        return new SimulatedData(
            new ResponseMatrix(pages, new NumberedNames("item", Items), null).With(grades), intercepts, loadings,
            scores);
    }

    /// <summary>From 0.</summary>
    public int GradeOf(int person) => (int)((long)person * Grades / People);

    private static Draw Uniform(double least, double most) =>
        (ref random) => least + (most - least) * random.NextUniform();
}
