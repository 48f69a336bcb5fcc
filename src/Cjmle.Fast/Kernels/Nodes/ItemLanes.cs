using System.Runtime.CompilerServices;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>One response to one item, with a different node in each lane.</summary>
internal sealed unsafe class ItemLanes<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly Scratch scratch = new();
    private readonly int factors, firstExtra, extras;
    private readonly bool isOrdinal;
    private readonly ResponseLoop<TLanes> loop;
    private readonly SlotRun<TLanes> run;

    public ItemLanes(ItemShape shape)
    {
        (factors, firstExtra, extras) = (shape.Factors, shape.PredictorColumns, shape.Extras);
        (isOrdinal, loop) = (shape.IsOrdinal, shape.CreateLoop<TLanes>());
        run.Predictors = scratch.Take<TLanes>(1);
        run.Categories = scratch.Take<TLanes>(1);
        run.Slopes = scratch.Take<TLanes>(1 + shape.Thresholds);
        run.Weights = scratch.Take<TLanes>(1);
        run.Extras = scratch.Take<TLanes>(shape.Extras);
        run.PerThreshold = run.Slopes + 1;
        (run.Count, run.Thresholds) = (1, shape.Thresholds);
    }

    /// <summary>After an evaluation, the slope in the predictor.</summary>
    public TLanes Slope => *run.Slopes;

    /// <summary>After an evaluation, the slope in each intercept, and then in a free floor.</summary>
    public TLanes* InterceptSlopes => isOrdinal ? run.PerThreshold : run.Slopes;

    /// <summary>
    /// The log-probability, given a row of <see cref="ItemRows"/> and the nodes' scores, which lie this many vectors
    /// apart.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public TLanes Evaluate(float* item, int category, TLanes* scores, int apart)
    {
        TLanes predictor = isOrdinal ? 0f : item[factors];
        for (int factor = 0; factor < factors; factor++)
            predictor = TLanes.MultiplyAdd(item[factor], scores[factor * apart], predictor);
        for (int extra = 0; extra < extras; extra++)
            run.Extras[extra] = item[firstExtra + extra];
        (*run.Predictors, *run.Categories) = (predictor, category);
        return loop.Slopes(run);
    }
}
