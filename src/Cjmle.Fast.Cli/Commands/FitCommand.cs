using System.CommandLine;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Cli;

/// <summary>
/// cjmle fit: read, choose what is left open, fit, diagnose, write, print. cjmle dif does the same, and tests the
/// items.
/// </summary>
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
        var clock = new RunClock();
        FitOptions options = ToOptions(line);
        int? drawCount = line.Draws(draws);
        double falseRate = line.Real(rate) ?? StatisticalConstants.Dif.Rate;
        line.Needs(rate, falseRate is > 0 and < 1, "a number between 0 and 1");
        if (testsItems && !model.HasGroups(line))
            throw new InvalidInputException("cjmle dif needs the groups to compare: give --group COLUMN.");
        var open = new OpenChoices
        {
            Factors = line.IsAuto(factors),
            Range = line.Range(range),
            Penalty = line.IsAuto(l1),
            Folds = model.Folds(line),
        };
        IReadOnlyDictionary<string, string> wording = line.Text(labels) is { } labelPath
            ? ItemTable.ReadLabels(labelPath)
            : new Dictionary<string, string>();
        string[] inputs = [.. model.Inputs(line), .. new[] { line.Text(target), line.Text(labels) }.OfType<string>()];
        using ResultFolder? folder = Job.Current.Leads
            ? FitFiles.Open(line.Text(output)!, inputs, name => name switch
            {
                FitFiles.Selection => line.IsAuto(factors),
                FitFiles.PlausibleValues => drawCount is not null,
                FitFiles.Dif => testsItems,
                _ => !line.Has(noReport),
            })
            : null;
        using var narrator = new Narrator(line.Has(quiet) || folder is null);

        LoadedResponses loaded = model.Read(line, ref options, narrator);
        ResponseMatrix responses = loaded.Responses;
        if (line.Text(target) is { } targetPath)
        {
            CommitJournal.FinishBeside(targetPath);
            Matrix wanted = ItemTable.ReadTarget(targetPath, responses.ItemNames);
            options = options with
            {
                Factors = line.Has(factors) ? options.Factors : wanted.Columns,
                Rotation = options.Rotation! with { Target = wanted },
            };
        }
        if (wording.Count > 0 && !responses.ItemNames.Any(wording.ContainsKey))
            throw new InvalidInputException($"No item in '{line.Text(labels)}' has the name of an item in the data.");
        var allWording = new Dictionary<string, string>(loaded.Wording);
        foreach ((string item, string label) in wording)
            allWording[item] = label;
        clock.Read = clock.Lap();

        (options, SelectionResult? selection) = AutomaticChoices.Settle(
            responses, options, open, narrator, Interruption.Token);
        if (open.Penalty)
            narrator.Note($"Cross-validation chooses --l1 {Wording.Penalty(options.L1!.Value)}.");
        clock.Select = clock.Lap();

        FitResult fit = ItemFactorAnalysis.Fit(responses, options, narrator, Interruption.Token);
        FreeScratch(fit);
        clock.Lap();
        narrator.Show("Checking the fit");
        FitDiagnostics? diagnostics = line.Has(noDiagnostics)
            ? null
            : line.Has(m2) ? ItemFactorAnalysis.DiagnoseInFull(responses, fit, Interruption.Token)
            : ItemFactorAnalysis.Diagnose(responses, fit, Interruption.Token);
        FreeScratch(fit);
        DifResult? dif = null;
        if (testsItems)
        {
            narrator.Show("Testing the items");
            dif = ItemFactorAnalysis.Dif(responses, fit, falseRate, Interruption.Token);
        }
        clock.Diagnose = clock.Lap();

        Job.Current.CheckAgreement(fit.Model);
        var people = new PeopleDigest(fit, diagnostics, plots: !line.Has(noReport));
        var run = new FitOutcome(
            SourceName(model.DataPaths(line)), loaded.Description, loaded.Notes, fit, diagnostics, people, selection,
            allWording)
        {
            Dif = dif,
            Draws = drawCount is int count ? new PlausibleDraws(fit, responses, count, Interruption.Token) : null,
        };
        if (folder is null)
            FitFiles.SendRows(run, Interruption.Token);
        else
            Deliver(line, run, folder, narrator, clock, responses.Warnings);
    }

    /// <summary>
    /// Beside a large table the collector sees no need to run, and each step's scratch would add to the peak.
    /// </summary>
    private static void FreeScratch(FitResult fit)
    {
        if (fit.Responses > 20_000_000)
            GC.Collect();
    }

    private static string SourceName(string[] paths) =>
        (paths[0] == "-" ? "Standard input" : Path.GetFileName(paths[0]))
        + (paths.Length > 1 ? $" and {Wording.Count(paths.Length - 1, "more file")}" : "");

    private void Deliver(ParseResult line, FitOutcome run, ResultFolder folder, Narrator narrator, RunClock clock,
        IEnumerable<FitWarning> shown)
    {
        narrator.Show("Writing");
        var findings = new Findings(run);
        using (WorkerPool pool = WorkerPool.Rent(run.Fit.Options.Threads, Interruption.Token))
            FitFiles.Stage(folder, run, findings, !line.Has(noReport), pool);
        clock.Write = clock.Lap();
        byte[] summary = SummaryJson.Of(run, clock, Job.Current.Describe);
        folder.Stage(FitFiles.Summary, summary);
        folder.Commit(Interruption.Token);
        narrator.Dispose();

        if (line.Has(json))
            Screen.Result(summary);
        else if (!line.Has(quiet))
            Screen.Result([.. TextSummary.Of(run, findings), ""]);
        narrator.Warn(run.Warnings.Except(shown));
        string next = line.Has(noReport) ? "" : $"; open {folder.PathOf(FitFiles.Report)}";
        narrator.Note($"Wrote the results to {line.Text(output)} in {Wording.Fixed(clock.Total)} s{next}");
    }

    private FitOptions ToOptions(ParseResult line)
    {
        FitOptions options = model.ToOptions(line);
        RotationOptions? rotating = ToRotation(line);
        bool selects = line.IsAuto(factors),
            settled = options.Pattern is not null || options.Anchors is not null || line.Has(target);
        if (!settled && !options.Rasch && !line.Has(factors))
        {
            throw new InvalidInputException(
                "Give the number of factors with --factors K, or let --factors auto choose it.");
        }
        if (selects && settled)
        {
            throw new InvalidInputException(
                "--factors auto does not go with --pattern, --anchors or --target, "
                + "which settle the number of factors.");
        }
        if (line.Text(factors) is { } text && text.Contains("..", StringComparison.Ordinal))
        {
            throw new InvalidInputException(
                $"--factors takes one number here; to choose within a range, give --factors auto --range {text}.");
        }
        line.Needs(range, selects, "--factors auto");
        line.Needs(model.FoldsFlag, selects || line.IsAuto(l1), "--factors auto or --l1 auto");
        line.Needs(resume, line.Has(checkpoint), "--checkpoint DIR");
        line.Needs(m2, !line.Has(noDiagnostics), "the diagnostics; leave out --no-diagnostics");
        return options with
        {
            Factors = selects ? 0 : line.Integer(factors, 1, ModelCheck.MaxFactors) ?? 0,
            Rotation = rotating,
            L1 = line.IsAuto(l1) ? null : line.Real(l1),
            CheckpointDirectory = line.Text(checkpoint),
            Resume = line.Has(resume),
        };
    }

    /// <summary>Null leaves the choice to the fit, which does not rotate when something else fixes the axes.</summary>
    private RotationOptions? ToRotation(ParseResult line)
    {
        if (!line.Has(rotation) && !line.Has(target) && !line.Has(geominDelta) && !line.Has(starts))
            return null;
        RotationMethod method = line.Text(rotation) is { } name ? Names.ParseRotation(name)
            : line.Has(target) ? RotationMethod.Target
            : RotationMethod.Geomin;
        line.Needs(target, method == RotationMethod.Target, "--rotation target");
        line.Needs(geominDelta, method is RotationMethod.Geomin or RotationMethod.Bifactor, "--rotation geomin");
        line.Needs(starts, method != RotationMethod.None, "a rotation");
        if (method == RotationMethod.Target && !line.Has(target))
            throw new InvalidInputException("--rotation target needs --target FILE.");
        var options = new RotationOptions { Method = method };
        return options with
        {
            GeominDelta = line.Real(geominDelta) ?? options.GeominDelta,
            RandomStarts = line.Integer(starts, 0, 100_000) ?? options.RandomStarts,
        };
    }
}
