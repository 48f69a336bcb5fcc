using System.CommandLine;
using Cjmle.Fast.IO;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Cli;

/// <summary>cjmle score: reads, scores and writes one batch at a time, so memory does not grow with the file.</summary>
internal sealed class ScoreCommand : Verb
{
    private readonly Argument<string> modelFile = new("MODEL")
    {
        Description = "A model.json, or a CSV of item parameters laid out like items.csv.",
    };
    private readonly Argument<string[]> data = new("DATA")
    {
        Description = "The responses, or - for standard input. Items are matched by name.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> output = Flag.Of(
        "--out", "FILE", "The CSV file for the scores, or - for standard output.", required: true);
    private readonly Option<string> method = Flag.OneOf(
        "--method", ScoringNames.Methods,
        "The posterior mode (the default), bounded maximum likelihood, the posterior mean, or Warm's estimate.");
    private readonly Option<string> link = Flag.OneOf(
        "--link", Names.Links, "For an items CSV: its link; by default logit.");
    private readonly Option<string> itemModel = Flag.OneOf(
        "--model", Names.ItemModels,
        "For an items CSV: its model; by default binary, or graded with several intercepts.");
    private readonly Option<string> correlations = Flag.Correlations("For an items CSV");
    private readonly Option<string> bound = Flag.Of(
        "--bound", "C", "For an items CSV: the bound on ml scores; by default 5 sqrt(K).");
    private readonly Option<string> threads = Flag.Threads();
    private readonly Option<bool> quiet = Flag.Switch("--quiet", "Print only warnings and errors.");
    private readonly Option<bool> json = Flag.Switch("--json", "Print the counts and warnings as JSON.");
    private readonly Option<string> draws = Flag.PlausibleValues(
        "In place of scores, write M draws from each person's posterior.");
    private readonly Option<string> seed = Flag.Of("--seed", "S", "Seeds the plausible values; by default 1.");
    private readonly PeopleFlags people = new(isScoring: true);
    private readonly ReadFlags read = new();

    public ScoreCommand()
        : base("score", "Score new people with a fitted model.",
            "cjmle score results/model.json new.csv --out scores.csv",
            "zcat new.csv.gz | cjmle score results/model.json - --method ml --out -",
            "cjmle score published-items.csv new.csv --link probit --out scores.csv")
    {
        Add(modelFile);
        Add(data);
        AddAll([output, method, .. people.Options, draws, seed, link, itemModel, correlations, bound, threads, quiet,
            json]);
        read.AddTo(this);
    }

    protected override void Run(ParseResult line)
    {
        _ = KernelSet.Current;
        string modelPath = line.Files(modelFile)[0], outputPath = line.Text(output)!;
        if (line.Files(data) is not [string dataPath])
            throw new InvalidInputException("cjmle score takes one MODEL and one DATA file.");
        line.Needs(json, outputPath != "-", "--out FILE, since the scores would mix with it");
        var options = new ScoringOptions(
            line.Text(method) is { } name ? ScoringNames.ParseMethod(name) : null, line.Draws(draws), line.Seed(seed),
            line.ThreadCount(threads));
        using var narrator = new Narrator(line.Has(quiet));
        LoadedModel fitted = ModelSource.Load(modelPath, Settings(line));
        if (fitted.Assumptions is { } assumptions)
            narrator.Note("note: " + assumptions);
        var run = new ScoringRun(fitted.Model, options);
        List<FitWarning> warnings = [.. fitted.Warnings];
        ReadOptions reading = people.AddTo(read.ToOptions(line), line) with { Threads = options.Threads };
        string[] inputs =
        [
            modelPath, dataPath,
            .. new[] { line.Text(correlations), read.KeyPath(line), people.PeoplePath(line) }.OfType<string>(),
        ];
        OutputFile.Write(outputPath, inputs, stream =>
        {
            using ResponseReader responses = ResponseReader.Open(dataPath, fitted.Model, reading, Interruption.Token);
            narrator.Show("Scoring");
            run.Heading.WriteHeader(stream);
            foreach (CsvTable part in run.Parts(responses, Interruption.Token))
            {
                using WorkerPool pool = WorkerPool.Rent(options.Threads, Interruption.Token);
                part.WriteRows(stream, pool);
                narrator.Show("Scoring", run.People);
            }
            narrator.Note(responses.Description);
            warnings.AddRange(responses.Warnings);
        });
        narrator.Dispose();

        warnings.ForEach(warning => Screen.Warning($"{warning}"));
        narrator.Note(run.Describe() + (outputPath == "-" ? "" : $" Wrote {outputPath}"));
        if (line.Has(json))
            Screen.Result(ToJson(run, warnings));
    }

    private static byte[] ToJson(ScoringRun run, List<FitWarning> warnings) => JsonOutput.Object(json =>
    {
        json.WriteNumber("people", run.People);
        json.WriteNumber("peopleWithNoResponse", run.PeopleWithNoResponse);
        json.WriteNumber("peopleOnBound", run.PeopleOnBound);
        json.Warnings(warnings);
    });

    private ModelSettings Settings(ParseResult line) => new()
    {
        Link = line.Text(link) is { } linkName ? Names.ParseLink(linkName) : null,
        ItemModel = line.Text(itemModel) is { } modelName ? Names.ParseItemModel(modelName) : null,
        CorrelationsPath = line.Text(correlations),
        Bound = line.Real(bound),
        AreForScoring = true,
    };
}
