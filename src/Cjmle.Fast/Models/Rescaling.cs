using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Models;

/// <summary>
/// Changes of factor coordinates. Items take up the inverse change, so every fitted probability stays the same.
/// </summary>
internal static class Rescaling
{
    private const int PeoplePerChunk = 1024;

    /// <summary>The items that go with scores changed by <paramref name="map"/>.</summary>
    public static ItemParameters[] Items(ReadOnlySpan<ItemParameters> items, AffineMap map)
    {
        AffineMap back = map.Inverse();
        Matrix transposed = back.Linear.Transposed();
        var changed = new ItemParameters[items.Length];
        for (int at = 0; at < items.Length; at++)
        {
            ItemParameters item = changed[at] = items[at];
            if (!item.IsEstimated)
                continue;
            double shift = MatrixMath.Dot(item.Loadings.AsSpan(), back.Offset);
            double[] intercepts = [.. item.Intercepts];
            foreach (ref double intercept in intercepts.AsSpan())
                intercept += shift;
            changed[at] = item.With(intercepts, transposed.Times(item.Loadings.AsSpan()));
        }
        return changed;
    }

    /// <summary>Changes the scores in place. Empty rows stay empty.</summary>
    public static void Scores(Matrix scores, AffineMap map, WorkerPool pool) =>
        pool.ForRanges(scores.Rows, PeoplePerChunk, (first, end, _) => MapScores(scores, map, first, end));

    /// <summary>Items × factors, with zeros for an item that has no estimates.</summary>
    public static Matrix Loadings(ReadOnlySpan<ItemParameters> items, int factors)
    {
        var loadings = new Matrix(items.Length, factors);
        for (int item = 0; item < items.Length; item++)
            items[item].Loadings.AsSpan().CopyTo(loadings.WritableRow(item));
        return loadings;
    }

    /// <summary>The loadings that go with scores changed by <paramref name="map"/>.</summary>
    public static Matrix Loadings(Matrix loadings, AffineMap map) => loadings.Times(map.Inverse().Linear);

    private static void MapScores(Matrix scores, AffineMap map, int first, int end)
    {
        Span<double> before = stackalloc double[scores.Columns];
        for (int person = first; person < end; person++)
        {
            Span<double> row = scores.WritableRow(person);
            row.CopyTo(before);
            for (int factor = 0; factor < row.Length; factor++)
                row[factor] = map.Offset[factor] + MatrixMath.Dot(before, map.Linear.Row(factor));
        }
    }
}
