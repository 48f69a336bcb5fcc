namespace Cjmle.Fast.Native.Tests;

/// <summary>The verbs rotate and compare, and the state that they take.</summary>
public sealed class StateTests : IDisposable
{
    private readonly FitSample sample = new();

    public void Dispose() => sample.Dispose();

    [Theory]
    [InlineData("joint", "oblimin")]
    [InlineData("floors", "varimax")]
    [InlineData("groups", "promax")]
    [InlineData("counts", "oblimin")]
    [InlineData("ratings", "none")]
    [InlineData("ratings", "target")]
    public void Rotating_with_the_data_equals_a_fit_with_that_rotation(string kind, string rotation)
    {
        using var own = new FitSample(categories: kind == "ratings" ? 3 : 2);
        (string, object?)[] data = kind switch
        {
            "groups" => [("data", own.Grouped), ("group", "sex")],
            "counts" =>
            [
                ("data", own.WithGaps()), ("counts", Cycle(3)), ("weights", Cycle(7)),
                ("covariates", Given.Table(("age", Cycle(11)))),
            ],
            _ => [("data", own.Path)],
        };
        (string, object?)[] model = kind switch
        {
            "joint" => [("estimator", "joint"), ("lower", 0.1), ("factors", "auto"), ("range", "2..3"), ("folds", 2)],
            "floors" => [("factors", 2), ("lower", "estimate")],
            "groups" => [("factors", 2), ("reference", "m"), ("plausible_values", 2), ("seed", 5)],
            _ => [("factors", 2), ("labels", Given.Table(("item", (string[])["item1"]), ("label", (string[])["Hi"])))],
        };
        double[,] target = new double[12, 2];
        for (int item = 0; item < 12; item++)
            target[item, item % 2] = double.NaN;
        (string, object?)[] turn = [("rotation", rotation), ("target", rotation == "target" ? target : null)];
        string verb = kind == "groups" ? "dif" : "fit";
        Tree expected = Native.Run(verb, [.. data, .. model, .. turn]);

        // By way of a rotation without the data, which must lose nothing.
        Tree between = Native.Run("rotate", ("state", Native.Run(verb, [.. data, .. model])["state"]), ("starts", 3));
        Tree rotated = Native.Run("rotate", [("state", between["state"]), .. data, .. turn]);

        Assert.Equal(expected.Names, rotated.Names);
        foreach (string name in expected.Names.Except(["model", "state", "report", "notes"]))
            FitSample.AssertSame(expected[name], rotated[name], 1e-4);

        static int[] Cycle(int length) => [.. Enumerable.Range(0, 300).Select(row => 1 + row % length)];
    }

    [Fact]
    public void Without_the_data_there_are_no_diagnostics()
    {
        Tree expected = sample.Fit(("factors", 2), ("rotation", "varimax"), ("diagnostics", false));

        Tree rotated = Native.Run("rotate", ("state", sample.Fit(("factors", 2))["state"]), ("rotation", "varimax"));

        FitSample.AssertSame(expected["items"], rotated["items"], 1e-6);
        FitSample.AssertSame(expected["scores"], rotated["scores"], 1e-6);
        Assert.StartsWith("Without data=", rotated["notes"].Text);
    }

    [Fact]
    public void Other_data_are_refused()
    {
        Tree state = Native.Run("fit", ("data", sample.Grouped), ("group", "sex"), ("factors", 2))["state"];
        string[] lines = File.ReadAllLines(sample.Grouped);
        (lines[1], lines[3]) = (lines[3], lines[1]);
        File.WriteAllLines(sample.Folder["swapped.csv"], lines);

        Assert.All(
            [(sample.Folder["swapped.csv"], "sex"), (sample.Path, null)],
            ((string Path, string? Group) data) => Assert.StartsWith(
                "These are not the data of the fit.",
                Native.Refusal(
                    "rotate", ("state", state), ("data", data.Path), ("group", data.Group), ("diagnostics", false))));
        Assert.Equal("group= needs data=.", Native.Refusal("rotate", ("state", state), ("group", "sex")));
    }

