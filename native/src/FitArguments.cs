using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using static Cjmle.Fast.Native.Boundary;

namespace Cjmle.Fast.Native;

/// <summary>Turns the arguments of <c>cjmle_fit</c> into the library's own types.</summary>
internal sealed unsafe class FitArguments
{
    private const int DefaultRotation = -1;

    /// <summary>The size of the options before they had an estimator and an item prior.</summary>
    private static readonly int FirstSize = 16 * sizeof(long);

    private readonly CFitOptions options;
    private readonly IReadOnlyList<string> itemNames;

    public FitArguments(CFitOptions* options, int itemCount)
    {
        Require(options, nameof(options));
        CheckSize(options->Size);
        this.options.DifRate = double.NaN;
        new Span<byte>(options, options->Size).CopyTo(MemoryMarshal.AsBytes(new Span<CFitOptions>(ref this.options)));
        if (itemCount is < 0 or > Entry.MaxIndex)
            throw InvalidInputException.Of($"The item_count must be from 0 to {Entry.MaxIndex}, not {itemCount}.");
        if (options->Factors != 0)
            ModelCheck.CheckFactorCount(options->Factors);
        itemNames = NamesOrNumbers(options->ItemNames, itemCount, "item_names", "item");
    }

    public double? DifRate => Given(options.DifRate);

    public FitDiagnostics? Diagnose(ResponseMatrix responses, FitResult fit) =>
        options.DiagnoseInFull != 0 ? ItemFactorAnalysis.DiagnoseInFull(responses, fit)
        : options.Diagnose != 0 ? ItemFactorAnalysis.Diagnose(responses, fit)
        : null;

    public static void SetDefaults(CFitOptions* options, int size)
    {
        CheckSize(size);
        var defaults = new FitOptions();
        var whole = new CFitOptions
        {
            Size = size,
            Rotation = DefaultRotation,
            MaxSweeps = defaults.MaxSweeps,
            Seed = defaults.Seed,
            Bound = double.NaN,
            Tolerance = double.NaN,
            L1 = double.NaN,
            DifRate = double.NaN,
        };
        Buffer.MemoryCopy(&whole, options, size, size);
    }

    public FitOptions ReadOptions()
    {
        if (options.L1Folds != 0 && !double.IsNaN(options.L1))
            throw new InvalidInputException("Set l1 or l1_folds, but not both.");
        return new FitOptions
        {
            Factors = options.Factors,
            Link = options.Link,
            ItemModel = options.ItemModel,
            Rotation = ReadRotation(),
            Estimator = options.Estimator,
            ItemPrior = options.ItemPrior,
            GivenRefine = options.Refine != 0 ? true : options.Size == FirstSize ? false : null,
            GivenMaxSweeps = options.MaxSweeps == new FitOptions().MaxSweeps ? null : options.MaxSweeps,
            Threads = options.Threads == 0 ? null : options.Threads,
            Seed = options.Seed,
            Bound = Given(options.Bound),
            Tolerance = Given(options.Tolerance),
            L1 = Given(options.L1),
            LowerAsymptotes = ForEachItem(options.LowerAsymptotes),
            UpperAsymptotes = ForEachItem(options.UpperAsymptotes),
            Pattern = ReadPattern(),
            Rasch = options.Rasch != 0,
            Uncorrelated = options.Uncorrelated != 0,
            EstimatesLowerAsymptotes = options.EstimateLower != 0,
            ReferenceGroup = options.ReferenceGroup is null ? null : Text(options.ReferenceGroup, "reference_group"),
            Anchors = options.Anchors is null ? null : ModelHandle.Find(options.Anchors, "anchors").Model,
        };
    }

    public ResponseMatrix ReadResponses(int people, long* offsets, int* items, sbyte* responses)
    {
        Span<long> rows = Values(offsets, Count(people, nameof(people)) + 1L, nameof(offsets));
        if (rows[^1] > 0)
        {
            Require(items, nameof(items));
            Require(responses, nameof(responses));
        }
        var builder = new ResponseMatrixBuilder(itemNames);
        for (int person = 0; person < people; person++)
        {
            long start = rows[person], end = rows[person + 1];
            if (start < 0 || end < start || end > rows[^1] || end - start > itemNames.Count)
            {
                throw InvalidInputException.Of(
                    $"Person index {person} has the offsets {start} and {end}; "
                    + $"offsets must not fall, nor span more than the {itemNames.Count} items.");
            }
            builder.AddRow(
                new ReadOnlySpan<int>(items + start, (int)(end - start)),
                new ReadOnlySpan<sbyte>(responses + start, (int)(end - start)));
        }
        return builder.Build().With(PeopleArgument.Read(options.Who, people));
    }

    /// <summary>
    /// A release that adds members must go on accepting each earlier size, with defaults for the rest.
    /// </summary>
    private static void CheckSize(int size)
    {
        if (size != sizeof(CFitOptions) && size != FirstSize)
        {
            throw InvalidInputException.Of(
                $"The options' size is {size}, not {sizeof(CFitOptions)}: "
                + $"they did not come from cjmle_fit_options_init, or the header is newer than the library.");
        }
    }

    private static double? Given(double value) => double.IsNaN(value) ? null : value;

    private static IReadOnlyList<string> NamesOrNumbers(byte** names, int count, string argument, string prefix) =>
        (IReadOnlyList<string>?)Texts(names, count, argument) ?? new NumberedNames(prefix, count);

    private double[]? ForEachItem(double* values) =>
        values is null ? null : new Span<double>(values, itemNames.Count).ToArray();

    private RotationOptions? ReadRotation()
    {
        Matrix? target = options.Target is null
            ? null
            : new Matrix(
                itemNames.Count, options.Factors,
                [.. Values(options.Target, (long)itemNames.Count * options.Factors, "target")]);
        if (options.Rotation == DefaultRotation)
            return target is null ? null : throw new InvalidInputException("A target needs the rotation CJMLE_TARGET.");
        return new RotationOptions { Method = (RotationMethod)options.Rotation, Target = target };
    }

    private LoadingPattern? ReadPattern()
    {
        if (options.Pattern is null)
        {
            return options.FactorNames is null
                ? null
                : throw new InvalidInputException("Only a fit with a pattern takes factor_names.");
        }
        Span<byte> cells = Values(options.Pattern, (long)itemNames.Count * options.Factors, "pattern");
        bool[,] free = new bool[itemNames.Count, options.Factors];
        for (int at = 0; at < cells.Length; at++)
            free[at / options.Factors, at % options.Factors] = cells[at] != 0;
        return new LoadingPattern(
            itemNames, NamesOrNumbers(options.FactorNames, options.Factors, "factor_names", "F"), free);
    }
}
