using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// A normal distribution of items: K loadings and the mean intercept. It is fitted to all items, and thinly answered
/// ones borrow from it.
/// </summary>
/// <param name="Borrows">For each item, whether the prior applies to it.</param>
/// <param name="Mean">K + 1 values.</param>
/// <param name="Precision">Of the same size.</param>
internal sealed record FittedItemPrior(bool[] Borrows, double[] Mean, Matrix Precision)
{
    public int Borrowers { get; } = Borrows.AsSpan().Count(true);

    private int Factors => Mean.Length - 1;

    /// <summary>Chooses the items that borrow. The prior says nothing until it is fitted.</summary>
    public static FittedItemPrior For(FitData data, ParameterMap map, bool isUsed)
    {
        bool[] borrows = new bool[data.Items.Length];
        double worth = isUsed && data.Design.IsRouted ? StatisticalConstants.ItemPrior.RoutedWorth : 1;
        worth *= map.FreesFloors ? StatisticalConstants.Floors.Worth : 1;
        foreach (int item in isUsed ? map.Moving : [])
        {
            int free = 1;
            for (int factor = 0; factor < map.Factors; factor++)
                free += map.IsHeld(item, factor) ? 0 : 1;
            borrows[item] = worth * data.Counts.Total(item) < StatisticalConstants.ItemPrior.ThinBelowResponses * free
                || data.Counts.Minority(item) < StatisticalConstants.ItemPrior.ThinBelowMinority;
        }

        return new(borrows, new double[map.Factors + 1], new Matrix(map.Factors + 1, map.Factors + 1));
    }

    /// <summary>Adds the log-prior's gradient.</summary>
    public void AddGradient(ReadOnlySpan<double> item, Span<double> gradient)
    {
        Span<double> gap = stackalloc double[Mean.Length];
        Summarise(item, gap);
        MatrixMath.AddScaled(gap, -1, Mean);
        for (int row = 0; row < gap.Length; row++)
        {
            double pull = MatrixMath.Dot(gap, Precision.Row(row));
            for (int at = row; at < (row < Factors ? row + 1 : item.Length); at++)
                gradient[at] -= row < Factors ? pull : pull / (item.Length - Factors);
        }
    }

    /// <summary>Adds the precision for an item with this many parameters to a square with rows this long.</summary>
    public void AddPrecision(int count, Span<double> square, int width)
    {
        double Share(int parameter) => parameter < Factors ? 1 : 1.0 / (count - Factors);
        for (int row = 0; row < count; row++)
        {
            for (int column = 0; column < count; column++)
            {
                square[row * width + column] +=
                    Share(row) * Share(column) * Precision[Math.Min(row, Factors), Math.Min(column, Factors)];
            }
        }
    }

    /// <summary>The same prior, for items that act on scores changed by this map.</summary>
    public FittedItemPrior Mapped(AffineMap map)
    {
        // From the new items to the old ones.
        Matrix back = Matrix.Identity(Mean.Length);
        for (int row = 0; row < Factors; row++)
        {
            back[Factors, row] = map.Offset[row];
            for (int column = 0; column < Factors; column++)
                back[row, column] = map.Linear[column, row];
        }

        return new(Borrows, back.Inverse()!.Times(Mean), back.Transposed().Times(Precision).Times(back));
    }

    /// <summary>Takes an item's parameters to its loadings and mean intercept.</summary>
    public void Summarise(ReadOnlySpan<double> item, Span<double> summary)
    {
        item[..Factors].CopyTo(summary);
        summary[Factors] = 0;
        foreach (double intercept in item[Factors..])
            summary[Factors] += intercept / (item.Length - Factors);
    }
}
