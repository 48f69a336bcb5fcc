using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// The other side of a vector of responses, slot after slot. In a person pass a lane is a person and a slot
/// is an item; in an item pass all lanes share the item and each slot brings new people.
/// </summary>
/// <param name="rows">The first slot's parameters.</param>
/// <param name="stride">Floats from one slot to the next.</param>
/// <param name="slots">A multiple of <see cref="Layout.SlotMultiple"/>.</param>
/// <param name="isShared">Whether a column is one float for all lanes, rather than a vector.</param>
internal readonly unsafe struct Strip(float* rows, nint stride, int slots, bool isShared)
{
    public readonly float* Rows = rows;
    public readonly nint Stride = stride;
    public readonly int Slots = slots;
    public readonly bool IsShared = isShared;

    [MethodImpl(AggressiveInlining)]
    public Strip Slice(int first, int most) =>
        new(Rows + first * Stride, Stride, Math.Min(most, Slots - first), IsShared);
}
