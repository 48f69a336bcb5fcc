using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// An items × factors matrix cut into runs of items that fit the first-level cache, each in both layouts.
/// </summary>
internal sealed class ItemPanels
{
    private const int MostItems = 96;

    public ItemPanels(Matrix matrix)
    {
        (Items, Factors, Stride) = (matrix.Rows, matrix.Columns, PaddedMath.Padded(matrix.Columns));
        Count = (Items + MostItems - 1) / MostItems;
        Width = PaddedMath.Padded((Items + Count - 1) / Count);
        ByFactor = new double[Count][];
        ByItem = new double[Count][];
        double[] values = matrix.Values;
        MeanSquare = MatrixMath.Dot(values, values) / values.Length;
        for (int panel = 0; panel < Count; panel++)
        {
            double[] byFactor = ByFactor[panel] = new double[Factors * Width],
                byItem = ByItem[panel] = new double[Width * Stride];
            for (int item = ItemsIn(panel) - 1; item >= 0; item--)
            {
                for (int factor = 0; factor < Factors; factor++)
                {
                    byFactor[factor * Width + item] = byItem[item * Stride + factor] =
                        values[(panel * Width + item) * Factors + factor];
                }
            }
        }
    }

    public int Items { get; }

    public int Factors { get; }

    /// <summary>The number of factors, padded.</summary>
    public int Stride { get; }

    /// <summary>The number of items in a panel, padded.</summary>
    public int Width { get; }

    public int Count { get; }

    public double MeanSquare { get; }

    /// <summary>For each panel, factors × <see cref="Width"/>.</summary>
    public double[][] ByFactor { get; }

    /// <summary>For each panel, <see cref="Width"/> × <see cref="Stride"/>.</summary>
    public double[][] ByItem { get; }

    public int ItemsIn(int panel) => Math.Min(Width, Items - panel * Width);
}
