using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast;

/// <summary>P(Y = t) = F(x + d_t) − F(x + d_{t+1}), with the intercepts d in the extras.</summary>
internal readonly unsafe struct Graded<TLanes, TLink> : IResponseModel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
    where TLink : struct, ILink<TLanes>
{
    private const float SmallestGap = 1e-7f;

    // 1 + Excess can reach 4 / SmallestGap.
    public static int ResponsesPerLogarithm => 4;

    [MethodImpl(AggressiveInlining)]
    public static Terms<TLanes> Evaluate(TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds)
    {
        TLanes upper = -ItemRows.NoIntercept, lower = ItemRows.NoIntercept, level = 0f;
        for (int threshold = 0; threshold < thresholds; threshold++)
        {
            lower = TLanes.IfEqual(category, level, extras[threshold], lower);
            level += 1f;
            upper = TLanes.IfEqual(category, level, extras[threshold], upper);
        }

        TLanes upperSlope, lowerSlope;
        Terms<TLanes> terms = typeof(TLink) == typeof(LogitLink<TLanes>)
            ? BetweenLogits(x + upper, x + lower, upper - lower, out upperSlope, out lowerSlope)
            : Between(x + upper, x + lower, out upperSlope, out lowerSlope);

        level = 0f;
        for (int threshold = 0; wantThresholds && threshold < thresholds; threshold++)
        {
            TLanes slope = TLanes.IfEqual(category, level, lowerSlope, 0f);
            level += 1f;
            perThreshold[threshold] = TLanes.IfEqual(category, level, upperSlope, slope);
        }
        return terms;
    }

    [MethodImpl(AggressiveInlining)]
    public static TLanes Residual(TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance)
    {
        // Var Y = Σ_t F_t ((1 − F_t) + 2 Σ_{s<t} (1 − F_s)) has no term that cancels.
        TLanes mean = 0f, earlier = 0f, spread = 0f;
        for (int threshold = 0; threshold < thresholds; threshold++)
        {
            Tails<TLanes> tails = TLink.At(x + extras[threshold]);
            bool logit = typeof(TLink) == typeof(LogitLink<TLanes>);
            TLanes reached = logit ? tails.HazardAbove : LaneMath<TLanes>.Exp(tails.LogBelow);
            TLanes missed = logit ? tails.HazardBelow : LaneMath<TLanes>.Exp(tails.LogAbove);
            mean += reached;
            spread = TLanes.MultiplyAdd(reached, TLanes.MultiplyAdd(earlier, 2f, missed), spread);
            earlier += missed;
        }
        variance = spread;
        return category - mean;
    }

    /// <summary>For the logit the difference factors: F(upper) (1 − F(lower)) (1 − exp(−gap)).</summary>
    [MethodImpl(AggressiveInlining)]
    private static Terms<TLanes> BetweenLogits(TLanes upper, TLanes lower, TLanes gap, out TLanes upperSlope, out TLanes lowerSlope)
    {
        TLanes upperOdds = LaneMath<TLanes>.Exp(-TLanes.Abs(upper)), lowerOdds = LaneMath<TLanes>.Exp(-TLanes.Abs(lower));
        TLanes squeeze = LaneMath<TLanes>.InverseExpMinusOne(TLanes.Max(gap, SmallestGap));
        TLanes both = TLanes.MultiplyAdd(upperOdds, lowerOdds, upperOdds + lowerOdds), inverse = 1f / (both + 1f);
        TLanes upperLarge = TLanes.MultiplyAdd(lowerOdds, inverse, inverse), upperSmall = upperOdds * upperLarge;
        TLanes lowerLarge = TLanes.MultiplyAdd(upperOdds, inverse, inverse), lowerSmall = lowerOdds * lowerLarge;
        TLanes rise = TLanes.IfLess(upper, 0f, upperLarge, upperSmall), fall = TLanes.IfLess(lower, 0f, lowerSmall, lowerLarge);
        upperSlope = rise + squeeze;
        lowerSlope = -(fall + squeeze);
        return new Terms<TLanes>
        {
            Log = TLanes.Min(upper, 0f) - TLanes.Max(lower, 0f),
            Excess = TLanes.MultiplyAdd(both, squeeze, both + squeeze),
            Slope = rise - fall,
            Weight = TLanes.MultiplyAdd(upperSmall, upperLarge, lowerSmall * lowerLarge),
        };
    }

    /// <summary>The difference is taken in whichever tail is the smaller, as near × (1 − far / near).</summary>
    [MethodImpl(AggressiveInlining)]
    private static Terms<TLanes> Between(TLanes upper, TLanes lower, out TLanes upperSlope, out TLanes lowerSlope)
    {
        Links.Call<TLanes, TLink>(upper, lower, out Tails<TLanes> top, out Tails<TLanes> bottom);
        TLanes middle = upper + lower;
        TLanes near = TLanes.IfLess(middle, 0f, top.LogBelow, bottom.LogAbove), far = TLanes.IfLess(middle, 0f, bottom.LogBelow, top.LogAbove);
        TLanes farShare = LaneMath<TLanes>.InverseExpMinusOne(TLanes.Max(near - far, SmallestGap)), nearShare = farShare + 1f;
        upperSlope = TLanes.IfLess(middle, 0f, top.HazardBelow * nearShare, top.HazardAbove * farShare);
        lowerSlope = -TLanes.IfLess(middle, 0f, bottom.HazardBelow * farShare, bottom.HazardAbove * nearShare);
        TLanes slope = upperSlope + lowerSlope;
        TLanes weight = upperSlope * (slope - TLink.DensityLogSlope(upper)) + lowerSlope * (slope - TLink.DensityLogSlope(lower));
        return new Terms<TLanes> { Log = near, Excess = farShare, Slope = slope, Weight = TLanes.Min(TLanes.Max(weight, 0f), 1e18f) };
    }
}
