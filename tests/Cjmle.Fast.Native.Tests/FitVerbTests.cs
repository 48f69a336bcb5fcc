namespace Cjmle.Fast.Native.Tests;

public sealed class FitVerbTests : IDisposable
{
    private readonly FitSample sample = new();

    public static TheoryData<string, object, string> Slips => new()
    {
        { "factors", "2..3", "give factors=\"auto\" and range=\"2..3\"" },
        { "factors", 2.5, "factors= takes a whole number from 1 to 256, not 2.5" },
        { "range", "1..2", "range= needs factors=\"auto\"." },
        { "folds", 3, "folds= needs factors=\"auto\" or l1=\"auto\"." },
        { "resume", true, "resume= needs checkpoint=." },
        { "rotation", "target", "rotation=\"target\" needs target=." },
        { "reference", "f", "reference= needs group=." },
        { "link", "logistic", "link= takes one of logit, probit, cloglog, not 'logistic'" },
        { "uncorrelated", true, "uncorrelated= needs pattern=" },
        { "fdr", 0.1, "fdr= is not something that fit takes" },
    };

    public void Dispose() => sample.Dispose();

    [Fact]
    public void A_fit_has_the_librarys_numbers_unrounded()
    {
        FitResult expected = ItemFactorAnalysis.Fit(sample.Responses, new()
        {
            Factors = 2,
            Link = Link.Probit,
            Estimator = Estimator.Joint,
            Bound = 4,
            MaxSweeps = 3,
            Seed = 7,
            LowerAsymptotes = [0.1],
            UpperAsymptotes = [0.98],
            Rotation = new() { GeominDelta = 0.2, RandomStarts = 2 },
        });
        FitDiagnostics diagnostics = ItemFactorAnalysis.Diagnose(sample.Responses, expected);

        Tree fit = sample.Fit(
            ("factors", 2.0), ("link", "probit"), ("estimator", "joint"), ("bound", 4), ("max_sweeps", 3), ("seed", 7),
            ("lower", 0.1), ("upper", 0.98), ("geomin_delta", 0.2), ("starts", 2));

        Assert.Equal(expected.Model.Items.Select(item => item.Loadings[1]), fit["items"]["F2"].Numbers);
        Assert.Equal(Enumerable.Range(0, 300).Select(row => expected.Scores[row, 0]), fit["scores"]["F1"].Numbers);
        Assert.Equal(diagnostics.PersonInfit, fit["scores"]["infit"].Numbers);
        Assert.Equal(expected.LogLikelihood, fit["summary"]["logLikelihood"].Number);
        Assert.Equal(3, fit["summary"]["rotation"]["starts"].Number);
        Assert.Equal(expected.Warnings.Select(warning => warning.Code), fit["warnings"]["code"].Texts);
        Assert.Contains(fit["warnings"]["advice"].Texts, advice => advice.Contains("estimator=\"marginal\""));
        Assert.Equal(Link.Probit, FactorModel.Load(new MemoryStream(fit["model"].Bytes)).Link);
        Assert.StartsWith("Fitted 2 factors to 300 people and 12 items", fit["text"].Text);
        Assert.Contains("<h1>data.csv</h1>", fit["report"].Text);
        Assert.DoesNotContain("figures folder", fit["report"].Text);
        Assert.Equal("wide", fit["read"]["layout"].Text);
    }

    [Fact]
    public void The_results_are_those_of_the_folder()
    {
        using var ratings = new FitSample(categories: 3);
        string Out(string name) => ratings.Folder[$"out/{name}"];

        Tree fit = Native.Run(
            "dif", ("data", ratings.Grouped), ("group", "sex"), ("reference", "m"), ("factors", 1), ("fdr", 0.2),
            ("plausible_values", 3), ("out", Out("")));

        FitSample.AssertIsFile(Out("items.csv"), fit["items"]);
        FitSample.AssertIsFile(Out("scores.csv"), fit["scores"]);
        FitSample.AssertIsFile(Out("dif.csv"), fit["dif"]);
        FitSample.AssertIsFile(Out("plausible-values.csv"), fit["plausible_values"], "row");
        Assert.Equal([0, 0, 0, 1], fit["plausible_values"]["row"].Numbers[..4]);
        Assert.Equal(File.ReadAllBytes(Out("model.json")), fit["model"].Bytes);
        Assert.Equal(File.ReadAllText(Out("report.html")), fit["report"].Text);
        Assert.Equal("m", fit["summary"]["referenceGroup"].Text);
        Assert.Equal(0.2, fit["summary"]["dif"]["falseDiscoveryRate"].Number);
        Assert.Contains(fit["notes"].Texts, note => note.EndsWith("graded model is fitted; model= chooses another."));
    }

    [Fact]
    public void An_array_gives_scores_in_its_own_rows()
    {
        Tree fit = Native.Run(
            "fit", ("data", sample.WithGaps()), ("factors", 1), ("plausible_values", 1), ("source", "Cohort <1>"));

        Assert.Equal(["F1", "SE1", "infit", "outfit"], fit["scores"].Names);
        Assert.Equal(["draw", "F1", "row"], fit["plausible_values"].Names);
        Assert.Equal([true, .. new bool[299]], fit["scores"]["F1"].Numbers.Select(double.IsNaN));
        Assert.Contains("<h1>Cohort &lt;1&gt;</h1>", fit["report"].Text);
    }

