using System.Globalization;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native.Tests;

/// <summary>The verbs score, describe, curves and simulate.</summary>
public sealed class ModelVerbTests
{
    private static readonly string Example = Path.Combine(Repository.Root, "examples", "personality.csv");

    private static readonly Lazy<FitResult> Fit =
        new(() => ItemFactorAnalysis.Fit(ResponseFile.Read(Example), new FitOptions { Factors = 3 }));

    private static readonly Given Textbook = Given.Table(
        ("item", (string[])["easy", "hard"]), ("a", (double[])[1, 2]), ("b", (double[])[-1, 1]));

    private static Given Model => Given.Bytes(ModelBytes.Of(Fit.Value.Model));

    [Fact]
    public void A_file_gets_the_scorers_scores_and_its_ids()
    {
        using var folder = new TemporaryFolder();
        ScoreTable expected = Fit.Value.Model.CreateScorer(ScoringMethod.Eap).ScoreAll(ResponseFile.Read(Example));
        Tree scores = Native.Run(
            "score", ("fitted", Model), ("data", Example), ("method", "eap"), ("out", folder["new.csv"]))["scores"];
        Assert.Equal(["id", "F1", "F2", "F3", "SE1", "SE2", "SE3"], scores.Names);
        Assert.Equal(expected.PersonIds, scores["id"].Texts);
        AssertClose(Column(expected.Scores, 1), scores["F2"].Numbers, 1e-6);
        AssertClose(Column(expected.StandardErrors, 2), scores["SE3"].Numbers, 1e-6);
        AssertClose(scores["F1"].Numbers, Column(folder["new.csv"], 1), 1e-8);
    }

    [Fact]
    public void An_array_is_scored_at_the_posterior_mode_with_a_table_as_the_model()
    {
        Tree result = Native.Run(
            "score", ("fitted", Textbook), ("data", new[,] { { 1, 0 }, { 1, 1 }, { double.NaN, double.NaN } }));
        Assert.Equal(["F1", "SE1"], result["scores"].Names);
        double[] scores = result["scores"]["F1"].Numbers;
        foreach (int hard in (int[])[0, 1])
        {
            double score = scores[hard];
            Assert.Equal(0, 1 - Logistic(score + 1) + 2 * (hard - Logistic(2 * (score - 1))) - score, 1e-4);
        }
        Assert.True(double.IsNaN(scores[2]));
        Assert.Contains("logit link; model=, link= and correlations= change that", result["notes"].Texts[0]);
        Assert.Contains("1 person with no response", result["notes"].Texts[^1]);
    }

    [Fact]
    public void Draws_are_the_scorers_and_name_their_rows()
    {
        Matrix expected = Fit.Value.Model.CreateScorer().PlausibleValues(ResponseFile.Read(Example), 2, seed: 7);
        Tree draws = Native.Run(
            "score", ("fitted", Model), ("data", Example), ("plausible_values", 2), ("seed", 7))["plausible_values"];
        AssertClose(Column(expected, 2), draws["F3"].Numbers, 1e-6);
        Assert.Equal([0, 0, 1, 1], draws["row"].Numbers[..4]);
        Assert.Equal([1, 2, 1, 2], draws["draw"].Numbers[..4]);
    }

    [Fact]
    public void Scoring_passes_on_warnings_and_refuses_what_has_no_effect()
    {
        Given data = Given.Table(("easy", (int[])[1, 0]), ("other", (int[])[0, 1]));
        Assert.Equal(
            ["unknown-items", "absent-items"],
            Native.Run("score", ("fitted", Textbook), ("data", data))["warnings"]["code"].Texts);
        Assert.StartsWith(
            "link= needs a table", Native.Refusal("score", ("fitted", Model), ("data", Example), ("link", "probit")));
        Assert.StartsWith(
            "seed= needs plausible_values=",
            Native.Refusal("score", ("fitted", Model), ("data", Example), ("seed", 2)));
        Assert.StartsWith("fitted= takes a path", Native.Refusal("score", ("fitted", 3), ("data", Example)));
        Assert.Contains("one file", Native.Refusal("score", ("fitted", Model), ("data", new[] { Example, Example })));
    }

    [Fact]
    public void Scores_may_not_replace_the_model()
    {
        using var folder = new TemporaryFolder();
        Fit.Value.Model.Save(folder["model.json"]);
        Native.Refusal("score", ("fitted", folder["model.json"]), ("data", Example), ("out", folder["model.json"]));
        Assert.Equal(ModelBytes.Of(Fit.Value.Model), File.ReadAllBytes(folder["model.json"]));
    }

    [Fact]
    public void A_description_agrees_with_the_fit_and_its_table_gives_the_model_back()
    {
        FitResult fit = Fit.Value;
        Tree described = Native.Run("describe", ("fitted", Model)), summary = described["summary"];
        Assert.Equal(ModelBytes.Of(fit.Model), described["model"].Bytes);
        Assert.Equal(Column(fit.StandardizedLoadings, 1), described["items"]["std_F2"].Numbers);
        Assert.Equal(fit.VarianceExplained, summary["varianceExplained"].Numbers);
        Assert.Equal("geomin", summary["rotation"]["method"].Text);
        Assert.StartsWith("A binary model of 60 items and 3 factors", described["text"].Text);

        Tree again = Native.Run(
            "describe", ("fitted", described["items"]), ("correlations", summary["factorCorrelations"]));
        Assert.Empty(again["warnings"]["code"].Texts);
        AssertClose([.. fit.Communalities], again["items"]["communality"].Numbers, 1e-12);
    }

