using System.CommandLine;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Cli;

/// <summary>The data and the model: what fit and select have in common.</summary>
internal sealed class ModelFlags
{
    private readonly Argument<string[]> data = new("DATA")
    {
        Description = "The responses: a file, several files that hold different people, or - for standard input.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> model = Flag.OneOf(
        "--model", Names.ItemModels, "By default binary, and graded for a rating scale.");
    private readonly Option<bool> rasch = Flag.Switch(
        "--rasch", "One slope for all items; a rating scale gets the partial credit model.");

    private readonly Option<bool> uncorrelated = Flag.Switch(
        "--uncorrelated", "Hold the pattern's factors uncorrelated, as a bifactor pattern's are in any case.");

    private readonly Option<string> link = Flag.OneOf("--link", Names.Links, "By default logit.");
    private readonly Option<string> lower = Flag.Of(
        "--lower", "C|FILE|estimate", "A guessing floor: fixed for all items, from a file, or estimated for each.");
    private readonly Option<string> upper = Flag.Of(
        "--upper", "U|FILE", "A fixed ceiling for all items, or a file with one for each item.");
    private readonly Option<string> estimator = Flag.OneOf(
        "--estimator", EstimatorChoice.Names,
        "By default auto: the paper's joint fit for long tests, and marginal for short or adaptive ones.");
    private readonly Option<string> itemPrior = Flag.OneOf(
        "--item-prior", EstimatorChoice.PriorNames,
        "By default auto: in a marginal fit, thinly answered items borrow from the others.");
    private readonly Option<bool> refine = Flag.Switch(
        "--refine", "The marginal estimator; --tolerance and --max-sweeps then apply to its joint start.");
    private readonly Option<string> pattern = Flag.Of(
        "--pattern", "FILE", "Confirmatory fit: a 0/1 table of which item loads on which factor.");
    private readonly Option<string> anchors = Flag.Of(
        "--anchors", "MODEL", "Keep this model's items fixed, and put everything else on its scale.");
    private readonly Option<string> correlations = Flag.Correlations("For an items CSV as --anchors");
    private readonly Option<string> bound = Flag.Of(
        "--bound", "C", "The bound on each person's and item's parameters; by default 5 sqrt(K) in a joint fit.");
    private readonly Option<string> tolerance = Flag.Of(
        "--tolerance", "T", "Stop when a sweep gains under T for each parameter. Alone, it means a joint fit.");
    private readonly Option<string> maxSweeps = Flag.Of(
        "--max-sweeps", "S", "The most sweeps or rounds; by default 1000. Alone, it means a joint fit.");
    private readonly Option<string> folds = Flag.Of("--folds", "F", "Cross-validation folds; by default 5.");
    private readonly Option<string> seed = Flag.Of(
        "--seed", "S", "Seeds the rotation, the folds and any draws; by default 1.");
    private readonly Option<string> threads = Flag.Threads();
    private readonly Option<bool> mpi = Flag.Switch(
        Job.MpiFlag, "Share the people among the ranks that mpiexec or srun started.");
    private readonly ReadFlags read = new();
    private readonly PeopleFlags people = new(isScoring: false);
    private LoadedModel? anchored;

    public Option FoldsFlag => folds;

    public Option[] Options =>
    [
        model, rasch, link, lower, upper, uncorrelated, estimator, itemPrior, refine, pattern, anchors, correlations,
        bound, tolerance,
        maxSweeps, .. people.Options, folds, seed, threads, mpi,
    ];

    /// <summary>Adds DATA and the flags that say how to read it.</summary>
    public void AddDataTo(Command command)
    {
        command.Add(data);
        read.AddTo(command);
    }

    public bool HasGroups(ParseResult line) => people.Group(line) is not null;

    public string[] DataPaths(ParseResult line) => line.Files(data);

    public int Folds(ParseResult line) => line.Integer(folds, 2, 100) ?? StatisticalConstants.Choosing.Folds;

    /// <summary>Every file that these flags name.</summary>
    public string[] Inputs(ParseResult line) =>
    [
        .. DataPaths(line),
        .. new[]
        {
            line.Text(lower), line.Text(upper), line.Text(pattern), line.Text(anchors), line.Text(correlations),
            read.KeyPath(line), people.PeoplePath(line),
        }.OfType<string>(),
    ];

