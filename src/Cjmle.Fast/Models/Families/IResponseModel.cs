using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Models;

/// <summary>One response's contribution, as a function of its predictor x.</summary>
internal struct Terms<TLanes>
{
    /// <summary>
    /// The log-probability is Log − ln(1 + Odds). The loop multiplies the second parts of several
    /// responses together and takes one logarithm for them all.
    /// </summary>
    public TLanes Log, Odds;

    /// <summary>The derivative of the log-probability in x.</summary>
    public TLanes Slope;

    /// <summary>The information about x, never negative: expected, but observed for graded items.</summary>
    public TLanes Weight;
}

/// <summary>
/// The probability of a category given the predictor. <c>extras</c> are the item's columns that are not in the
/// predictor. What a model returns in a missing lane is discarded.
/// </summary>
internal unsafe interface IResponseModel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>How many values of 1 + Odds may be multiplied before float32 could overflow.</summary>
    static virtual int ResponsesPerLogarithm => 32;

    /// <summary>
    /// With <paramref name="wantThresholds"/>, an ordinal model leaves the slope in each intercept in
    /// <paramref name="perThreshold"/>; it may use that as scratch anyway.
    /// </summary>
    static abstract Terms<TLanes> Evaluate(
        TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds);

    /// <summary>The category less its expectation, and its variance.</summary>
    static abstract TLanes Residual(
        TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance);
}
