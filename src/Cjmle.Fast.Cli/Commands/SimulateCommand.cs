using System.CommandLine;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Cli;

/// <summary>cjmle simulate: responses, and the truth that they were drawn from.</summary>
internal sealed class SimulateCommand : Verb
{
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
        var run = new SimulationRun(ToRequest(line));
        using ResultFolder folder = run.OpenFolder(line.Text(output)!);
        using var narrator = new Narrator(line.Has(quiet));

        narrator.Show("Simulating");
        SimulatedData data = run.Simulate(Interruption.Token);

        narrator.Show("Writing");
        run.Write(data, folder, Interruption.Token);
        narrator.Dispose();
        narrator.Note(
            $"Wrote {Wording.Count(data.Responses.Responses, "response")} of {Wording.People(run.Options.People)} to "
            + $"{Wording.Count(run.Options.Items, "item")} in {folder.PathOf(SimulationRun.ResponsesFile)}, "
            + "and the truth beside it.");
    }

    private SimulationRequest ToRequest(ParseResult line) => new()
    {
        Design = line.Text(design),
        People = line.Integer(people, 1),
        Items = line.Integer(items, 1),
        Factors = line.Integer(factors, 1, ModelCheck.MaxFactors),
        Observed = line.Real(observed),
        Link = line.Text(link) is { } linkName ? Names.ParseLink(linkName) : null,
        Lower = line.Real(lower),
        Upper = line.Real(upper),
        Skewed = line.Has(skewed),
        Booklets = line.Integer(booklets, 1),
        CommonItems = line.Integer(commonItems, 0),
        ItemModel = line.Text(model) is { } modelName ? Names.ParseItemModel(modelName) : null,
        Categories = line.Integer(categories, 2, ResponseMatrix.MaxValue + 1),
        Seed = line.Seed(seed),
        Threads = line.ThreadCount(threads),
    };
}
