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
    private readonly Option<string> correlations = ModelSource.CorrelationsFlag("For an items CSV");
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
        line.Needs(seed, line.Has(draws), "--plausible-values M");
        line.Needs(method, !line.Has(draws), "scores, and --plausible-values writes draws in their place");
        (int Count, long Seed)? drawing =
            line.Draws(draws) is int count ? (count, line.Seed(seed) ?? new FitOptions().Seed) : null;
        using var narrator = new Narrator(line.Has(quiet));
        var tally = new Tally();
        FactorModel model = LoadModel(line, modelPath, narrator, tally.Warnings);
        Scorer scorer = model.CreateScorer(ScoringNames.ParseMethod(line.Text(method) ?? "map"));
        ReadOptions reading = people.AddTo(read.ToOptions(line), line) with { Threads = line.ThreadCount(threads) };
        string[] inputs =
        [
            modelPath, dataPath,
            .. new[] { line.Text(correlations), read.KeyPath(line), people.PeoplePath(line) }.OfType<string>(),
        ];
        OutputFile.Write(outputPath, inputs, stream =>
        {
            using ResponseReader responses = ResponseReader.Open(dataPath, model, reading, Interruption.Token);
            if (drawing is var (each, key))
                Draw(responses, scorer, stream, each, key, reading.Threads, tally);
            else
                Score(responses, model, scorer, stream, reading.Threads, tally, narrator);
            narrator.Note(responses.Description);
            tally.Warnings.AddRange(responses.Warnings);
        });
        narrator.Dispose();

        tally.Warnings.ForEach(warning => Screen.Warning($"{warning}"));
        narrator.Note(tally.Describe() + (outputPath == "-" ? "" : $" Wrote {outputPath}"));
        if (line.Has(json))
            Screen.Result(tally.ToJson());
    }

    private static void Score(
        ResponseReader responses, FactorModel model, Scorer scorer, Stream stream, int? threads, Tally tally,
        Narrator narrator)
    {
        narrator.Show("Scoring");
        var nobody = new Matrix(0, model.Factors);
        ResultTables.Scores([], model.FactorNames, nobody, nobody).WriteHeader(stream);
        while (responses.ReadBatch() is { } batch)
        {
            ScoreTable scores = scorer.ScoreAll(batch, threads, Interruption.Token);
            using (WorkerPool pool = WorkerPool.Rent(threads, Interruption.Token))
            {
                ResultTables.Scores(scores.PersonIds, model.FactorNames, scores.Scores, scores.StandardErrors)
                    .WriteRows(stream, pool);
            }
            tally.Add(scores);
            narrator.Show("Scoring", tally.People);
        }
    }

    private static void Draw(
        ResponseReader responses, Scorer scorer, Stream stream, int count, long seed, int? threads, Tally tally)
    {
        PlausibleDraws.WriteHeader(stream, scorer.Model);
        while (responses.ReadBatch() is { } batch)
        {
            Matrix values = scorer.PlausibleValuesAfter(tally.People, batch, count, seed, threads, Interruption.Token);
            using WorkerPool pool = WorkerPool.Rent(threads, Interruption.Token);
            ResultTables.PlausibleValues(batch.PersonIds, scorer.Model.FactorNames, values).WriteRows(stream, pool);
            tally.People += batch.People;
        }
    }

    private FactorModel LoadModel(ParseResult line, string path, Narrator narrator, List<FitWarning> warnings)
    {
        bool isTable = ModelSource.IsTable(path);
        foreach (Option flag in new[] { link, itemModel, correlations, bound })
            line.Needs(flag, isTable, "an items CSV as MODEL; a model file already settles it");
        FactorModel model = ModelSource.Load(
            path, line.Text(link) is { } linkName ? Names.ParseLink(linkName) : null,
            line.Text(itemModel) is { } modelName ? Names.ParseItemModel(modelName) : null, line.Text(correlations),
            line.Real(bound), warnings);
        if (isTable)
            narrator.Note("note: " + ModelSource.Assumptions(path, model, line.Has(correlations)));
        return model;
    }

    private sealed class Tally
    {
        private long unanswered, onBound;

        public long People { get; set; }

        public List<FitWarning> Warnings { get; } = [];

        public void Add(ScoreTable scores)
        {
            foreach (ScoreStatus status in scores.Statuses)
            {
                People++;
                unanswered += status == ScoreStatus.NoResponse ? 1 : 0;
                onBound += status == ScoreStatus.OnBound ? 1 : 0;
            }
        }

        public string Describe() =>
            $"Scored {Wording.People(People - unanswered)}"
            + (onBound > 0 ? $", {Wording.Grouped(onBound)} of them on the bound" : "")
            + (unanswered > 0 ? $"; {Wording.People(unanswered)} with no response got empty values." : ".");

        public byte[] ToJson() => JsonOutput.Object(json =>
        {
            json.WriteNumber("people", People);
            json.WriteNumber("peopleWithNoResponse", unanswered);
            json.WriteNumber("peopleOnBound", onBound);
            json.Warnings(Warnings);
        });
    }
}
