using System.CommandLine;
using Cjmle.Fast.IO;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Cli;

/// <summary>cjmle fit, and cjmle dif, which also tests the items.</summary>
internal sealed class FitCommand : Verb
{
    private readonly Option<string> factors = Flag.Of(
        "--factors", "K|auto",
        "The number of factors; auto cross-validates. --pattern, --anchors, --target and --rasch imply it.");
    private readonly Option<string> output = Flag.Of("--out", "DIR", "The folder for the results.", required: true);
    private readonly Option<string> range = Flag.Of(
        "--range", "A..B", "The values of K that --factors auto tries; by default 1..8.");
    private readonly Option<string> rotation = Flag.OneOf("--rotation", Names.Rotations, "By default geomin.");
    private readonly Option<string> geominDelta = Flag.Of("--geomin-delta", "D", "Geomin's delta; by default 0.01.");
    private readonly Option<string> starts = Flag.Of("--starts", "N", "The rotation's random starts; by default 30.");
    private readonly Option<string> target = Flag.Of(
        "--target", "FILE", "Rotate towards these loadings; empty cells are free.");
    private readonly Option<string> l1 = Flag.Of(
        "--l1", "L|auto", "An L1 penalty that sets small loadings to 0; auto cross-validates.");
    private readonly Option<string> labels = Flag.Of(
        "--labels", "FILE", "Item names and their wording, for the report and the summary.");
    private readonly Option<bool> noReport = Flag.Switch("--no-report", "Skip report.html and the figures.");
    private readonly Option<bool> noDiagnostics = Flag.Switch(
        "--no-diagnostics", "Skip standard errors, reliability and fit statistics.");
    private readonly Option<bool> m2 = Flag.Switch(
        "--m2", "Work out M2 and S-X2 even where they take over half a second, up to about 100 items.");

    private readonly Option<string> checkpoint = Flag.Of("--checkpoint", "DIR", "Save the state here between sweeps.");
    private readonly Option<bool> resume = Flag.Switch("--resume", "Continue from --checkpoint.");
    private readonly Option<bool> quiet = Flag.Quiet();
    private readonly Option<bool> json = Flag.Switch("--json", "Print summary.json in place of the readable summary.");
    private readonly ModelFlags model = new();

    private readonly Option<string> draws = Flag.PlausibleValues(
        "Also write plausible-values.csv, with M draws from each person's posterior.");
    private readonly Option<string> rate = Flag.Of(
        "--fdr", "Q", "The share of flags that may be false; by default 0.05.");
    private readonly bool testsItems;

    private FitCommand(bool testsItems, string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        this.testsItems = testsItems;
        AddAll(
        [
            factors, output, .. testsItems ? [rate] : (Option[])[], range, rotation, geominDelta, starts, target, l1,
            .. model.Options, draws, labels, m2, noReport, noDiagnostics, checkpoint, resume, quiet, json,
        ]);
        model.AddDataTo(this);
    }

    public static FitCommand Fit() => new(
        testsItems: false, "fit", "Fit a model, and write loadings, scores and a report.",
        "cjmle fit answers.csv --factors 3 --out results",
        "cjmle fit answers.csv --factors auto --range 2..6 --labels wording.csv --out results",
        "cjmle fit ratings.xlsx --factors 5 --model graded --rotation oblimin --out results",
        "cjmle fit exam.csv --key key.csv --pattern skills.csv --lower 0.25 --out results",
        "cjmle fit exam.csv --rasch --out results",
        "cjmle fit survey.csv --factors 1 --group country --weights weight --plausible-values 10 --out results",
        "cjmle fit cohort2.csv --anchors results/model.json --out linked",
        "mpiexec -n 8 cjmle fit huge.csv --mpi --factors 10 --checkpoint saved --resume --out results");

    public static FitCommand Dif() => new(
        testsItems: true, "dif", "Fit a model with groups, and test each item for bias between them.",
        "cjmle dif answers.csv --group gender --factors 1 --out results",
        "cjmle dif answers.csv --people pupils.csv --group language --reference en --factors 2 --out results");

    protected override void Run(ParseResult line)
    {
        FitRequest request = ToRequest(line);
        using var pipeline = new FitPipeline(request, Interruption.Token);
        using var narrator = new Narrator(line.Has(quiet) || !Job.Current.Leads);
        Job.Current.Begin(narrator, request.Model.Threads);
        FitOutcome run = pipeline.Run(narrator);
        Job.Current.CheckAgreement(run.Fit.Model);
        if (!Job.Current.Leads)
        {
            FitFiles.SendRows(run, Interruption.Token);
            return;
        }
        FitDocuments documents = pipeline.Output.Finish(run, narrator, Job.Current.Describe);
        narrator.Dispose();

        if (line.Has(json))
            Screen.Result(documents.Summary);
        else if (!line.Has(quiet))
            Screen.Result([.. TextSummary.Of(run, documents.Findings), ""]);
        narrator.Warn(run.Warnings);
        string next = line.Has(noReport) ? "" : $"; open {Path.Combine(request.Out!, FitFiles.Report)}";
        narrator.Note($"Wrote the results to {request.Out} in {Wording.Fixed(pipeline.Output.Clock.Total)} s{next}");
    }

    private FitRequest ToRequest(ParseResult line)
    {
        if (line.Text(factors) is { } text && text.Contains("..", StringComparison.Ordinal))
            throw FitRequest.RangeAsFactors(text);
        var rotating = new RotationRequest(
            line.Text(rotation) is { } name ? Names.ParseRotation(name) : null, line.Table(target),
            line.Real(geominDelta), line.Integer(starts, 0, RotationOptions.MostStarts));
        var extras = new FitExtras
        {
            Report = !line.Has(noReport),
            Diagnostics = !line.Has(noDiagnostics),
            M2 = line.Has(m2),
            FalseDiscoveryRate = testsItems ? line.Real(rate) ?? StatisticalConstants.Dif.Rate : null,
            Draws = line.Draws(draws),
        };
        ModelRequest fitted = model.ToRequest(line) with { L1 = line.IsAuto(l1) ? null : line.Real(l1) };
        return new(TableSource.Title(fitted.Data), fitted, rotating, extras)
        {
            Factors = line.IsAuto(factors) ? null : line.Integer(factors, 1, ModelCheck.MaxFactors),
            ChoosesFactors = line.IsAuto(factors),
            Range = line.Range(range),
            ChoosesPenalty = line.IsAuto(l1),
            Labels = line.Table(labels),
            Checkpoint = line.Text(checkpoint),
            Resume = line.Has(resume),
            Out = line.Text(output),
        };
    }
}
