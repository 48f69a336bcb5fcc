using System.Diagnostics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Models;

/// <summary>
/// The default model, a binary logit, on its shortest path: one exp and one division for a response. A slope is also
/// the residual, and a weight its variance.
/// </summary>
internal sealed unsafe class LogitLoop<TLanes> : ResponseLoop<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>A missing response counts as one that was this certain, so that its terms are 0.</summary>
    private const float Certain = -100f;

    public override TLanes LogLikelihood(in SlotRun<TLanes> run) => Weigh<Without>(run);

    public override TLanes Derivatives(in SlotRun<TLanes> run) => Differentiate<With>(run);

    public override TLanes Slopes(in SlotRun<TLanes> run) => Differentiate<Without>(run);

    public override void Residuals(in SlotRun<TLanes> run) => Differentiate<With>(run);

    [MethodImpl(AggressiveOptimization)]
    public override TLanes Misfit(in SlotRun<TLanes> run, ref TLanes variance)
    {
        Differentiate<With>(run);
        TLanes centred = 0f, spread = 0f;
        TLanes* predictors = run.Predictors, slopes = run.Slopes, weights = run.Weights;
        for (TLanes* end = predictors + run.Count; predictors < end; predictors++, slopes++, weights++)
        {
            TLanes x = *predictors, covariance = *predictors = *weights * x;
            centred += *slopes * x;
            spread += covariance * x;
        }
        variance += spread;
        return centred;
    }

    /// <summary>A sign bit for a category of 1.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TLanes Flip(TLanes category) => category << 8;

    /// <summary>
    /// Returns −|the log odds against the response|. Adds them twice to the loss if positive, and may keep them.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static TLanes Begin<TKeeps>(TLanes* categories, TLanes* predictors, TLanes* kept, int at, ref TLanes loss)
        where TKeeps : struct, IChoice
    {
        TLanes category = categories[at];
        TLanes against = TLanes.IfNegative(category, Certain, predictors[at] ^ Flip(category)), least = against | -0f;
        if (TKeeps.Yes)
            kept[at] = against;
        loss += against - least;
        return least;
    }

    /// <summary>(1 + one)(1 + other) − 1, which keeps the digits of tiny odds.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TLanes Join(TLanes one, TLanes other) => TLanes.MultiplyAdd(one, other + 1f, other);

    /// <summary>
    /// Returns the log-likelihood. May keep the log odds against each response in the weights, and the odds of the less
    /// likely category in the slopes.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static TLanes Weigh<TKeeps>(in SlotRun<TLanes> run)
        where TKeeps : struct, IChoice
    {
        Debug.Assert(run.Count < 100, "The product of 1 + odds must fit float32.");
        TLanes* predictors = run.Predictors, categories = run.Categories, odds = run.Slopes, against = run.Weights;
        TLanes* end = predictors + run.Count;
        TLanes loss = 0f, product = 0f;
        for (; predictors + 4 <= end; predictors += 4, categories += 4, odds += 4, against += 4)
        {
            TLanes a = Begin<TKeeps>(categories, predictors, against, 0, ref loss);
            TLanes b = Begin<TKeeps>(categories, predictors, against, 1, ref loss);
            TLanes c = Begin<TKeeps>(categories, predictors, against, 2, ref loss);
            TLanes d = Begin<TKeeps>(categories, predictors, against, 3, ref loss);
            LaneMath<TLanes>.Exp(ref a, ref b, ref c, ref d);
            if (TKeeps.Yes)
            {
                odds[0] = a;
                odds[1] = b;
                odds[2] = c;
                odds[3] = d;
            }
            product = Join(product, Join(Join(a, b), Join(c, d)));
        }
        for (; predictors < end; predictors++, categories++, odds++, against++)
        {
            *odds = LaneMath<TLanes>.Exp(Begin<TKeeps>(categories, predictors, against, 0, ref loss));
            product = Join(product, *odds);
        }
        return loss * -0.5f - LaneMath<TLanes>.LogOnePlus(product);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static TLanes Differentiate<TWeights>(in SlotRun<TLanes> run)
        where TWeights : struct, IChoice
    {
        TLanes logLikelihood = Weigh<With>(run);
        TLanes* categories = run.Categories, slopes = run.Slopes, weights = run.Weights;
        for (TLanes* end = slopes + run.Count; slopes < end; categories++, slopes++, weights++)
        {
            // The slope is the chance of the other category, with the sign of this one.
            TLanes odds = *slopes, total = odds + 1f, flip = Flip(*categories);
            TLanes other = TLanes.IfNegative(*weights, odds, 1f) ^ flip ^ -0f;
            if (TWeights.Yes)
            {
                TLanes likelier = 1f / total;
                *slopes = other * likelier;
                *weights = odds * likelier * likelier;
            }
            else
            {
                *slopes = other / total;
            }
        }
        return logLikelihood;
    }
}
