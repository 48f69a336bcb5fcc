using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// With many factors, nearly every start finds most columns of the best solution and misses one or two. A true
/// column shows by its many near-zero loadings, whichever start found it, so the sparsest ones make one more start.
/// </summary>
internal static class Recombination
{
    /// <summary>A unit column that lies closer than this to the span of those chosen is a repeat of them.</summary>
    private const double LeastNovelty = 0.35;

    /// <summary>Loadings below the root of this, as a share of their column's size, count as zero.</summary>
    private const double NearZero = 0.01;

    /// <summary>
    /// Axes, one to a row, from the columns of these solutions; null if they do not span all the factors.
    /// </summary>
    public static Matrix? Of(Matrix loadings, Matrix[] solutions, WorkerPool pool)
    {
        int factors = loadings.Columns;
        Matrix byFactor = loadings.Transposed(), root = SymmetricEigen.Power(byFactor.Times(loadings), 0.5);

        // Row c combines the unrotated columns into candidate c.
        var combinations = new Matrix(solutions.Length * factors, factors);
        double[] densities = new double[combinations.Rows];
        double[]?[] columns = new double[pool.Threads][];
        pool.Run(solutions.Length, (solution, worker) =>
        {
            Matrix own = solutions[solution].Inverse()?.Transposed() ?? Matrix.Identity(factors);
            own.Values.CopyTo(combinations.Values, solution * own.Values.Length);
            double[] column = columns[worker] ??= new double[loadings.Rows];
            for (int factor = 0; factor < factors; factor++)
            {
                Array.Clear(column);
                for (int unrotated = 0; unrotated < factors; unrotated++)
                    MatrixMath.AddScaled(column, own[factor, unrotated], byFactor.Row(unrotated));
                densities[solution * factors + factor] = Density(column);
            }
        });

        Matrix chosen = new(factors, factors), basis = new(factors, factors);
        for (int count = 0, tried = 0; tried < densities.Length; tried++)
        {
            int candidate = 0;
            for (int other = 1; other < densities.Length; other++)
                candidate = densities[other] < densities[candidate] ? other : candidate;
            densities[candidate] = double.PositiveInfinity;

            double[] rest = root.Times(combinations.Row(candidate));
            double size = Math.Sqrt(MatrixMath.Dot(rest, rest));
            for (int earlier = 0; earlier < count; earlier++)
                MatrixMath.AddScaled(rest, -MatrixMath.Dot(rest, basis.Row(earlier)), basis.Row(earlier));
            double left = Math.Sqrt(MatrixMath.Dot(rest, rest));
            if (!(left > LeastNovelty * size))
                continue;
            MatrixMath.AddScaled(basis.WritableRow(count), 1 / left, rest);
            combinations.Row(candidate).CopyTo(chosen.WritableRow(count));
            if (++count == factors)
                return chosen.Transposed().Inverse();
        }
        return null;
    }

    /// <summary>Σ ln(loading² / their mean + NearZero): lower for a sparser column, whatever its scale.</summary>
    private static double Density(ReadOnlySpan<double> column)
    {
        const int TermsPerLogarithm = 32;
        double scale = column.Length / (LongVectors.LongDot(column, column) + double.Epsilon), sum = 0;
        for (int first = 0; first < column.Length; first += TermsPerLogarithm)
        {
            double product = 1;
            foreach (double loading in column.Slice(first, Math.Min(TermsPerLogarithm, column.Length - first)))
                product *= loading * loading * scale + NearZero;
            sum += Math.Log(product);
        }
        return sum;
    }
}
