using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// For each of some fixed items, the packed triangle of its loadings' products. The information of a tile with a slot
/// for every item is then one matrix product, which needs fewer loads than the tile's own sums.
/// </summary>
internal sealed unsafe class ItemProducts : FloatTable
{
    /// <summary>A larger table would come from memory.</summary>
    private const long MostCells = 1 << 19;

    private ItemProducts(ItemRows items, int columns)
        : base(items.Rows, columns, Layout.SlotMultiple)
    {
        for (int item = 0; item < Rows; item++)
        {
            Span<float> loadings = items[item], products = this[item];
            for (int row = 0, at = 0; row < items.Shape.Factors; row++)
            {
                for (int column = 0; column <= row; column++)
                    products[at++] = loadings[row] * loadings[column];
            }
        }
    }

    /// <summary>Null if the padding to whole vectors, or the size, would undo the gain.</summary>
    public static ItemProducts? Of(ItemRows items, int lanes)
    {
        int triangle = PassSums.Triangle(items.Shape.Factors), columns = RoundUp(Math.Max(triangle, 2 * lanes), lanes);
        return 2 * columns <= 3 * triangle && (long)items.Rows * columns <= MostCells ? new(items, columns) : null;
    }

    /// <summary>
    /// As the tile's own evaluation for the information. The room keeps that of the lanes that have not moved since the
    /// last call.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public TLanes Evaluate<TLanes>(
        PersonTile<TLanes> tile, TLanes* scores, NormalPrior? prior, TLanes moved, AlignedBuffer room)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        tile.Evaluate(scores, Detail.Gradient, null);
        float* byPerson = room.Reserve<float>(TLanes.Count * Width);
        TLanes offsets, listed = default;
        int* lanes = (int*)&listed;
        int count = 0;
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            ((uint*)&offsets)[lane] = (uint)(lane * Width);
            lanes[count] = lane;
            count += ((float*)&moved)[lane] > 0 ? 1 : 0;
        }
        for (; count % 4 != 0; count++)
            lanes[count] = lanes[0];

        for (int column = 0, vectors; column < Width; column += vectors * TLanes.Count)
        {
            vectors = (Width - column) / TLanes.Count is 2 or 4 ? 2 : 3;
            for (int* four = lanes; four < lanes + count; four += 4)
            {
                if (vectors == 3)
                    Multiply<TLanes, With>((float*)tile.PerSlot, four, Start + column, byPerson + column);
                else
                    Multiply<TLanes, Without>((float*)tile.PerSlot, four, Start + column, byPerson + column);
            }
        }

        StripGather<TLanes>.Transpose(
            byPerson, (uint*)&offsets, RoundUp(PassSums.Triangle(tile.Factors), 4), tile.Information);
        if (prior is not null)
            tile.AddPrior(scores, Detail.Information, prior);
        return tile.Sums[0];
    }

    /// <summary>Four lanes' weights times two or three vectors of the columns.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Multiply<TLanes, TThree>(float* weights, int* lanes, float* products, float* sums)
        where TLanes : unmanaged, ILanes<TLanes>
        where TThree : struct, IChoice
    {
        Row<TLanes, TThree> a = default, b = default, c = default, d = default;
        nint stride = Stride, first = lanes[0], second = lanes[1], third = lanes[2], fourth = lanes[3];
        for (float* end = products + Rows * stride; products < end; products += stride, weights += TLanes.Count)
        {
            TLanes x = ((TLanes*)products)[0], y = ((TLanes*)products)[1], z = TThree.Yes ? ((TLanes*)products)[2] : x;
            a.Add(weights[first], x, y, z);
            b.Add(weights[second], x, y, z);
            c.Add(weights[third], x, y, z);
            d.Add(weights[fourth], x, y, z);
        }
        a.Store((TLanes*)(sums + first * Width));
        b.Store((TLanes*)(sums + second * Width));
        c.Store((TLanes*)(sums + third * Width));
        d.Store((TLanes*)(sums + fourth * Width));
    }

    private struct Row<TLanes, TThree>
        where TLanes : unmanaged, ILanes<TLanes>
        where TThree : struct, IChoice
    {
        private TLanes low, middle, high;

        [MethodImpl(AggressiveInlining)]
        public void Add(TLanes weight, TLanes x, TLanes y, TLanes z)
        {
            low = TLanes.MultiplyAdd(weight, x, low);
            middle = TLanes.MultiplyAdd(weight, y, middle);
            if (TThree.Yes)
                high = TLanes.MultiplyAdd(weight, z, high);
        }

        [MethodImpl(AggressiveInlining)]
        public readonly void Store(TLanes* sums)
        {
            sums[0] = low;
            sums[1] = middle;
            if (TThree.Yes)
                sums[2] = high;
        }
    }
}
