using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// For each of some fixed items, the packed triangle of its loadings' products. The information of a tile with a slot
/// for every item is then one matrix product, which needs fewer loads than the tile's own sums.
/// </summary>
internal sealed class ItemProducts : FloatTable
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
}