    /// <summary>
    /// The options that do not depend on the data, so that a slip is found before a large file is read.
    /// </summary>
    public FitOptions ToOptions(ParseResult line)
    {
        _ = KernelSet.Current;
        Link? chosenLink = line.Text(link) is { } linkName ? Names.ParseLink(linkName) : null;
        line.Needs(correlations, line.Has(anchors), "an items CSV as --anchors");
        anchored = line.Text(anchors) is { } anchorPath
            ? ModelSource.Load(
                anchorPath,
                new() { Link = chosenLink, ItemModel = ChosenModel(line), CorrelationsPath = line.Text(correlations) })
            : null;
        FactorModel? anchorModel = anchored?.Model;
        var defaults = new FitOptions();
        return new FitOptions
        {
            Link = AutomaticChoices.Link(chosenLink, anchorModel),
            Estimator = (Estimator)Names.Find(EstimatorChoice.Names, line.Text(estimator) ?? "auto", "an estimator"),
            ItemPrior =
                (ItemPrior)Names.Find(EstimatorChoice.PriorNames, line.Text(itemPrior) ?? "auto", "an item prior"),
            GivenRefine = line.Has(refine) ? true : null,
            Pattern = line.Text(pattern) is { } patternPath ? ItemTable.ReadPattern(patternPath) : null,
            Anchors = anchorModel,
            Rasch = line.Has(rasch),
            Uncorrelated = line.Has(uncorrelated),
            EstimatesLowerAsymptotes = EstimatesFloors(line),
            ReferenceGroup = people.Reference(line),
            Bound = line.Real(bound),
            Tolerance = line.Real(tolerance),
            GivenMaxSweeps = line.Integer(maxSweeps, 0),
            Seed = line.Seed(seed) ?? defaults.Seed,
            Threads = line.ThreadCount(threads) ?? Job.Current.Threads,
            Ranks = Job.Current.Ranks,
        };
    }

    /// <summary>Reads DATA, says what was read, and completes the options with what depends on it.</summary>
    public LoadedResponses Read(ParseResult line, ref FitOptions options, Narrator narrator)
    {
        Job.Current.Begin(narrator, options.Threads);
        narrator.Show("Reading");
        ReadOptions reading = people.AddTo(read.ToOptions(line), line) with
        {
            ItemModel = ChosenModel(line),
            Anchors = options.Anchors,
            Threads = options.Threads,
        };
        LoadedResponses loaded =
            ResponseFile.LoadShare([.. DataPaths(line)], reading, options.Ranks, Interruption.Token);
        List<string> notes = [.. loaded.Notes];
        if (anchored?.Assumptions is { } assumptions)
            notes.Add(assumptions);
        options = options with
        {
            ItemModel = AutomaticChoices.ItemModel(
                ChosenModel(line), options.Anchors, loaded.IsRatingScale, options.Rasch),
        };
        if (loaded.IsRatingScale && !line.Has(model) && options.ItemModel != options.Anchors?.ItemModel)
        {
            notes.Add(
                $"These are rating-scale responses, so the {Names.Of(options.ItemModel)} model is fitted; "
                + $"--model chooses another.");
        }
        narrator.Note(loaded.Description);
        loaded.Responses.Warnings = loaded.Responses.Warnings.AddRange(anchored?.Warnings ?? []);
        string[] warnings = [.. loaded.Responses.Warnings.Select(warning => $"{warning}")];
        foreach (string note in notes.Except(warnings))
            narrator.Note($"note: {note}");

        // A guess about the file can make every number wrong, so it is shown at once, and however quiet the run.
        if (Job.Current.Leads)
            Array.ForEach(warnings, Screen.Warning);

        IReadOnlyList<string> items = loaded.Responses.ItemNames;
        options = options with
        {
            LowerAsymptotes = EstimatesFloors(line) ? null : Asymptotes(line, lower, items),
            UpperAsymptotes = Asymptotes(line, upper, items),
        };
        return loaded with { Notes = notes };
    }

    private bool EstimatesFloors(ParseResult line) =>
        "estimate".Equals(line.Text(lower), StringComparison.OrdinalIgnoreCase);

    private ItemModel? ChosenModel(ParseResult line) =>
        line.Text(model) is { } name ? Names.ParseItemModel(name) : null;

    private double[]? Asymptotes(ParseResult line, Option<string> flag, IReadOnlyList<string> items) =>
        line.Text(flag) is not { } text ? null
        : Flag.TryReal(text) is { } value ? [value]
        : ItemTable.ReadAsymptotes(text, items, upper: flag == upper);
}
