using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Standard errors of a joint fit's items, with the scores taken as known. With weights, the sandwich.
/// </summary>
internal static class JointErrors
{
    private const int ItemsPerChunk = 64, MostInformationValues = 1 << 19;

    /// <summary>The same pass fills the items' residuals with the sums of <see cref="Detail.Residuals"/>.</summary>
    public static ParameterErrors Of(
        ParameterMap estimated, ResponseCounts counts, Layout layout, Machine machine, ItemRows items,
        PersonRows scores, Matrix residuals)
    {
        var errors = ParameterErrors.Unknown(items.Rows, items.Shape, ErrorBasis.GivenScores);
        ItemPass pass = machine.ItemPass(layout, items.Shape);
        ItemPass? products = layout.Responses.Background?.SquaredWeights() is { } squared
            ? machine.ItemPass(layout, items.Shape, squared)
            : null;
        // All items' information at once could need more memory than the fit did.
        int size = items.Shape.Parameters, batch = MostInformationValues / PassSums.Width(size, size);
        for (int first = 0; first < items.Rows; first += batch)
        {
            var chosen = new ArraySegment<int>(pass.AllItems, first, Math.Min(batch, items.Rows - first));
            pass.Run(items, scores, Detail.InformationAndResiduals, chosen);
            products?.Run(items, scores, Detail.Information, chosen);
            machine.Pool.ForRanges(chosen.Count, ItemsPerChunk, (from, end, _) =>
            {
                double[] system = new double[size * size];
                for (int at = from; at < end; at++)
                {
                    pass[at][^PassSums.Residuals..].CopyTo(residuals.WritableRow(chosen[at]));
                    Invert(chosen[at], pass[at][(1 + size)..], products is null ? [] : products[at][(1 + size)..],
                        system);
                }
            });
        }
        return errors;

        // Anchors and loadings held at 0 were not estimated, and get no error.
        void Invert(int item, ReadOnlySpan<double> information, ReadOnlySpan<double> meat, Span<double> system)
        {
            Span<int> free = stackalloc int[estimated.Count(item)];
            int count = estimated.Free(item, free);
            for (int row = 0; row < count; row++)
            {
                for (int column = 0; column <= row; column++)
                    system[row * count + column] = information[PassSums.Triangle(free[row]) + free[column]];
            }
            if (counts.Total(item) < count || !Cholesky.TryFactor(system, count))
                return;
            Span<double> unit = stackalloc double[count];
            for (int at = 0; at < count; at++)
            {
                unit.Clear();
                unit[at] = 1;
                Cholesky.Solve(system, unit);
                errors.SetVariance(item, free[at], meat.IsEmpty ? unit[at] : Quadratic(meat, free, unit));
            }
        }
    }

    private static double Quadratic(ReadOnlySpan<double> triangle, ReadOnlySpan<int> free, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        for (int row = 0; row < vector.Length; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                sum += (row == column ? 1 : 2) * vector[row] * vector[column]
                    * triangle[PassSums.Triangle(free[row]) + free[column]];
            }
        }
        return sum;
    }
}
