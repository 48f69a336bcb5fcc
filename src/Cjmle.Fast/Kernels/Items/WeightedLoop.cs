using System.Runtime.CompilerServices;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Multiplies what each response gives by its person's weight. It takes a slot at a time, since the plain loop shares
/// one logarithm among several; so fits without weights pay nothing for them.
/// </summary>
internal sealed unsafe class WeightedLoop<TLanes>(ResponseLoop<TLanes> plain, bool isOrdinal) : ResponseLoop<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public override TLanes LogLikelihood(in SlotRun<TLanes> run) => Run(run, Detail.LogLikelihood);

    public override TLanes Derivatives(in SlotRun<TLanes> run) => Run(run, Detail.Information);

    public override TLanes Slopes(in SlotRun<TLanes> run) => Run(run, Detail.Gradient);

    public override void Residuals(in SlotRun<TLanes> run) => plain.Residuals(run);

    public override TLanes Misfit(in SlotRun<TLanes> run, ref TLanes variance) => plain.Misfit(run, ref variance);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TLanes Run(in SlotRun<TLanes> run, Detail detail)
    {
        SlotRun<TLanes> one = run with { Count = 1 };
        TLanes total = 0f;
        for (int slot = 0; slot < run.Count; slot++, one.Predictors++, one.Categories++, one.Slopes++, one.Weights++)
        {
            TLanes weight = run.PersonWeights[slot];
            total += weight * (detail == Detail.LogLikelihood ? plain.LogLikelihood(one)
                : detail == Detail.Gradient ? plain.Slopes(one)
                : plain.Derivatives(one));
            if (detail != Detail.LogLikelihood)
                *one.Slopes *= weight;
            if (detail == Detail.Information)
                *one.Weights *= weight;
            if (detail != Detail.Gradient || !isOrdinal)
                continue;
            // An outer product of weighted slopes must lose one of its two weights again.
            *one.Weights = 1f / TLanes.Max(weight, 1e-12f);
            for (int step = 0; step < run.Thresholds; step++)
                one.PerThreshold[step] *= weight;
            one.PerThreshold += run.PerThresholdStride;
        }
        return total;
    }
}
