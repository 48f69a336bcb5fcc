using System.Runtime.CompilerServices;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>A start's stand-in for a response model: a normal model of category × extras[0] + extras[1].</summary>
internal readonly unsafe struct LeastSquares<TLanes> : IResponseModel<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Terms<TLanes> Evaluate(
        TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* perThreshold, bool wantThresholds)
    {
        TLanes gap = TLanes.MultiplyAdd(category, extras[0], extras[1]) - x;
        return new() { Log = gap * gap * -0.5f, Slope = gap, Weight = 1f };
    }

    public static TLanes Residual(
        TLanes x, TLanes category, TLanes* extras, int thresholds, TLanes* scratch, out TLanes variance) =>
        throw new NotSupportedException("The start has no diagnostics.");
}
