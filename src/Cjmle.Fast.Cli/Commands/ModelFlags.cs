using System.CommandLine;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;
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

    public ModelRequest ToRequest(ParseResult line)
    {
        Link? chosenLink = line.Text(link) is { } linkName ? Names.ParseLink(linkName) : null;
        ItemModel? itemModel = line.Text(model) is { } modelName ? Names.ParseItemModel(modelName) : null;
        line.Needs(correlations, line.Has(anchors), "an items CSV as --anchors");
        bool estimatesLower = AsymptoteSource.Estimate.Equals(line.Text(lower), StringComparison.OrdinalIgnoreCase);
        return new([.. line.Files(data)], people.AddTo(read.ToOptions(line), line))
        {
            Paths =
            [
                .. line.Files(data),
                .. new[] { line.Text(anchors), line.Text(correlations), read.KeyPath(line), people.PeoplePath(line) }
                    .OfType<string>(),
            ],
            ItemModel = itemModel,
            Link = chosenLink,
            Rasch = line.Has(rasch),
            Uncorrelated = line.Has(uncorrelated),
            Lower = estimatesLower ? null : Asymptotes(line.Text(lower)),
            EstimatesLower = estimatesLower,
            Upper = Asymptotes(line.Text(upper)),
            Estimator = line.Text(estimator) is { } method
                ? (Estimator)Names.Find(EstimatorChoice.Names, method, "an estimator")
                : null,
            ItemPrior = line.Text(itemPrior) is { } prior
                ? (ItemPrior)Names.Find(EstimatorChoice.PriorNames, prior, "an item prior")
                : null,
            Refine = line.Has(refine),
            Pattern = line.Table(pattern),
            Anchors = line.Text(anchors) is { } anchorPath
                ? ModelSource.Load(
                    anchorPath,
                    new() { Link = chosenLink, ItemModel = itemModel, CorrelationsPath = line.Text(correlations) })
                : null,
            Reference = people.Reference(line),
            Bound = line.Real(bound),
            Tolerance = line.Real(tolerance),
            MaxSweeps = line.Integer(maxSweeps, 0),
            Folds = line.Integer(folds, ModelRequest.FewestFolds, ModelRequest.MostFolds),
            Seed = line.Seed(seed),
            Threads = line.ThreadCount(threads) ?? Job.Current.Threads,
            Ranks = Job.Current.Ranks,
        };
    }

    private static AsymptoteSource? Asymptotes(string? text) =>
        text is null ? null : Flag.TryReal(text) is { } value ? new(value) : new(double.NaN, text);
}
