using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Models;

/// <summary>A short run of slots for a <see cref="ResponseLoop{TLanes}"/>. A category of −1 is a missing response.</summary>
internal unsafe struct SlotRun<TLanes>
    where TLanes : unmanaged
{
    public TLanes* Predictors, Categories, Extras, Slopes, Weights, PerThreshold;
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

    /// <summary>Also fills Slopes and, for an ordinal model, PerThreshold.</summary>
    public abstract TLanes Slopes(in SlotRun<TLanes> run);

    /// <summary>Fills Slopes with residuals and Weights with variances.</summary>
    public abstract void Residuals(in SlotRun<TLanes> run);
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
            TLanes residual = TModel.Residual(run.Predictors[slot], category, run.Extras + slot * run.ExtrasStride, run.Thresholds, run.PerThreshold, out TLanes variance);
            run.Slopes[slot] = TLanes.IfLess(category, 0f, 0f, residual);
            run.Weights[slot] = TLanes.IfLess(category, 0f, 0f, variance);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TLanes IfAnswered(TLanes category, TLanes term) => TModel.HandlesMissing ? term : TLanes.IfLess(category, 0f, 0f, term);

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
                Terms<TLanes> terms = TModel.Evaluate(predictors[slot], category, extras, thresholds, perThreshold, TThresholds.Yes);
                TLanes more = IfAnswered(category, terms.Odds);
                total += IfAnswered(category, terms.Log);
                odds = TLanes.MultiplyAdd(odds, more, odds + more);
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