    [Fact]
    public void Fixed_axes_are_not_rotated() => Assert.Equal(
        "A fit with the Rasch model cannot be rotated.",
        Native.Refusal("rotate", ("state", sample.Fit(("rasch", true))["state"])));

    [Fact]
    public void A_damaged_or_newer_state_is_refused()
    {
        byte[] state = sample.Fit(("factors", 1))["state"].Bytes;
        string Refusal(byte[] bytes) => Native.Refusal("rotate", ("state", Given.Bytes(bytes)));
        byte[] Changed(int at) => [.. state.Select((value, place) => (byte)(place == at ? value ^ 2 : value))];

        Assert.Equal("state= is not the state of a fit.", Refusal([]));
        Assert.StartsWith("state= is from a newer release: it has format 3", Refusal(Changed(8)));
        Assert.All(
            [state[..9], state[..^1], state[..^8], Changed(15), Changed(40), Changed(state.Length - 20)],
            bytes => Assert.Equal("state= is damaged or cut short; fit again.", Refusal(bytes)));
    }

    [Fact]
    public void A_state_of_format_1_is_still_rotated_and_compared()
    {
        string folder = Path.Combine(Repository.Root, "tests", "Cjmle.Fast.Native.Tests", "Fixtures");
        Given stored = Given.Bytes(File.ReadAllBytes(Path.Combine(folder, "state-v1.bin")));
        (string, object?)[] data = [("data", Path.Combine(folder, "state-v1.csv")), ("group", "sex")];
        Tree fresh = Native.Run("fit", [.. data, ("factors", 2), ("rotation", "varimax")]);

        Tree rotated = Native.Run("rotate", [("state", stored), .. data, ("rotation", "varimax")]);
        Tree compared = Native.Run("compare", ("states", Given.List(("old", stored), ("new", fresh["state"]))));

        FitSample.AssertSame(fresh["items"]["std_F2"], rotated["items"]["std_F2"], 0.02);
        FitSample.AssertSame(fresh["scores"]["id"], rotated["scores"]["id"], 0);
        Assert.Equal(2, rotated["selection"]["best"].Number);
        Assert.Equal(fresh["summary"]["bic"].Number, compared["comparison"]["bic"].Numbers[0], 0.5);
    }

    [Fact]
    public void A_comparison_tests_the_nested_fit()
    {
        Tree rasch = sample.Fit(("rasch", true)), free = sample.Fit(("factors", 1));
        static double Likelihood(Tree fit) => fit["summary"]["marginalLogLikelihood"].Number;

        Tree result = Native.Run("compare", ("states", Given.List(("rasch", rasch["state"]), (null, free["state"]))));

        Tree table = result["comparison"];
        Assert.Equal(["rasch", "fit 2"], table["name"].Texts);
        Assert.Equal([null!, "rasch"], table["against"].Texts);
        Assert.Equal([double.NaN, 2 * (Likelihood(free) - Likelihood(rasch))], table["likelihoodRatio"].Numbers);
        Assert.Equal([double.NaN, 11], table["df"].Numbers);
        Assert.Contains("Likelihood ratio tests", result["text"].Text);
    }

    [Fact]
    public void Only_marginal_fits_of_the_same_data_are_compared()
    {
        using var other = new FitSample(people: 200);
        Tree own = sample.Fit(("factors", 1))["state"];
        string Refusal(Tree fit) => Native.Refusal("compare", ("states", Given.List(("a", own), ("b", fit["state"]))));

        Assert.StartsWith("The data of 'a' and of 'b' differ", Refusal(other.Fit(("factors", 1))));
        Assert.EndsWith("estimator=\"marginal\".", Refusal(sample.Fit(("factors", 1), ("estimator", "joint"))));
    }
}
