using System.CommandLine;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli;

/// <summary>cjmle select: read, cross-validate, write, print.</summary>
internal sealed class SelectCommand : Verb
{
    private const string Generator = "cjmle select";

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
        const string Figure = Figures.Selection + ".svg";
        if (line.IsAuto(l1))
            throw new InvalidInputException("cjmle select takes a number for --l1; --l1 auto belongs to cjmle fit.");
        FitOptions options = model.ToOptions(line) with { L1 = line.Real(l1) };
        var open = new OpenChoices { Range = line.Range(factors), Folds = model.Folds(line) };
        using ResultFolder? folder = Job.Current.Leads
            ? ResultFolder.Open(line.Text(output)!, [Figure, FitFiles.Selection], [], model.Inputs(line))
            : null;
        using var narrator = new Narrator(line.Has(quiet) || folder is null);

        ResponseMatrix responses = model.Read(line, ref options, narrator).Responses;
        SelectionResult selection = ItemFactorAnalysis.Select(
            responses, AutomaticChoices.Selection(responses, options, open), narrator, Interruption.Token);
        if (folder is null)
            return;

        byte[] summary = SummaryJson.Of(selection, Generator);
        folder.Stage(Figure, Curves.Selection(selection, Generator));
        folder.Stage(FitFiles.Selection, summary);
        folder.Commit(Interruption.Token);
        narrator.Dispose();

        if (line.Has(json))
            Screen.Result(summary);
        else if (!line.Has(quiet))
            Screen.Result(TextSummary.Of(selection));
        narrator.Warn(selection.Warnings.Except(responses.Warnings));
        narrator.Note($"Wrote {folder.PathOf(FitFiles.Selection)}");
    }
}
