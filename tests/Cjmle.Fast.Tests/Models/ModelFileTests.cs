using System.Text;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Tests;

public class ModelFileTests
{
    private static readonly string FixturePath = Path.Combine(
        Repository.Root, "tests", "Cjmle.Fast.Tests", "Models", "model-v1.json");
    private static readonly string Fixture = File.ReadAllText(FixturePath);

    [Fact]
    public void The_version_1_fixture_is_read_and_written_back_unchanged()
    {
        FactorModel model = FactorModel.Load(FixturePath);
        Assert.Equal(
            (Link.Probit, ItemModel.Binary, RotationMethod.Oblimin, 5 * Math.Sqrt(2)),
            (model.Link, model.ItemModel, model.Rotation, model.Bound));
        Assert.Equal(["verbal", "number"], model.FactorNames);
        Assert.Equal(0.1 + 0.2, model.FactorCorrelations[0, 1]);
        Assert.Equal(-0.2, model.ToFitCoordinates.Linear[0, 1]);
        Assert.Equal((0.25, 0.98, 0.5, 0.8), (model.Items[1].LowerAsymptote, model.Items[1].UpperAsymptote,
            model.Items[1].Intercepts[0], model.Items[1].Loadings[1]));
        Assert.False(model.Items[2].IsEstimated);
        Assert.Equal(
            ("yes", "C", "99"),
            (model.Coding!.Items[0].Labels[1], model.Coding.Items[1].Key, model.Coding.MissingCodes[0]));
        Assert.Equal(Fixture, Text(model));
    }

    [Fact]
    public void The_version_2_fixture_is_read_and_written_back_unchanged()
    {
        string text = File.ReadAllText(FixturePath.Replace("model-v1", "model-v2"));
        FactorModel model = Parse(text);
        Assert.Equal(["3", "4"], model.Groups.Select(group => group.Name));
        Assert.Equal(["age", "home=town"], model.RegressionTerms);
        Assert.Equal(text, Text(model));
        Assert.All(
            ((string Part, string Broken)[])[
                ("\"referenceGroup\": \"3\"", "\"referenceGroup\": \"5\""), ("\"name\": \"4\"", "\"name\": \"3\""),
                ("\"town\"", "\"town\", \"city\""),
            ],
            change => Assert.Throws<InvalidInputException>(() => Parse(text.Replace(change.Part, change.Broken))));
    }

    [Theory]
    [MemberData(nameof(SampleModels.Kinds), MemberType = typeof(SampleModels))]
    public void A_round_trip_is_exact(string kind)
    {
        using var folder = new TemporaryFolder();
        FactorModel model = SampleModels.Make(kind, 12, 3);
        model.Save(folder["model.json"]);
        FactorModel loaded = FactorModel.Load(folder["model.json"]);
        Assert.Equal(Numbers(model), Numbers(loaded));
        Assert.Equal((model.Link, model.ItemModel, null), (loaded.Link, loaded.ItemModel, loaded.Coding));

        static IEnumerable<double> Numbers(FactorModel model) =>
            model.Items.SelectMany(item => (double[])[
                .. item.Intercepts, .. item.Loadings, .. item.Categories, item.LowerAsymptote, item.UpperAsymptote,
            ])
                .Concat(
                [
                    model.Bound, .. model.FactorCorrelations.Values, .. model.ToFitCoordinates.Linear.Values,
                    .. model.ToFitCoordinates.Offset,
                ]);
    }

    [Fact]
    public void Any_name_survives()
    {
        string[] names = ["</script>", "a\"b\\c\n", " Größe 😀", "", "=1+1"];
        FactorModel model = FactorModel.Create(names.Select(name => new ItemParameters(name, [0], [1])));
        Assert.Equal(names, Parse(Text(model)).Items.Select(item => item.Name));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void A_byte_order_mark_is_accepted(string name)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        Assert.Equal(
            Fixture,
            Text(ModelFileReader.Parse((byte[])[.. encoding.Preamble, .. encoding.GetBytes(Fixture)], "m.json")));
    }

    [Theory]
    [InlineData("\"formatVersion\": 1", "\"formatVersion\": 3", "formatVersion is 3")]
    [InlineData("\"formatVersion\": 1,", "", "formatVersion is missing")]
    [InlineData("[-0.25]", "[NaN]", "not finite")]
    [InlineData("[-0.25]", "[-Infinity]", "not finite")]
    [InlineData("7.0710678118654755", "NaN", "line 6 holds a number that is not finite")]
    [InlineData("[-0.25]", "[1e999]", "items[0].intercepts[0] must be a finite number")]
    [InlineData("[-0.25]", "[\"NaN\"]", "items[0].intercepts[0] must be a finite number")]
    [InlineData("[-0.1, 0.8]", "[0.8]", "'sum' has 1 loadings")]
    [InlineData("\"lowerAsymptote\": 0.25", "\"lowerAsymtote\": 0.25", "items[1].lowerAsymptote is missing")]
    [InlineData("0.98", "0.2", "asymptotes")]
    [InlineData("0.30000000000000004", "1.5", "not positive definite")]
    [InlineData("probit", "tobit", "'tobit' is not a link")]
    [InlineData("never asked", "sum", "both named 'sum'")]
    [InlineData("\"key\": \"C\"", "\"key\": \"C\", \"key\": \"D\"", "key")]
    public void A_fault_is_named(string before, string after, string expected)
    {
        string message = Assert.Throws<InvalidInputException>(() => Parse(Fixture.Replace(before, after))).Message;
        Assert.StartsWith("m.json is not a usable model file", message);
        Assert.Contains(expected, message);
    }

