using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Models;

/// <summary>P(Y ≥ t) = F(d_t + x), with d falling in t.</summary>
internal sealed class GradedFamily(Link link) : ItemFamily(ItemModel.Graded, link)
{
    public override bool HasFallingIntercepts => true;

    /// <summary>With the observed information.</summary>
    public override ResponseTerms Evaluate(ItemParameters item, double predictor, int category)
    {
        ReadOnlySpan<double> intercepts = item.Intercepts.AsSpan();
        if (category == 0)
            return LinkPoint.At(Link, intercepts[0] + predictor).Zero;
        LinkPoint reached = LinkPoint.At(Link, intercepts[category - 1] + predictor);
        if (category == intercepts.Length)
            return reached.One;

        // F(u) − F(v) = F(u) (1 − F(v)) (1 − exp(−gap)), where gap is the difference in log odds: no term cancels in
        // either tail.
        LinkPoint next = LinkPoint.At(Link, intercepts[category] + predictor);
        double gap = reached.One.LogProbability - next.One.LogProbability
            + (next.Zero.LogProbability - reached.Zero.LogProbability);
        double gapSlope = reached.One.Slope - next.One.Slope + (next.Zero.Slope - reached.Zero.Slope);
        double gapInformation = reached.One.Information - next.One.Information
            + (next.Zero.Information - reached.Zero.Information);
        double share = LinkPoint.OneMinusExp(Math.Max(gap, 1e-30)), odds = Math.Exp(-gap) / share;
        return new(
            reached.One.LogProbability + next.Zero.LogProbability + Math.Log(share),
            reached.One.Slope + next.Zero.Slope + odds * gapSlope,
            Math.Max(
                0,
                reached.One.Information + next.Zero.Information
                    + odds * (gapInformation + gapSlope * gapSlope / share)));
    }

    public override double ExpectedInformation(ItemParameters item, double predictor)
    {
        double sum = 0;
        for (int category = 0; category <= item.Intercepts.Length; category++)
        {
            ResponseTerms terms = Evaluate(item, predictor, category);
            sum += Math.Exp(terms.LogProbability) * terms.Information;
        }
        return sum;
    }

    public override double Start(ItemParameters item, ItemMargin margin, double explained, Span<float> intercepts)
    {
        // Half a response in each category keeps the intercepts finite and in order where an anchor's category is
        // unused.
        const double Clip = StatisticalConstants.Starts.Clip;
        double total = margin.Total + 0.5 * (intercepts.Length + 1), reached = total, sensitivity = 0;
        for (int step = 0; step < intercepts.Length; step++)
        {
            reached -= margin.Counts[step] + 0.5;
            sensitivity += Link.Invert(reached / total, out intercepts[step]);
            if (step > 0)
                intercepts[step] = Math.Min(intercepts[step], intercepts[step - 1] - 10 * SmallestGap);
        }

        double sharpening = Math.Sqrt(Flattening(Math.Max(margin.Variance, Clip), explained));
        foreach (ref float intercept in intercepts)
            intercept = (float)(intercept * sharpening);
        return Math.Max(sensitivity, Clip) / sharpening;
    }

    public override int Draw(
        ReadOnlySpan<double> intercepts, double predictor, double lower, double upper, ref SeededRandom random)
    {
        double noise = Link.DrawNoise(ref random);
        int passed = 0;
        foreach (double intercept in intercepts)
            passed += noise < intercept + predictor ? 1 : 0;
        return passed;
    }

    public override ResponseLoop<TLanes> CreateLoop<TLanes>(bool hasAsymptotes) => Link switch
    {
        Link.Logit => new ResponseLoop<TLanes, Lanes<TLanes, LogitLink<TLanes>>>(),
        Link.Probit => new ResponseLoop<TLanes, Lanes<TLanes, ProbitLink<TLanes>>>(),
        _ => new ResponseLoop<TLanes, Lanes<TLanes, ComplementaryLogLogLink<TLanes>>>(),
    };

    /// <summary>P(Y = t) = F(x + d_t) − F(x + d_{t+1}), with the intercepts d in the extras.</summary>
    private readonly unsafe struct Lanes<TLanes, TLink> : IResponseModel<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
        where TLink : struct, ILink<TLanes>
    {
        private const float NarrowestStep = 1e-7f;

        // 1 + Odds can reach 4 / NarrowestStep.
        public static int ResponsesPerLogarithm => 4;

        [MethodImpl(AggressiveInlining)]
        public static Terms<TLanes> Evaluate(
            TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds)
        {
            TLanes upper = -NoIntercept, lower = NoIntercept, level = 0f;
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
        public static TLanes Residual(
            TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance)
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
        private static Terms<TLanes> BetweenLogits(
            TLanes upper, TLanes lower, TLanes gap, out TLanes upperSlope, out TLanes lowerSlope)
        {
            TLanes upperOdds = LaneMath<TLanes>.Decay(upper),
                lowerOdds = LaneMath<TLanes>.Decay(lower);
            TLanes squeeze = LaneMath<TLanes>.InverseExpMinusOne(TLanes.Max(gap, NarrowestStep));
            TLanes both = TLanes.MultiplyAdd(upperOdds, lowerOdds, upperOdds + lowerOdds), inverse = 1f / (both + 1f);
            TLanes upperLarge = TLanes.MultiplyAdd(lowerOdds, inverse, inverse), upperSmall = upperOdds * upperLarge;
            TLanes lowerLarge = TLanes.MultiplyAdd(upperOdds, inverse, inverse), lowerSmall = lowerOdds * lowerLarge;
            TLanes rise = TLanes.IfLess(upper, 0f, upperLarge, upperSmall),
                fall = TLanes.IfLess(lower, 0f, lowerSmall, lowerLarge);
            upperSlope = rise + squeeze;
            lowerSlope = -(fall + squeeze);
            return new Terms<TLanes>
            {
                Log = TLanes.Min(upper, 0f) - TLanes.Max(lower, 0f),
                Odds = TLanes.MultiplyAdd(both, squeeze, both + squeeze),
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
            TLanes near = TLanes.IfLess(middle, 0f, top.LogBelow, bottom.LogAbove),
                far = TLanes.IfLess(middle, 0f, bottom.LogBelow, top.LogAbove);
            TLanes farShare = LaneMath<TLanes>.InverseExpMinusOne(TLanes.Max(near - far, NarrowestStep)),
                nearShare = farShare + 1f;
            upperSlope = TLanes.IfLess(middle, 0f, top.HazardBelow * nearShare, top.HazardAbove * farShare);
            lowerSlope = -TLanes.IfLess(middle, 0f, bottom.HazardBelow * farShare, bottom.HazardAbove * nearShare);
            TLanes slope = upperSlope + lowerSlope;
            TLanes weight = upperSlope * (slope - TLink.DensityLogSlope(upper))
                + lowerSlope * (slope - TLink.DensityLogSlope(lower));
            return new Terms<TLanes>
            {
                Log = near,
                Odds = farShare,
                Slope = slope,
                Weight = TLanes.Min(TLanes.Max(weight, 0f), 1e18f),
            };
        }
    }
}
