using System.Diagnostics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>What a pass works out beyond the log-likelihood. Each of the first four includes those before it.</summary>
internal enum Detail
{
    LogLikelihood,
    Gradient,

    /// <summary>For an ordinal item, the information about its intercepts alone. Otherwise nothing more.</summary>
    InterceptInformation,
    Information,

    /// <summary>In place of all the above: Σ residual², Σ variance and Σ residual² / variance.</summary>
    Residuals,

    /// <summary>
    /// For people: the log-likelihood less its expectation, the gradient and the expected information; then the
    /// covariances of the first with the gradient, and its variance.
    /// </summary>
    Misfit,
}

/// <summary>
/// The one pass that people and items share: predictor, response model, sums, as three short loops over runs
/// of slots that stay in the L1 cache. An ordinal item's information is the outer product of its scores.
/// </summary>
internal sealed unsafe class StripEvaluator<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int RunLength = 32;

    private readonly Scratch scratch = new();
    private readonly ResponseLoop<TLanes> responses;
    private readonly bool forItems, ordinalItem, isProduct;
    private readonly int factors, parameters, predictorColumns, extras;
    private readonly TLanes* sharedExtras, scores, ones, weights, productWeights;
    private SlotRun<TLanes> run;
    private Detail detail;

    public StripEvaluator(ItemShape shape, bool forItems, bool isWeighted = false)
    {
        responses = shape.CreateLoop<TLanes>();
        responses = isWeighted ? new WeightedLoop<TLanes>(responses, shape.IsOrdinal) : responses;
        this.forItems = forItems;
        (factors, predictorColumns, extras, isProduct) =
            (shape.Factors, shape.PredictorColumns, shape.Extras, shape.Form == ItemForm.Product);
        parameters = forItems ? shape.Parameters : factors;
        ordinalItem = forItems && shape.IsOrdinal;
        Sums = scratch.Take<TLanes>(MostSums);
        sharedExtras = scratch.Take<TLanes>(RunLength * extras);
        scores = scratch.Take<TLanes>(shape.IsOrdinal || shape.FreesFloor ? RunLength * shape.Parameters : 0);
        weights = scratch.Take<TLanes>(RunLength);
        ones = scratch.Take<TLanes>(RunLength);
        new Span<float>(ones, RunLength * TLanes.Count).Fill(1);
        productWeights = isWeighted ? weights : ones;
        run.Predictors = scratch.Take<TLanes>(RunLength);
        run.Slopes = scratch.Take<TLanes>(RunLength);
        run.PerThreshold = scores + factors;
        run.PerThresholdStride = shape.Parameters;
        run.Thresholds = shape.Thresholds;
    }

    /// <summary>
    /// Each lane's totals since <see cref="Reset"/>: the log-likelihood, the gradient, then the packed lower triangle
    /// of the information.
    /// </summary>
    public TLanes* Sums { get; }

    public TLanes* Gradient => Sums + 1;

    public TLanes* Information => Sums + 1 + parameters;

    private int MostSums => isProduct ? PassSums.Width(parameters, 0) : PassSums.Misfit(parameters);

    /// <summary>Clears the first <paramref name="width"/> sums, which must be all that the detail fills.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Reset(Detail wanted, int width)
    {
        Debug.Assert(width <= MostSums);
        detail = wanted;
        for (TLanes* sum = Sums, end = sum + width; sum < end; sum++)
            *sum = 0f;
    }

    /// <summary>
    /// Adds a strip's responses to the sums. <paramref name="perSlot"/>, unless null, gets each slot's weight (or
    /// residual). A weighted evaluator takes each slot's people's weights.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Add(in Strip strip, TLanes* categories, TLanes* own, TLanes* perSlot, TLanes* personWeights = null)
    {
        Debug.Assert(strip.Slots % Layout.SlotMultiple == 0, "The products take whole groups of slots.");
        Debug.Assert(!forItems || !strip.IsShared, "In an item pass each lane has its own person.");
        for (int first = 0; first < strip.Slots; first += RunLength)
        {
            Strip part = strip.Slice(first, RunLength);
            run.Count = part.Slots;
            run.Categories = categories + first;
            run.PersonWeights = personWeights + first;
            run.Weights = perSlot is null || detail == Detail.Residuals ? weights : perSlot + first;
            if (extras > 0)
                PointAtExtras(part, own);
            if (!isProduct)
                StripMath<TLanes>.Multiply(part, predictorColumns, own, run.Predictors);

            if (detail == Detail.LogLikelihood)
            {
                Sums[0] += responses.LogLikelihood(run);
            }
            else if (detail == Detail.Residuals)
            {
                AddResiduals(perSlot is null ? null : perSlot + first);
            }
            else if (detail == Detail.Misfit)
            {
                AddMisfit(part);
            }
            else if (ordinalItem)
            {
                AddOrdinalItem(part);
            }
            else
            {
                Sums[0] += forItems && detail != Detail.Information && !isProduct
                    ? responses.Slopes(run)
                    : responses.Derivatives(run);
                StripMath<TLanes>.AddWeighted(part, parameters, run.Slopes, Gradient);
                if (detail == Detail.Information)
                    AddInformation(part);
            }
        }
    }

    /// <summary>
    /// Returns a strip's log-likelihood. Writes each slot's slope in its predictor and, after all of those, an ordinal
    /// slot's slopes in its intercepts.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public TLanes Slopes(in Strip strip, TLanes* categories, TLanes* own, TLanes* slopes)
    {
        TLanes total = 0f;
        for (int first = 0; first < strip.Slots; first += RunLength)
        {
            Strip part = strip.Slice(first, RunLength);
            if (extras > 0)
                PointAtExtras(part, own);
            StripMath<TLanes>.Multiply(part, predictorColumns, own, run.Predictors);
            total += responses.Slopes(run with
            {
                Count = part.Slots,
                Categories = categories + first,
                Slopes = slopes + first,
                PerThreshold = slopes + strip.Slots + first * run.Thresholds,
                PerThresholdStride = run.Thresholds,
            });
        }

        return total;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddInformation(in Strip part) => StripMath<TLanes>.AddGram(part, parameters, run.Weights, Information);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void PointAtExtras(in Strip part, TLanes* own)
    {
        if (forItems)
        {
            run.Extras = own + predictorColumns;
        }
        else if (part.IsShared)
        {
            TLanes* target = run.Extras = sharedExtras;
            run.ExtrasStride = extras;
            float* row = part.Rows + predictorColumns;
            for (int slot = 0, count = extras; slot < part.Slots; slot++, row += part.Stride)
            {
                for (int extra = 0; extra < count; extra++)
                    *target++ = row[extra];
            }
        }
        else
        {
            run.Extras = (TLanes*)part.Rows + predictorColumns;
            run.ExtrasStride = (int)part.Stride / TLanes.Count;
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddOrdinalItem(in Strip part)
    {
        Sums[0] += responses.Slopes(run);
        var intercepts = new Strip((float*)run.PerThreshold, parameters * TLanes.Count, part.Slots, isShared: false);
        StripMath<TLanes>.AddWeighted(part, factors, run.Slopes, Gradient);
        StripMath<TLanes>.AddWeighted(intercepts, run.Thresholds, ones, Gradient + factors);
        if (detail == Detail.InterceptInformation)
            StripMath<TLanes>.AddGram(intercepts, run.Thresholds, productWeights, Information);
        if (detail != Detail.Information)
            return;
        for (int slot = 0; slot < part.Slots; slot++)
        {
            TLanes* person = (TLanes*)(part.Rows + slot * part.Stride), score = scores + slot * parameters;
            TLanes slope = run.Slopes[slot];
            for (int factor = 0; factor < factors; factor++)
                score[factor] = slope * person[factor];
        }
        StripMath<TLanes>.AddGram(
            new Strip((float*)scores, intercepts.Stride, part.Slots, isShared: false), parameters, productWeights,
            Information);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddResiduals(TLanes* perSlot)
    {
        responses.Residuals(run);
        TLanes squares = 0f, variances = 0f, standardised = 0f;
        for (int slot = 0; slot < run.Count; slot++)
        {
            TLanes square = run.Slopes[slot] * run.Slopes[slot];
            squares += square;
            variances += run.Weights[slot];
            standardised += square / TLanes.Max(run.Weights[slot], 1e-12f);
            if (perSlot is not null)
                perSlot[slot] = run.Slopes[slot];
        }
        Sums[0] += squares;
        Sums[1] += variances;
        Sums[2] += standardised;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddMisfit(in Strip part)
    {
        TLanes* covariances = Information + PassSums.Triangle(factors);
        Sums[0] += responses.Misfit(run, ref covariances[factors]);
        StripMath<TLanes>.AddWeighted(part, factors, run.Slopes, Gradient);
        StripMath<TLanes>.AddWeighted(part, factors, run.Predictors, covariances);
        AddInformation(part);
    }
}
