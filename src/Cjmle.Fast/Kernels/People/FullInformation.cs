using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Evaluates a tile with a slot for every item, and takes its information from <see cref="ItemProducts"/>. A lane whose
/// information is known already is not multiplied out, which changes no bit.
/// </summary>
internal sealed unsafe class FullInformation<TLanes>(PersonTile<TLanes> tile)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly AlignedBuffer personBuffer = new(), startBuffer = new();
    private ItemProducts table = null!;

    /// <summary>Lanes × the table's width.</summary>
    private float* byPerson;

    /// <summary>
    /// Someone's information at their start, and then the weights that gave it. Everyone who answered the same binary
    /// items starts with those.
    /// </summary>
    private float* start;

    public void Use(ItemProducts products)
    {
        if (products == table)
            return;
        table = products;
        byPerson = personBuffer.Reserve<float>(TLanes.Count * table.Width);
        start = startBuffer.Reserve<float>(table.Width + table.Rows);
        new Span<float>(start, table.Width + table.Rows).Clear();
    }

    /// <summary>As the tile's own evaluation. After the start, only the lanes marked 1 may have moved.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public TLanes Evaluate(TLanes* scores, NormalPrior? prior, TLanes moved, bool isStart)
    {
        tile.Evaluate(scores, Detail.Gradient, null);
        TLanes unknown = isStart ? Recall() : moved, offsets, listed = default;
        int* lanes = (int*)&listed;
        int count = 0, width = table.Width;
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            ((uint*)&offsets)[lane] = (uint)(lane * width);
            lanes[count] = lane;
            count += ((float*)&unknown)[lane] > 0 ? 1 : 0;
        }
        for (; count % 4 != 0; count++)
            lanes[count] = lanes[0];

        for (int column = 0, vectors; column < width; column += vectors * TLanes.Count)
        {
            vectors = (width - column) / TLanes.Count is 2 or 4 ? 2 : 3;
            for (int* four = lanes; four < lanes + count; four += 4)
            {
                if (vectors == 3)
                    Multiply<With>((float*)tile.PerSlot, four, table.Start + column, byPerson + column);
                else
                    Multiply<Without>((float*)tile.PerSlot, four, table.Start + column, byPerson + column);
            }
        }
        if (isStart && count > 0)
            Remember();

        StripGather<TLanes>.Transpose(
            byPerson, (uint*)&offsets, FloatTable.RoundUp(PassSums.Triangle(tile.Factors), 4), tile.Information);
        if (prior is not null)
            tile.AddPrior(scores, Detail.Information, prior);
        return tile.Sums[0];
    }

    /// <summary>
    /// Gives all lanes the start's information, and returns 1 in those whose weights differ from its.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private TLanes Recall()
    {
        int width = table.Width;
        for (int lane = 0; lane < TLanes.Count; lane++)
            new Span<float>(start, width).CopyTo(new Span<float>(byPerson + lane * width, width));
        TLanes differs = 0f;
        TLanes* own = tile.PerSlot;
        for (float* weight = start + width, end = weight + table.Rows; weight < end; weight++, own++)
            differs = TLanes.IfEqual(*own, *weight, differs, 1f);
        return differs;
    }

    private void Remember()
    {
        new Span<float>(byPerson, table.Width).CopyTo(new Span<float>(start, table.Width));
        for (int item = 0; item < table.Rows; item++)
            start[table.Width + item] = *(float*)(tile.PerSlot + item);
    }

    /// <summary>Four lanes' weights times two or three vectors of the columns.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Multiply<TThree>(float* weights, int* lanes, float* products, float* sums)
        where TThree : struct, IChoice
    {
        Row<TThree> a = default, b = default, c = default, d = default;
        nint stride = table.Stride, width = table.Width;
        nint first = lanes[0], second = lanes[1], third = lanes[2], fourth = lanes[3];
        for (float* end = products + table.Rows * stride; products < end; products += stride, weights += TLanes.Count)
        {
            TLanes x = ((TLanes*)products)[0], y = ((TLanes*)products)[1], z = TThree.Yes ? ((TLanes*)products)[2] : x;
            a.Add(weights[first], x, y, z);
            b.Add(weights[second], x, y, z);
            c.Add(weights[third], x, y, z);
            d.Add(weights[fourth], x, y, z);
        }
        a.Store((TLanes*)(sums + first * width));
        b.Store((TLanes*)(sums + second * width));
        c.Store((TLanes*)(sums + third * width));
        d.Store((TLanes*)(sums + fourth * width));
    }

    private struct Row<TThree>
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