    [Fact]
    public void Every_truncation_is_called_one()
    {
        for (int length = 1; length < Fixture.Length - 1; length += 3)
            Assert.Contains("truncated", Assert.Throws<InvalidInputException>(() => Parse(Fixture[..length])).Message);
    }

    [Fact]
    public void An_absent_file_and_a_folder_are_told_apart()
    {
        using var folder = new TemporaryFolder();
        Assert.Contains(
            "does not exist",
            Assert.Throws<InvalidInputException>(() => FactorModel.Load(folder["none.json"])).Message);
        Assert.Contains(
            "is a folder", Assert.Throws<InvalidInputException>(() => FactorModel.Load(folder.Root)).Message);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("graded cloglog")]
    [InlineData("partial-credit logit")]
    public void A_mutated_file_gives_a_model_that_scores_or_a_clear_error(string? kind)
    {
        byte[] original = Encoding.UTF8.GetBytes(kind is null ? Fixture : Text(SampleModels.Make(kind, 4, 2)));
        string[] pieces =
        [
            "", "-", "0", "9", "e8", "e-300", "e300", "null", "[", "]", "{}", "\"", ",", "\\ud800", "1,",
        ];
        var random = new Random(5);
        int loaded = 0;
        for (int trial = 0; trial < 2500; trial++)
        {
            int at = random.Next(original.Length);
            byte[] piece = trial % 5 == 0
                ? [(byte)random.Next(256)]
                : Encoding.UTF8.GetBytes(pieces[random.Next(pieces.Length)]);
            byte[] mutated =
            [
                .. original[..at], .. piece, .. original[Math.Min(at + random.Next(3), original.Length)..],
            ];
            Exception? failure = Record.Exception(() =>
            {
                FactorModel model = ModelFileReader.Parse(mutated, "m.json");
                var person = new SamplePerson(
                    [0, 1], [(sbyte)model.Items[0].Categories[0], (sbyte)model.Items[1].Categories[^1]], []);
                foreach (ScoringMethod method in Enum.GetValues<ScoringMethod>())
                {
                    (_, double[] scores, double[] errors) = person.ScoreWith(model.CreateScorer(method));
                    Assert.True(
                        scores.All(double.IsFinite) && !errors.Any(double.IsNaN), Encoding.UTF8.GetString(mutated));
                }
                loaded++;
            });
            Assert.True(failure is null or InvalidInputException, $"Trial {trial}: {failure}");
        }
        Assert.InRange(loaded, 100, 2000);
    }

    [Fact]
    public void Parameters_from_elsewhere_are_checked()
    {
        ItemParameters rising = new("a", [0, 1], [1]);
        Assert.Equal(5, FactorModel.Create([rising], itemModel: ItemModel.PartialCredit).Bound);
        Refused("must fall", () => FactorModel.Create([rising], itemModel: ItemModel.Graded));
        Refused("needs the graded", () => FactorModel.Create([rising]));
        Refused(
            "cannot take the probit link", () => FactorModel.Create([rising], Link.Probit, ItemModel.PartialCredit));
        Refused("at least one item", () => FactorModel.Create([new("a", [], [])]));
        Refused("finite", () => FactorModel.Create([new("a", [double.NaN], [1])]));
        Refused("only the binary", () =>
            FactorModel.Create([new("a", [0], [1]) { LowerAsymptote = 0.2 }], itemModel: ItemModel.Graded));
        Refused("must rise", () => FactorModel.Create([new("a", [0], [1]) { Categories = [2, 1] }]));
        Refused("2 × 2", () => FactorModel.Create([new("a", [0], [1])], factorCorrelations: Matrix.Identity(2)));
        Refused("above 1", () => FactorModel.Create([new("a", [0], [1])], bound: 1));

        static void Refused(string expected, Func<FactorModel> create) =>
            Assert.Contains(expected, Assert.Throws<InvalidInputException>(create).Message);
    }

    private static FactorModel Parse(string text) => ModelFileReader.Parse(Encoding.UTF8.GetBytes(text), "m.json");

    private static string Text(FactorModel model)
    {
        var stream = new MemoryStream();
        model.Save(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
