using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast;

/// <summary>P(Y = t) ∝ exp(t x + d_1 + … + d_t), with the intercepts d in the extras.</summary>
internal readonly unsafe struct PartialCredit<TLanes> : IResponseModel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // 1 + Excess can reach the number of categories, 64.
    public static int ResponsesPerLogarithm => 16;

    [MethodImpl(AggressiveInlining)]
    public static Terms<TLanes> Evaluate(TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds)
    {
        TLanes logit = 0f, largest = 0f, chosen = 0f, level = 0f;
        for (int threshold = 0; threshold < thresholds; threshold++)
        {
            perThreshold[threshold] = logit += x + extras[threshold];
            largest = TLanes.Max(largest, logit);
            chosen = TLanes.IfEqual(category, level += 1f, logit, chosen);
        }

        // Moments are taken about the observed category, so they do not cancel when it is nearly certain.
        TLanes total = LaneMath<TLanes>.Exp(-largest), distance = category, first = total * distance, second = first * distance;
        for (int threshold = 0; threshold < thresholds; threshold++)
        {
            TLanes mass = perThreshold[threshold] = LaneMath<TLanes>.Exp(perThreshold[threshold] - largest);
            TLanes moment = mass * (distance -= 1f);
            total += mass;
            first += moment;
            second = TLanes.MultiplyAdd(moment, distance, second);
        }
        TLanes inverse = 1f / total, slope = first * inverse, reached = 0f;
        for (int threshold = thresholds - 1; wantThresholds && threshold >= 0; threshold--)
        {
            reached = TLanes.MultiplyAdd(perThreshold[threshold], inverse, reached);
            perThreshold[threshold] = TLanes.IfLess(category, 0f, 0f, TLanes.IfLess(category, level, 0f, 1f) - reached);
            level -= 1f;
        }
        return new Terms<TLanes> { Log = chosen - largest, Excess = total - 1f, Slope = slope, Weight = TLanes.Max(second * inverse - slope * slope, 0f) };
    }

    [MethodImpl(AggressiveInlining)]
    public static TLanes Residual(TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance)
    {
        Terms<TLanes> terms = Evaluate(x, category, extras, thresholds, scratch, false);
        variance = terms.Weight;
        return terms.Slope;
    }
}
