using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Models;

/// <summary>
/// A short run of slots for a <see cref="ResponseLoop{TLanes}"/>. A category of −1 is a missing response.
/// </summary>
internal unsafe struct SlotRun<TLanes>
    where TLanes : unmanaged
{
    public TLanes* Predictors, Categories, Extras, Slopes, Weights, PerThreshold, PersonWeights;
    public int Count, Thresholds, ExtrasStride, PerThresholdStride;
}

/// <summary>
/// The middle of a pass's three loops: from predictors to log-likelihood, slopes and weights. It alone knows
/// the response model, so the code around it is compiled once for all models.
/// </summary>
internal abstract class ResponseLoop<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public abstract TLanes LogLikelihood(in SlotRun<TLanes> run);

    /// <summary>Also fills Slopes and Weights.</summary>
    public abstract TLanes Derivatives(in SlotRun<TLanes> run);

    /// <summary>Also fills Slopes and, for an ordinal model, PerThreshold. It may overwrite Weights.</summary>
    public abstract TLanes Slopes(in SlotRun<TLanes> run);

    /// <summary>Fills Slopes with residuals and Weights with variances.</summary>
    public abstract void Residuals(in SlotRun<TLanes> run);

    /// <summary>
    /// Returns the log-likelihood less its expectation, and adds its variance. Fills Slopes, Weights with the expected
    /// information, and Predictors with the covariance of each response's log-probability and slope.
    /// </summary>
    public abstract TLanes Misfit(in SlotRun<TLanes> run, ref TLanes variance);
}

internal sealed unsafe class ResponseLoop<TLanes, TModel> : ResponseLoop<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
    where TModel : struct, IResponseModel<TLanes>
{
    public override TLanes LogLikelihood(in SlotRun<TLanes> run) => Run<Without, Without>(run);

    public override TLanes Derivatives(in SlotRun<TLanes> run) => Run<With, Without>(run);

    public override TLanes Slopes(in SlotRun<TLanes> run) => Run<With, With>(run);

    [MethodImpl(AggressiveOptimization)]
    public override void Residuals(in SlotRun<TLanes> run)
    {
        for (int slot = 0; slot < run.Count; slot++)
        {
            TLanes category = run.Categories[slot];
            TLanes residual = TModel.Residual(
                run.Predictors[slot], category, run.Extras + slot * run.ExtrasStride, run.Thresholds, run.PerThreshold,
                out TLanes variance);
            run.Slopes[slot] = TLanes.IfLess(category, 0f, 0f, residual);
            run.Weights[slot] = TLanes.IfLess(category, 0f, 0f, variance);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override TLanes Misfit(in SlotRun<TLanes> run, ref TLanes variance)
    {
        TLanes centred = 0f, spread = 0f;
        for (int slot = 0; slot < run.Count; slot++)
            centred += SumOverCategories(run, slot, ref spread);
        variance += spread;
        return centred;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static TLanes SumOverCategories(in SlotRun<TLanes> run, int slot, ref TLanes variance)
    {
        TLanes x = run.Predictors[slot], category = run.Categories[slot], level = 0f;
        TLanes mean = 0f, square = 0f, covariance = 0f, information = 0f, ownLog = 0f, ownSlope = 0f;
        for (int step = 0; step <= run.Thresholds; step++, level += 1f)
        {
            Terms<TLanes> terms = TModel.Evaluate(
                x, level, run.Extras + slot * run.ExtrasStride, run.Thresholds, run.PerThreshold, false);
            TLanes log = terms.Log - LaneMath<TLanes>.LogOnePlus(terms.Odds);
            ownLog = TLanes.IfEqual(category, level, log, ownLog);
            ownSlope = TLanes.IfEqual(category, level, terms.Slope, ownSlope);

            // A category that the item lacks, and every category of a missing response, has a chance of 0.
            TLanes chance = TLanes.IfLess(category, 0f, 0f, LaneMath<TLanes>.Exp(log));
            TLanes slope = TLanes.IfLess(0f, chance, terms.Slope, 0f);
            log = TLanes.IfLess(0f, chance, log, 0f);
            chance = TLanes.IfLess(0f, chance, chance, 0f);
            mean += chance * log;
            square += chance * log * log;
            covariance += chance * log * slope;
            information += chance * slope * slope;
        }
        (run.Slopes[slot], run.Weights[slot], run.Predictors[slot]) = (ownSlope, information, covariance);
        variance += square - mean * mean;
        return ownLog - mean;
    }

    [MethodImpl(AggressiveInlining)]
    private static TLanes IfAnswered(TLanes category, TLanes term) => TLanes.IfLess(category, 0f, 0f, term);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static TLanes Run<TSlopes, TThresholds>(in SlotRun<TLanes> run)
        where TSlopes : struct, IChoice
        where TThresholds : struct, IChoice
    {
        TLanes* predictors = run.Predictors, categories = run.Categories, slopes = run.Slopes, weights = run.Weights;
        TLanes* extras = run.Extras, perThreshold = run.PerThreshold;
        nint count = run.Count, extrasStride = run.ExtrasStride, perThresholdStride = run.PerThresholdStride;
        int thresholds = run.Thresholds;
        TLanes total = 0f;
        for (nint slot = 0; slot < count;)
        {
            TLanes odds = 0f;
            for (nint end = Math.Min(count, slot + TModel.ResponsesPerLogarithm); slot < end; slot++)
            {
                TLanes category = categories[slot];
                Terms<TLanes> terms = TModel.Evaluate(
                    predictors[slot], category, extras, thresholds, perThreshold, TThresholds.Yes);
                TLanes more = IfAnswered(category, terms.Odds);
                total += IfAnswered(category, terms.Log);
                odds = TLanes.MultiplyAdd(odds, more + 1f, more);
                if (TSlopes.Yes)
                    slopes[slot] = IfAnswered(category, terms.Slope);
                if (TThresholds.Yes)
                    perThreshold += perThresholdStride;
                else if (TSlopes.Yes)
                    weights[slot] = IfAnswered(category, terms.Weight);
                extras += extrasStride;
            }
            total -= LaneMath<TLanes>.LogOnePlus(odds);
        }
        return total;
    }
}