    [Fact]
    public void A_described_table_still_asks_how_its_categories_are_coded()
    {
        Given table = Given.Table(
            ("item", (string[])["q"]), ("a1", (int[])[1]), ("d1", (int[])[1]), ("d2", (int[])[-1]));
        Tree model = Native.Run("describe", ("fitted", table))["model"];
        Given data = Given.Table(("q", (int[])[1, 2]));
        Assert.Contains("how the categories are coded", Native.Refusal("score", ("fitted", model), ("data", data)));
        Tree scores =
            Native.Run("score", ("fitted", model), ("data", data), ("categories", (int[])[1, 2, 3]))["scores"];
        Assert.True(scores["F1"].Numbers[0] < 0);
        Assert.Equal(0, scores["F1"].Numbers[1], 1e-5);
    }

    [Fact]
    public void Curves_follow_the_graded_models_formulas()
    {
        Given graded = Given.Table(
            ("item", (string[])["rating", "unseen"]), ("intercept1", (double[])[1, double.NaN]),
            ("intercept2", (double[])[-1, double.NaN]), ("F1", (double[])[2, double.NaN]),
            ("F2", (double[])[0.5, double.NaN]), ("categories", (string[])["1 2 4", ""]));
        Tree curves = Native.Run("curves", ("fitted", graded), ("at", new[,] { { 0.3, -0.4 }, { double.NaN, 0 } }));
        double second = Logistic(1.4), third = Logistic(-0.6), nan = double.NaN;
        double[] chances = [1 - second, second - third, third];
        double[] slopes = [-Spread(second), Spread(second) - Spread(third), Spread(third)];
        double information = slopes.Zip(chances, (slope, chance) => slope * slope / chance).Sum();
        AssertClose([.. chances, nan, nan, nan], curves["probabilities"]["rating"].Numbers, 1e-12);
        AssertClose([1 + second + 2 * third, nan, nan, nan], curves["expected"].Numbers, 1e-12);
        AssertClose([4 * information, information / 4, nan, nan], curves["information"].Numbers, 1e-12);

        static double Spread(double chance) => chance * (1 - chance);
    }

    [Fact]
    public void Curves_take_chosen_items_and_refuse_bad_points()
    {
        Tree curves = Native.Run(
            "curves", ("fitted", Textbook), ("at", (int[])[0, 1]), ("items", "hard"), ("probabilities", false));
        AssertClose([Logistic(-2), 0.5], curves["expected"].Numbers, 1e-12);
        Assert.False(curves.Has("probabilities"));
        Assert.Contains("no item 'x'", Native.Refusal("curves", ("fitted", Textbook), ("at", 0), ("items", "x")));
        Assert.Contains("3 factors, but has 2", Native.Refusal("curves", ("fitted", Model), ("at", (int[])[0, 1])));
        Assert.Contains("infinite", Native.Refusal("curves", ("fitted", Textbook), ("at", double.PositiveInfinity)));
    }

    [Fact]
    public void A_simulation_is_the_librarys_in_memory_and_in_its_folder()
    {
        using var folder = new TemporaryFolder();
        SimulatedData truth = Simulator.Simulate(new SimulationOptions
        {
            People = 50,
            Items = 6,
            Factors = 2,
            ItemModel = ItemModel.Graded,
            Categories = 3,
            Observed = 0.7,
            Seed = 4,
        });
        Tree result = Native.Run(
            "simulate", ("people", 50), ("items", 6), ("factors", 2), ("categories", 3), ("observed", 0.7), ("seed", 4),
            ("out", folder.Root));
        Assert.Equal(Column(truth.Scores, 1), result["scores"]["F2"].Numbers);
        Assert.Equal(Column(truth.Intercepts, 1), result["items"]["intercept2"].Numbers);
        Assert.Equal(truth.Responses.Responses, result["data"]["values"].Rows);
        Tree written = Native.Run("read", ("data", folder["responses.csv"]))["data"];
        foreach (string part in (string[])["offsets", "positions", "values"])
            Assert.Equal(written[part].Numbers, result["data"][part].Numbers);

        Assert.Equal(
            "people= does not go with design=, which settles it.",
            Native.Refusal("simulate", ("design", "booklets"), ("people", 9)));
        Assert.Equal("items= is required, unless design= is given.", Native.Refusal("simulate", ("people", 9)));
    }

    private static double Logistic(double value) => 1 / (1 + Math.Exp(-value));

    private static double[] Column(Matrix matrix, int column) =>
        [.. Enumerable.Range(0, matrix.Rows).Select(row => matrix[row, column])];

    private static double[] Column(string path, int column) =>
    [
        .. File.ReadLines(path).Skip(1)
            .Select(row => double.Parse(row.Split(',')[column], CultureInfo.InvariantCulture)),
    ];

    private static void AssertClose(double[] expected, double[] actual, double within) =>
        Assert.Equal(expected, actual, (one, other) => one.Equals(other) || Math.Abs(one - other) <= within);
}
