using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Models;

/// <summary>P(Y = 1) = lower + (upper − lower) F(d + x).</summary>
internal sealed class BinaryFamily(Link link) : ItemFamily(ItemModel.Binary, link)
{
    public override bool IsOrdinal => false;

    public override bool TakesAsymptotes => true;

    /// <summary>With the expected information.</summary>
    public override ResponseTerms Evaluate(ItemParameters item, double predictor, int category)
    {
        (ResponseTerms one, ResponseTerms zero) = Lifted(item, predictor);
        return (category == 1 ? one : zero) with { Information = -one.Slope * zero.Slope };
    }

    public override ResponseTerms Observed(ItemParameters item, double predictor, int category)
    {
        LinkPoint point = Lifted(item, predictor);
        return category == 1 ? point.One : point.Zero;
    }

    /// <summary>Cross-validation asks this of every response, so the usual case takes one exponential.</summary>
    public override double Probability(ItemParameters item, double predictor, int category) =>
        Link == Link.Logit && category == 1
            ? item.LowerAsymptote
                + (item.UpperAsymptote - item.LowerAsymptote) / (1 + Math.Exp(-predictor - item.Intercepts[0]))
            : base.Probability(item, predictor, category);

    public override double Start(ItemParameters item, ItemMargin margin, double explained, Span<float> intercepts)
    {
        // Near an asymptote the link is flat, and the linear approximation would blow the loadings up.
        const double Clip = StatisticalConstants.Starts.Clip;
        double range = item.UpperAsymptote - item.LowerAsymptote, share = (margin.Mean - item.LowerAsymptote) / range;
        share = Math.Clamp(
            share, item.LowerAsymptote > 0 ? 5 * Clip : Clip, 1 - (item.UpperAsymptote < 1 ? 5 * Clip : Clip));
        return range * Link.Invert(share, out intercepts[0]);
    }

    public override int Draw(
        ReadOnlySpan<double> intercepts, double predictor, double lower, double upper, ref SeededRandom random)
    {
        if (lower > 0 || upper < 1)
        {
            double lapse = random.NextUniform();
            if (lapse < lower || lapse > upper)
                return lapse < lower ? 1 : 0;
        }
        return Link.DrawNoise(ref random) < intercepts[0] + predictor ? 1 : 0;
    }

    public override ResponseLoop<TLanes> CreateLoop<TLanes>(bool hasAsymptotes) =>
        Link == Link.Logit && !hasAsymptotes ? new LogitLoop<TLanes>() : CreateOtherLoop<TLanes>(hasAsymptotes);

    /// <summary>
    /// A loop that also gives the slope in the <see cref="Floor"/>, where an ordinal one has its steps'.
    /// </summary>
    public ResponseLoop<TLanes> CreateFloorLoop<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes> => Link switch
        {
            Link.Logit => new ResponseLoop<TLanes, FloorLanes<TLanes, LogitLink<TLanes>>>(),
            Link.Probit => new ResponseLoop<TLanes, FloorLanes<TLanes, ProbitLink<TLanes>>>(),
            _ => new ResponseLoop<TLanes, FloorLanes<TLanes, ComplementaryLogLogLink<TLanes>>>(),
        };

    private static ResponseLoop<TLanes> CreateLoop<TLanes, TLink>(bool hasAsymptotes)
        where TLanes : unmanaged, ILanes<TLanes>
        where TLink : struct, ILink<TLanes> =>
        hasAsymptotes
            ? new ResponseLoop<TLanes, Lanes<TLanes, TLink, With>>()
            : new ResponseLoop<TLanes, Lanes<TLanes, TLink, Without>>();

    /// <summary>Apart, so that the default model does not wait for these types to load.</summary>
    private ResponseLoop<TLanes> CreateOtherLoop<TLanes>(bool hasAsymptotes)
        where TLanes : unmanaged, ILanes<TLanes> => Link switch
        {
            Link.Logit => CreateLoop<TLanes, LogitLink<TLanes>>(hasAsymptotes),
            Link.Probit => CreateLoop<TLanes, ProbitLink<TLanes>>(hasAsymptotes),
            _ => CreateLoop<TLanes, ComplementaryLogLogLink<TLanes>>(hasAsymptotes),
        };

