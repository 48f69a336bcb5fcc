using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast;

/// <summary>The default model, on its shortest path: one exp and one division for a response.</summary>
internal readonly unsafe struct BinaryLogit<TLanes> : IResponseModel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public static bool HandlesMissing => true;

    [MethodImpl(AggressiveInlining)]
    public static Terms<TLanes> Evaluate(TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds)
    {
        // A missing response counts as a certain one, whose terms are all 0.
        TLanes sign = TLanes.MultiplyAdd(category, 2f, -1f), towards = TLanes.IfLess(category, 0f, 100f, sign * x);
        TLanes odds = LaneMath<TLanes>.Exp(-TLanes.Abs(towards)), large = 1f / (odds + 1f), small = odds * large;
        return new Terms<TLanes>
        {
            Log = TLanes.Min(towards, 0f),
            Excess = odds,
            Slope = sign * TLanes.IfLess(towards, 0f, large, small),
            Weight = small * large,
        };
    }

    [MethodImpl(AggressiveInlining)]
    public static TLanes Residual(TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance)
    {
        Terms<TLanes> terms = Evaluate(x, category, extras, thresholds, scratch, false);
        variance = terms.Weight;
        return terms.Slope;
    }
}

/// <summary>P(Y = 1) = F(x), or lower + (upper − lower) F(x) with the asymptotes in the extras.</summary>
internal readonly unsafe struct Binary<TLanes, TLink, THasAsymptotes> : IResponseModel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
    where TLink : struct, ILink<TLanes>
    where THasAsymptotes : struct, IChoice
{
    [MethodImpl(AggressiveInlining)]
    public static Terms<TLanes> Evaluate(TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds)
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
    public static TLanes Residual(TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance)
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

    /// <summary>Turns a tail T into floor + range × T. With no floor it stays in logarithms, where T cannot underflow.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Raise(ref TLanes log, ref TLanes hazard, TLanes floor, TLanes range)
    {
        TLanes part = range * LaneMath<TLanes>.Exp(log), whole = TLanes.IfLess(0f, floor, floor + part, range);
        log = LaneMath<TLanes>.Log(whole) + TLanes.IfLess(0f, floor, 0f, log);
        hazard *= TLanes.IfLess(0f, floor, part / whole, 1f);
    }
}
