using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Models;

/// <summary>ln(P(Y = t) / P(Y = t − 1)) = d_t + x: the generalised partial credit model.</summary>
internal sealed class PartialCreditFamily(Link link) : ItemFamily(ItemModel.PartialCredit, link)
{
    public override bool TakesItsLink => Link == Link.Logit;

    /// <summary>The observed and the expected information are the same.</summary>
    public override ResponseTerms Evaluate(ItemParameters item, double predictor, int category)
    {
        ReadOnlySpan<double> intercepts = item.Intercepts.AsSpan();
        int mode = 0;
        double largest = 0, own = 0, logWeight = 0;
        for (int step = 1; step <= intercepts.Length; step++)
        {
            logWeight += intercepts[step - 1] + predictor;
            own = step == category ? logWeight : own;
            if (logWeight > largest)
                (mode, largest) = (step, logWeight);
        }

        // Moments about the likeliest category keep their digits when it takes nearly all the probability.
        double others = 0, first = 0, second = 0;
        logWeight = 0;
        for (int step = 0; step <= intercepts.Length; step++)
        {
            logWeight += step == 0 ? 0 : intercepts[step - 1] + predictor;
            double weight = step == mode ? 0 : Math.Exp(logWeight - largest);
            others += weight;
            first += weight * (step - mode);
            second += weight * (step - mode) * (step - mode);
        }
        double mean = first / (1 + others);
        return new(
            own - largest - LinkPoint.LogOnePlus(others), category - mode - mean, second / (1 + others) - mean * mean);
    }

    public override double Start(ItemParameters item, ItemMargin margin, double explained, Span<float> intercepts)
    {
        // Half a response in each category keeps the intercepts finite where an anchor's category is unused.
        double variance = Math.Max(margin.Variance, StatisticalConstants.Starts.Clip),
            ratio = Flattening(variance, explained);
        for (int step = 0; step < intercepts.Length; step++)
        {
            float logOdds = (float)Math.Log((margin.Counts[step + 1] + 0.5) / (margin.Counts[step] + 0.5));
            intercepts[step] = (float)(logOdds - (ratio - 1) / variance * (step + 0.5 - margin.Mean));
        }
        return variance / ratio;
    }

    public override int Draw(
        ReadOnlySpan<double> intercepts, double predictor, double lower, double upper, ref SeededRandom random)
    {
        Span<double> weights = stackalloc double[intercepts.Length + 1];
        double highest = weights[0] = 0, total = 0;
        int top = 0;
        for (; top < intercepts.Length && !double.IsNaN(intercepts[top]); top++)
            highest = Math.Max(highest, weights[top + 1] = weights[top] + intercepts[top] + predictor);
        foreach (ref double weight in weights[..(top + 1)])
            weight = total += Math.Exp(weight - highest);
        double drawn = random.NextUniform() * total;
        int category = 0;
        while (category < top && weights[category] < drawn)
            category++;
        return category;
    }

    public override ResponseLoop<TLanes> CreateLoop<TLanes>(bool hasAsymptotes) =>
        new ResponseLoop<TLanes, Lanes<TLanes>>();

    /// <summary>P(Y = t) ∝ exp(t x + d_1 + … + d_t), with the intercepts d in the extras.</summary>
    private readonly unsafe struct Lanes<TLanes> : IResponseModel<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        // 1 + Odds can reach the number of categories, 64.
        public static int ResponsesPerLogarithm => 16;

        [MethodImpl(AggressiveInlining)]
        public static Terms<TLanes> Evaluate(
            TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds)
        {
            TLanes logit = 0f, largest = 0f, chosen = 0f, level = 0f;
            for (int threshold = 0; threshold < thresholds; threshold++)
            {
                perThreshold[threshold] = logit += x + extras[threshold];
                largest = TLanes.Max(largest, logit);
                chosen = TLanes.IfEqual(category, level += 1f, logit, chosen);
            }

            // Moments are taken about the observed category, so they do not cancel when it is nearly certain.
            TLanes total = LaneMath<TLanes>.Exp(-largest), distance = category, first = total * distance,
                second = first * distance;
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
                perThreshold[threshold] = TLanes.IfLess(
                    category, 0f, 0f, TLanes.IfLess(category, level, 0f, 1f) - reached);
                level -= 1f;
            }
            return new Terms<TLanes>
            {
                Log = chosen - largest,
                Odds = total - 1f,
                Slope = slope,
                Weight = TLanes.Max(second * inverse - slope * slope, 0f),
            };
        }

        [MethodImpl(AggressiveInlining)]
        public static TLanes Residual(
            TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance)
        {
            Terms<TLanes> terms = Evaluate(x, category, extras, thresholds, scratch, false);
            variance = terms.Weight;
            return terms.Slope;
        }
    }
}