    private LinkPoint Lifted(ItemParameters item, double predictor)
    {
        LinkPoint point = LinkPoint.At(Link, item.Intercepts[0] + predictor);
        double range = item.UpperAsymptote - item.LowerAsymptote;
        if (range == 1)
            return point;
        ResponseTerms one = Lift(point.One, item.LowerAsymptote, range),
            zero = Lift(point.Zero, 1 - item.UpperAsymptote, range);
        return one.LogProbability > zero.LogProbability
            ? new(Complement(one, zero), zero)
            : new(one, Complement(zero, one));

        // A probability near 1 is known best from the other one.
        static ResponseTerms Complement(ResponseTerms likely, ResponseTerms other) =>
            likely with { LogProbability = LinkPoint.LogOnePlus(-Math.Exp(other.LogProbability)) };
    }

    /// <summary>From a probability p to floor + range × p.</summary>
    private static ResponseTerms Lift(ResponseTerms terms, double floor, double range)
    {
        if (floor == 0)
            return terms with { LogProbability = terms.LogProbability + Math.Log(range) };
        double part = range * Math.Exp(terms.LogProbability), share = part / (floor + part);
        return new(
            Math.Log(floor + part), share * terms.Slope,
            share * (terms.Information - (1 - share) * terms.Slope * terms.Slope));
    }

    /// <summary>P(Y = 1) = F(x), or lower + (upper − lower) F(x) with the asymptotes in the extras.</summary>
    private readonly unsafe struct Lanes<TLanes, TLink, THasAsymptotes> : IResponseModel<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
        where TLink : struct, ILink<TLanes>
        where THasAsymptotes : struct, IChoice
    {
        [MethodImpl(AggressiveInlining)]
        public static Terms<TLanes> Evaluate(
            TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds)
        {
            Tails<TLanes> tails = At(x, extras);
            return new Terms<TLanes>
            {
                Log = TLanes.IfEqual(category, 0f, tails.LogAbove, tails.LogBelow),
                Slope = TLanes.IfEqual(category, 0f, -tails.HazardAbove, tails.HazardBelow),
                Weight = tails.HazardBelow * tails.HazardAbove,
            };
        }

        [MethodImpl(AggressiveInlining)]
        public static TLanes Residual(
            TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance)
        {
            Tails<TLanes> tails = At(x, extras);
            TLanes one = LaneMath<TLanes>.Exp(tails.LogBelow), zero = LaneMath<TLanes>.Exp(tails.LogAbove);
            variance = one * zero;
            return TLanes.IfEqual(category, 0f, -one, zero);
        }

        [MethodImpl(AggressiveInlining)]
        private static Tails<TLanes> At(TLanes x, TLanes* extras)
        {
            if (!THasAsymptotes.Yes)
                return TLink.At(x);
            Links.Call<TLanes, TLink>(x, out Tails<TLanes> tails);
            TLanes range = extras[1] - extras[0];
            Raise(ref tails.LogBelow, ref tails.HazardBelow, extras[0], range);
            Raise(ref tails.LogAbove, ref tails.HazardAbove, 1f - extras[1], range);
            return tails;
        }

        /// <summary>
        /// Turns a tail T into floor + range × T. With no floor it stays in logarithms, where T cannot underflow.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        private static void Raise(ref TLanes log, ref TLanes hazard, TLanes floor, TLanes range)
        {
            TLanes part = range * LaneMath<TLanes>.Exp(log), whole = TLanes.IfLess(0f, floor, floor + part, range);
            log = LaneMath<TLanes>.Log(whole) + TLanes.IfLess(0f, floor, 0f, log);
            hazard *= TLanes.IfLess(0f, floor, part / whole, 1f);
        }
    }

    private readonly unsafe struct FloorLanes<TLanes, TLink> : IResponseModel<TLanes>
        where TLanes : unmanaged, ILanes<TLanes>
        where TLink : struct, ILink<TLanes>
    {
        [MethodImpl(AggressiveInlining)]
        public static Terms<TLanes> Evaluate(
            TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds)
        {
            Terms<TLanes> terms = Lanes<TLanes, TLink, With>.Evaluate(x, category, extras, thresholds, null, false);
            if (wantThresholds)
            {
                // (the response's chance at the top of the curve / its chance here − 1) × lower / upper.
                TLanes atTop = TLanes.IfEqual(category, 0f, 1f - extras[1], extras[1]);
                TLanes ratio = atTop * LaneMath<TLanes>.Exp(TLanes.Min(-terms.Log, 60f));
                *perThreshold = TLanes.IfLess(category, 0f, 0f, (ratio - 1f) * extras[0] / extras[1]);
            }

            return terms;
        }

        [MethodImpl(AggressiveInlining)]
        public static TLanes Residual(
            TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance) =>
            Lanes<TLanes, TLink, With>.Residual(x, category, extras, thresholds, scratch, out variance);
    }
}
