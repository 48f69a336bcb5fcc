using System.CommandLine;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli;

/// <summary>cjmle select: read, cross-validate, write, print.</summary>
internal sealed class SelectCommand : Verb
{
    private readonly Option<string> factors = Flag.Of(
        "--factors", "A..B", "The values of K to compare; by default 1..8.");
    private readonly Option<string> output = Flag.Of(
        "--out", "DIR", "The folder for selection.json and selection.svg.", required: true);
    private readonly Option<string> l1 = Flag.Of("--l1", "L", "An L1 penalty that sets small loadings to 0.");
    private readonly Option<bool> quiet = Flag.Quiet();
    private readonly Option<bool> json = Flag.Switch("--json", "Print selection.json in place of the table.");
    private readonly ModelFlags model = new();

    public SelectCommand()
        : base("select", "Choose the number of factors by cross-validation.",
            "cjmle select answers.csv --factors 2..5 --out results",
            "cjmle select answers.csv --factors 1..10 --folds 10 --estimator marginal --out results")
    {
        AddAll([factors, output, l1, .. model.Options, quiet, json]);
        model.AddDataTo(this);
    }

    protected override void Run(ParseResult line)
    {
        if (line.IsAuto(l1))
            throw new InvalidInputException("cjmle select takes a number for --l1; --l1 auto belongs to cjmle fit.");
        ModelRequest request = model.ToRequest(line) with { L1 = line.Real(l1) };
        FactorRange? range = line.Range(factors);
        using var pipeline = new SelectionPipeline(request, line.Text(output));
        using var narrator = new Narrator(line.Has(quiet) || !Job.Current.Leads);
        Job.Current.Begin(narrator, request.Threads);
        SelectionOutcome run = pipeline.Run(range, narrator, Interruption.Token);
        if (!Job.Current.Leads)
            return;
        narrator.Dispose();

        if (line.Has(json))
            Screen.Result(run.Summary);
        else if (!line.Has(quiet))
            Screen.Result(TextSummary.Of(run.Selection));
        narrator.Warn(run.Selection.Warnings);
        narrator.Note($"Wrote {Path.Combine(line.Text(output)!, FitFiles.Selection)}");
    }
}
