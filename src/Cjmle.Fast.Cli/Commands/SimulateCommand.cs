using System.CommandLine;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using Cjmle.Fast.IO;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Cli;

/// <summary>cjmle simulate: responses, and the truth that they were drawn from.</summary>
internal sealed class SimulateCommand : Verb
{
    private const string Responses = "responses.csv", Pattern = "pattern.csv";

    private readonly Option<string> people = Flag.Of("--people", "N", "The number of people.");
    private readonly Option<string> items = Flag.Of("--items", "J", "The number of items.");
    private readonly Option<string> factors = Flag.Of("--factors", "K", "The number of factors.");
    private readonly Option<string> design = Flag.Of(
        "--design", "NAME",
        $"A realistic design in place of the sizes: {string.Join(", ", RealisticDesign.All.Select(one => one.Name))}.");
    private readonly Option<string> output = Flag.Of(
        "--out", "DIR", "The folder for responses.csv, and the true items.csv and scores.csv.", required: true);
    private readonly Option<string> observed = Flag.Of(
        "--observed", "SHARE", "The chance that a person answers an item; by default 1.");
    private readonly Option<string> link = Flag.OneOf("--link", Names.Links, "By default logit.");
    private readonly Option<string> lower = Flag.Of("--lower", "C", "Every item's guessing floor; by default 0.");
    private readonly Option<string> upper = Flag.Of("--upper", "U", "Every item's ceiling; by default 1.");
    private readonly Option<bool> skewed = Flag.Switch(
        "--skewed", "Draw scores from a standardised Beta(2, 5) in place of the normal distribution.");
    private readonly Option<string> booklets = Flag.Of(
        "--booklets", "B", "Give each person one of B booklets, linked by common items.");
    private readonly Option<string> commonItems = Flag.Of(
        "--common-items", "M", "The items in every booklet; by default a tenth.");
    private readonly Option<string> model = Flag.OneOf(
        "--model", Names.ItemModels, "By default binary, and graded with more than 2 categories.");
    private readonly Option<string> categories = Flag.Of(
        "--categories", "M", "The points of the rating scale; by default 5 for an ordinal model.");
    private readonly Option<string> seed = Flag.Of("--seed", "S", "By default 1.");
    private readonly Option<string> threads = Flag.Threads();
    private readonly Option<bool> quiet = Flag.Quiet();

    public SimulateCommand()
        : base("simulate", "Draw responses from a known model.",
            "cjmle simulate --people 5000 --items 500 --factors 10 --out sim",
            "cjmle simulate --design adaptive --out sim",
            "cjmle simulate --people 5000 --items 200 --factors 2 --booklets 4 --lower 0.2 --out sim",
            "cjmle simulate --people 2000 --items 40 --factors 3 --model graded --observed 0.8 --out sim") =>
        AddAll(
            people, items, factors, design, output, observed, link, lower, upper, skewed, booklets, commonItems, model,
            categories, seed, threads, quiet);

    protected override void Run(ParseResult line)
    {
        RealisticDesign? named = line.Text(design) is { } name ? RealisticDesign.Named(name) : null;
        SimulationOptions options = named is null ? ToOptions(line) : ToOptions(line, named);
        string[] patterns = named?.HasPattern == true ? [Pattern] : [];
        using ResultFolder folder = ResultFolder.Open(
            line.Text(output)!, [Responses, FitFiles.Items, FitFiles.Scores, .. patterns],
            [FitFiles.Summary, .. FitFiles.Optional], []);
        using var narrator = new Narrator(line.Has(quiet));

        narrator.Show("Simulating");
        SimulatedData data = named?.Simulate(options.Seed, options.Threads, Interruption.Token)
            ?? Simulator.Simulate(options, Interruption.Token);

        narrator.Show("Writing");
        var names = new NumberedNames("F", options.Factors);
        using WorkerPool pool = WorkerPool.Rent(options.Threads, Interruption.Token);
        folder.Stage(Responses, stream => ResultTables.Responses(data.Responses).Write(stream, pool));
        folder.Stage(FitFiles.Items, stream =>
            ResultTables.Items(TrueItems(data, options), names, options.ItemModel).Write(stream, pool));
        folder.Stage(FitFiles.Scores, stream =>
            ResultTables.Scores(data.Responses.PersonIds, names, data.Scores).Write(stream, pool));
        if (named?.HasPattern == true)
            folder.Stage(Pattern, stream => ResultTables.Pattern(named.Pattern()).Write(stream, pool));
        folder.Commit();
        narrator.Dispose();
        narrator.Note(
            $"Wrote {Wording.Count(data.Responses.Responses, "response")} of {Wording.People(options.People)} to "
            + $"{Wording.Count(options.Items, "item")} in {folder.PathOf(Responses)}, and the truth beside it.");
    }

    private static ItemParameters[] TrueItems(SimulatedData data, SimulationOptions options) =>
    [
        .. data.Responses.ItemNames.Select((name, item) =>
            new ItemParameters(name, data.Intercepts.Row(item), data.Loadings.Row(item))
            {
                LowerAsymptote = options.LowerAsymptote,
                UpperAsymptote = options.UpperAsymptote,
            }),
    ];

    private SimulationOptions ToOptions(ParseResult line, RealisticDesign named)
    {
        foreach (Option flag in (Option[])[
            people, items, factors, observed, link, lower, upper, skewed, booklets, commonItems, model, categories,
        ])
        {
            if (line.Has(flag))
                throw new InvalidInputException($"{flag.Name} does not go with --design, which settles it.");
        }

        var defaults = new SimulationOptions { People = named.People, Items = named.Items, Factors = named.Factors };
        return defaults with
        {
            ItemModel = named.ItemModel,
            Seed = line.Seed(seed) ?? defaults.Seed,
            Threads = line.ThreadCount(threads),
        };
    }

    private SimulationOptions ToOptions(ParseResult line)
    {
        if (Array.Find([people, items, factors], flag => !line.Has(flag)) is { } missing)
            throw new InvalidInputException($"Option '{missing.Name}' is required, unless --design is given.");
        var defaults = new SimulationOptions();
        int? points = line.Integer(categories, 2, ResponseMatrix.MaxValue + 1);
        return new SimulationOptions
        {
            People = line.Integer(people, 1) ?? 0,
            Items = line.Integer(items, 1) ?? 0,
            Factors = line.Integer(factors, 1, ModelCheck.MaxFactors) ?? 0,
            Observed = line.Real(observed) ?? defaults.Observed,
            Link = line.Text(link) is { } linkName ? Names.ParseLink(linkName) : defaults.Link,
            LowerAsymptote = line.Real(lower) ?? defaults.LowerAsymptote,
            UpperAsymptote = line.Real(upper) ?? defaults.UpperAsymptote,
            Skewed = line.Has(skewed),
            Booklets = line.Integer(booklets, 1) ?? defaults.Booklets,
            CommonItems = line.Integer(commonItems, 0),
            ItemModel = line.Text(model) is { } modelName
                ? Names.ParseItemModel(modelName)
                : ItemFamily.UsualModel(isRatingScale: points > 2),
            Categories = points,
            Seed = line.Seed(seed) ?? defaults.Seed,
            Threads = line.ThreadCount(threads),
        };
    }
}