    [Fact]
    public void The_report_and_the_diagnostics_can_be_left_out()
    {
        Tree fit = sample.Fit(("factors", 1), ("report", false), ("diagnostics", false));

        Assert.False(fit.Has("report"));
        Assert.Equal(["id", "F1"], fit["scores"].Names);
    }

    [Fact]
    public void Tables_about_items_may_be_arrays_in_item_order()
    {
        int[,] pattern = new int[12, 2];
        for (int item = 0; item < 12; item++)
            pattern[item, item % 2] = 1;
        double[] floors = [.. Enumerable.Range(0, 12).Select(item => item / 100.0)];

        Tree fit = sample.Fit(
            ("pattern", pattern), ("lower", floors), ("labels", floors.Select(floor => $"Wording {floor}").ToArray()));

        Assert.Equal(pattern.Cast<int>().Where((_, at) => at % 2 == 0), fit["items"]["F1"].Numbers.Select(IsFree));
        Assert.Equal(floors, fit["items"]["lower"].Numbers);
        Assert.Contains("Wording 0.11", fit["report"].Text);

        static int IsFree(double loading) => loading == 0 ? 0 : 1;
    }

    [Fact]
    public void Anchors_keep_their_parameters()
    {
        Tree first = sample.Fit(("factors", 1), ("link", "probit"));

        Tree second = sample.Fit(("anchors", first["model"]));

        Assert.Equal(first["items"]["F1"].Numbers, second["items"]["F1"].Numbers);
        Assert.Equal("probit", second["summary"]["link"].Text);
    }

    [Fact]
    public void Select_and_an_automatic_fit_give_the_librarys_curve()
    {
        SelectionResult expected = ItemFactorAnalysis.Select(sample.Responses, new()
        {
            MinFactors = 1,
            MaxFactors = 3,
            Folds = 2,
            Fit = new() { Estimator = Estimator.Joint },
        });
        int[] each = [1, 2, 3];

        Tree selected = Native.Run(
            "select", ("data", sample.Path), ("factors", each), ("folds", 2), ("estimator", "joint"),
            ("out", sample.Folder["out"]));
        Tree fit = sample.Fit(("factors", "auto"), ("range", "1..3"), ("folds", 2), ("estimator", "joint"));

        Assert.All([selected, fit], result => Assert.Equal(
            expected.Candidates.Select(candidate => candidate.Error),
            result["selection"]["candidates"].Members.Select(candidate => candidate["error"].Number)));
        Assert.Equal(expected.Best, fit["summary"]["factors"].Number);
        Assert.Equal(File.ReadAllText(sample.Folder["out/selection.svg"]), selected["figure"].Text);
        Assert.Contains("Held-out mean squared error", selected["text"].Text);
    }

    [Fact]
    public void A_range_with_gaps_is_refused() => Assert.Contains(
        "factors= takes a rising range",
        Native.Refusal("select", ("data", sample.Path), ("factors", (int[])[1, 3, 5])));

    [Theory]
    [MemberData(nameof(Slips))]
    public void Messages_name_arguments(string name, object value, string expected) => Assert.Contains(
        expected,
        Native.Refusal("fit", ("data", sample.Path), (name, value), ("factors", name == "factors" ? null : 2)));

    [Fact]
    public void An_input_is_not_overwritten()
    {
        File.Copy(sample.Path, sample.Folder["scores.csv"]);

        Assert.EndsWith(
            "choose another out=.",
            Native.Refusal("fit", ("data", sample.Folder["scores.csv"]), ("factors", 1), ("out", sample.Folder.Root)));
    }

    [Fact]
    public void A_cancelled_fit_leaves_no_files()
    {
        (int code, _, _) = Native.Try(
            "fit", standing => standing.Phase == "optimize", ("data", sample.Path), ("factors", 3), ("tolerance", 0),
            ("bound", 1000), ("max_sweeps", int.MaxValue), ("out", sample.Folder["out"]));

        Assert.Equal(Native.Cancelled, code);
        Assert.False(Directory.Exists(sample.Folder["out"]));
    }

    [Fact]
    public unsafe void The_older_function_keeps_to_plain_words()
    {
        Native.Run("info");
        CFitOptions options;
        FitArguments.SetDefaults(&options, sizeof(CFitOptions));
        (options.Factors, options.Uncorrelated) = (1, 1);
        long offset = 0;
        CModel* model;
        delegate* unmanaged<int, int, long*, int*, sbyte*, CFitOptions*, CModel**, CFitResult**, int> fit =
            &FitExports.Fit;

        Assert.Equal(Native.InputError, fit(0, 3, &offset, null, null, &options, &model, null));
        Assert.StartsWith("The uncorrelated setting needs the pattern setting", Native.LastError);
    }
}
