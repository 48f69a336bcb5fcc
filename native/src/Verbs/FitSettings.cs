using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Native;

/// <summary>Fills in the library's requests from the arguments that fit, select and rotate share.</summary>
internal static class FitSettings
{
    public static readonly string[] ModelNames =
    [
        .. DataArguments.Names, "model", "rasch", "link", "lower", "upper", "uncorrelated", "estimator", "item_prior",
        "refine", "pattern", "anchors", "correlations", "l1", "bound", "tolerance", "max_sweeps", "reference", "folds",
        "seed", "threads",
    ];

    public static readonly string[] RotationNames = ["rotation", "target", "geomin_delta", "starts"];

    /// <summary>All but the penalty.</summary>
    public static ModelRequest Model(Arguments given, DataArguments data)
    {
        bool estimatesLower = given["lower"] is { IsText: true, IsSingle: true } lower
            && AsymptoteSource.Estimate.Equals(lower.TextAt(0), StringComparison.OrdinalIgnoreCase);
        return new(data.Sources, data.Options)
        {
            Paths = [.. data.Paths, .. ModelArgument.Paths(given)],
            ItemModel = (ItemModel?)given.Choice("model", Names.ItemModels),
            Link = (Link?)given.Choice("link", Names.Links),
            Rasch = given.Flag("rasch"),
            Uncorrelated = given.Flag("uncorrelated"),
            Lower = estimatesLower ? null : Asymptotes(given["lower"]),
            EstimatesLower = estimatesLower,
            Upper = Asymptotes(given["upper"]),
            Estimator = (Estimator?)given.Choice("estimator", EstimatorChoice.Names),
            ItemPrior = (ItemPrior?)given.Choice("item_prior", EstimatorChoice.PriorNames),
            Refine = given.Flag("refine"),
            Pattern = Table(given["pattern"]),
            Anchors = ModelArgument.Anchors(given),
            Reference = given.Text("reference"),
            Bound = given.Real("bound"),
            Tolerance = given.Real("tolerance"),
            MaxSweeps = given.Integer("max_sweeps", 0),
            Folds = given.Integer("folds", ModelRequest.FewestFolds, ModelRequest.MostFolds),
            Seed = given.Long("seed"),
            Threads = given.Threads(),
        };
    }

    public static RotationRequest Rotation(Arguments given) => new(
        (RotationMethod?)given.Choice("rotation", Names.Rotations), Table(given["target"]), given.Real("geomin_delta"),
        given.Integer("starts", 0, RotationOptions.MostStarts));

    public static TableSource? Table(Value? value) => value is null ? null : TableArgument.Source(value);

    public static FactorRange? Range(Value? value) =>
        value is null ? null : FactorRange.Parse(RangeText(value) ?? "") ?? throw value.Refuse(FactorRange.Expected);

    /// <summary>As 2..5, from that text, from the two ends, or from every K in turn. Otherwise null.</summary>
    public static string? RangeText(Value value)
    {
        if (value.IsSingle)
            return value.Kind == ValueKind.Flag ? null : value.TextAt(0);
        if (value is not { IsNumeric: true, Rank: 1, Rows: > 1 })
            return null;
        double[] numbers = value.AsNumbers();
        return numbers.Length == 2 || numbers.Index().All(number => number.Item == numbers[0] + number.Index)
            ? $"{value.TextAt(0)}..{value.TextAt(value.Rows - 1)}"
            : null;
    }

    private static AsymptoteSource? Asymptotes(Value? value) =>
        value is null ? null
        : value is { IsNumeric: true, IsSingle: true } ? new(value.AsReal())
        : new(double.NaN, TableArgument.Source(value));
}
