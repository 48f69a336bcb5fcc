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
    /// covariances of the first with the gradient, and its variance; then the sums of <see cref="Residuals"/>.
    /// </summary>
    Misfit,

    /// <summary>For items: the sums of <see cref="Information"/>, then those of <see cref="Residuals"/>.</summary>
    InformationAndResiduals,

    /// <summary>For binary logit items, in place of all the above: the sums of <see cref="LineBend"/>.</summary>
    Bend,
}

/// <summary>
/// The one pass that people and items share: predictor, response model, sums, as three short loops over runs
/// of slots that stay in the L1 cache. An ordinal item's information is the outer product of its scores.
/// </summary>
internal sealed unsafe class StripEvaluator<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int RunLength = 64;

    private readonly Scratch scratch = new();
    private readonly ResponseLoop<TLanes> responses;
    private readonly bool forItems, ordinalItem, isWeighted, isLogit;
    private readonly int factors, parameters, predictorColumns, extras;
    private readonly TLanes* sharedExtras, scores, ones, weights, productWeights;
    private SlotRun<TLanes> run;
    private Detail detail;

    /// <summary>Where residuals are summed beside the information, if they are.</summary>
    private TLanes* ofResiduals;

    public StripEvaluator(ItemShape shape, bool forItems, bool isWeighted = false)
    {
        responses = shape.CreateLoop<TLanes>();
        responses = isWeighted ? new WeightedLoop<TLanes>(responses, shape.IsOrdinal) : responses;
        (this.forItems, this.isWeighted, isLogit) = (forItems, isWeighted, shape.IsLogit);
        (factors, predictorColumns, extras) = (shape.Factors, shape.PredictorColumns, shape.Extras);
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

    /// <summary>Whether the slopes and weights are also the residuals and their variances.</summary>
    private bool HasResidualSlopes => isLogit && !isWeighted;

    private int MostSums => PassSums.Misfit(parameters);

    /// <summary>Clears the first <paramref name="width"/> sums, which must be all that the detail fills.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Reset(Detail wanted, int width)
    {
        Debug.Assert(width <= MostSums);
        ofResiduals = wanted == Detail.InformationAndResiduals ? Sums + width - PassSums.Residuals : null;
        detail = wanted == Detail.InformationAndResiduals ? Detail.Information : wanted;
        for (TLanes* sum = Sums, end = sum + width; sum < end; sum++)
            *sum = 0f;
    }

    /// <summary>
    /// Adds a strip's responses to the sums. <paramref name="perSlot"/>, unless null, gets each slot's weight (for
    /// misfit, its residual). A weighted evaluator takes each slot's people's weights. For a bend, the own parameters
    /// are followed by the direction.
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
            run.Weights = perSlot is null || detail == Detail.Misfit ? weights : perSlot + first;
            if (extras > 0)
                PointAtExtras(part, own);
            StripMath<TLanes>.Multiply(part, predictorColumns, own, run.Predictors);
            if (ofResiduals is not null && !HasResidualSlopes)
            {
                responses.Residuals(run);
                AddResiduals(ofResiduals, null);
            }

            if (detail == Detail.LogLikelihood)
            {
                Sums[0] += responses.LogLikelihood(run);
            }
            else if (detail == Detail.Residuals)
            {
                responses.Residuals(run);
                AddResiduals(Sums, null);
            }
            else if (detail == Detail.Bend)
            {
                StripMath<TLanes>.Multiply(part, parameters, own + parameters, run.Slopes);
                if (isWeighted)
                    LineBend.AddLogits<TLanes, With>(run, Sums);
                else
                    LineBend.AddLogits<TLanes, Without>(run, Sums);
            }
            else if (detail == Detail.Misfit)
            {
                AddMisfit(part, perSlot + first);
            }
            else if (ordinalItem)
            {
                AddOrdinalItem(part);
            }
            else
            {
                Sums[0] += forItems && detail != Detail.Information
                    ? responses.Slopes(run)
                    : responses.Derivatives(run);
                StripMath<TLanes>.AddWeighted(part, parameters, run.Slopes, Gradient);
                if (detail == Detail.Information)
                    AddInformation(part);
                if (ofResiduals is not null && HasResidualSlopes)
                    AddResiduals(ofResiduals, null);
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
                Weights = weights,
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
        var outer = new Strip((float*)scores, intercepts.Stride, part.Slots, isShared: false);
        StripMath<TLanes>.AddGram(outer, parameters, productWeights, Information);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddResiduals(TLanes* sums, TLanes* perSlot)
    {
        TLanes squares = 0f, variances = 0f, standardised = 0f;
        for (TLanes* residual = run.Slopes, variance = run.Weights, end = residual + run.Count;
            residual < end;
            residual++, variance++)
        {
            TLanes square = *residual * *residual;
            squares += square;
            variances += *variance;
            standardised += square / TLanes.Max(*variance, 1e-12f);
            if (perSlot is not null)
                *perSlot++ = *residual;
        }
        sums[0] += squares;
        sums[1] += variances;
        sums[2] += standardised;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddMisfit(in Strip part, TLanes* perSlot)
    {
        TLanes* covariances = Information + PassSums.Triangle(factors), residualSums = covariances + factors + 1;
        if (!HasResidualSlopes)
        {
            responses.Residuals(run);
            AddResiduals(residualSums, perSlot);
        }
        Sums[0] += responses.Misfit(run, ref covariances[factors]);
        if (HasResidualSlopes)
            AddResiduals(residualSums, perSlot);
        StripMath<TLanes>.AddWeighted(part, factors, run.Slopes, Gradient);
        StripMath<TLanes>.AddWeighted(part, factors, run.Predictors, covariances);
        AddInformation(part);
    }
}
