using System.Runtime.CompilerServices;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// The start's stand-in for a response model, on z = category × extras[0] + extras[1]. Unfitted, the slope is z
/// itself, which turns the passes into products with the matrix of z. Fitted, it is a normal model of z.
/// </summary>
internal readonly unsafe struct Linear<TLanes, TFitted> : IResponseModel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
    where TFitted : struct, IChoice
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Terms<TLanes> Evaluate(
        TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds)
    {
        TLanes z = TLanes.MultiplyAdd(category, extras[0], extras[1]);
        return TFitted.Yes
            ? new() { Log = (z - x) * (z - x) * -0.5f, Slope = z - x, Weight = 1f }
            : new() { Slope = z };
    }

    public static TLanes Residual(
        TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance) =>
        throw new NotSupportedException("The start has no diagnostics.");
}
