using System.Globalization;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Tests;

/// <summary>Loadings to rotate, and plain formulas to judge the results by.</summary>
internal static class RotationCases
{
    public static Matrix StudyLoadings(int items, int factors, long seed = 1)
    {
        Matrix loadings = Simulator.Simulate(new SimulationOptions
        {
            People = 50 * factors,
            Items = items,
            Factors = factors,
            Observed = 0.001,
            Seed = seed,
        }).Loadings;
        return PrincipalAxes(loadings);
    }

    public static Matrix PrincipalAxes(Matrix loadings) =>
        loadings.Times(SymmetricEigen.Decompose(loadings.Transposed().Times(loadings)).Vectors);

    public static Matrix Table(int rows, int columns, Func<int, int, double> cell) =>
        new(rows, columns, [.. Enumerable.Range(0, rows * columns).Select(at => cell(at / columns, at % columns))]);

    public static Matrix Reference(string name)
    {
        string[][] rows =
        [
            .. File.ReadLines(Repository.SharedData($"rotation/{name}.csv")).Skip(1).Select(line => line.Split(',')),
        ];
        return Table(rows.Length, rows[0].Length - 1, (row, column) =>
            double.Parse(rows[row][column + 1], CultureInfo.InvariantCulture));
    }

    public static (Matrix Loadings, Matrix Correlations, RotationSummary Summary) Rotate(
        Matrix loadings, RotationOptions options, int threads = 1)
    {
        using WorkerPool pool = WorkerPool.Rent(threads);
        (Matrix transform, RotationSummary summary) = FactorRotation.Find(loadings, options, 1, pool);
        return (loadings.Times(transform.Inverse()!.Transposed()), transform.Transposed().Times(transform), summary);
    }

    public static double Criterion(Matrix rotated, RotationOptions options)
    {
        double[][] squares =
        [
            .. Enumerable.Range(0, rotated.Rows)
                .Select(row => rotated.Row(row).ToArray().Select(value => value * value).ToArray()),
        ];
        return options.Method switch
        {
            RotationMethod.Geomin =>
                squares.Sum(row => Math.Exp(row.Average(square => Math.Log(square + options.GeominDelta)))),
            RotationMethod.Oblimin =>
                squares.Sum(row => row.Sum() * row.Sum() - row.Sum(square => square * square)) / 4,
            RotationMethod.Target =>
                rotated.Values.Zip(options.Target!.Values)
                    .Sum(pair => double.IsNaN(pair.Second) ? 0 : Math.Pow(pair.First - pair.Second, 2)),
            _ =>
                -Enumerable.Range(0, rotated.Columns).Sum(column => squares.Sum(row => row[column] * row[column])
                    - Math.Pow(squares.Sum(row => row[column]), 2) / squares.Length)
                / 4,
        };
    }

    public static double Distance(Matrix expected, Matrix actual) =>
        expected.Values.Zip(actual.Values).Max(pair => Math.Abs(pair.First - pair.Second));

    /// <summary>
    /// The largest difference once each expected column is paired with its nearest actual one, in either sign.
    /// </summary>
    public static double DistanceInAnyOrder(Matrix expected, Matrix actual)
    {
        IEnumerable<int> columns = Enumerable.Range(0, expected.Columns), rows = Enumerable.Range(0, expected.Rows);
        double Gap(int wanted, int found, int sign) =>
            rows.Max(row => Math.Abs(expected[row, wanted] - sign * actual[row, found]));
        return columns.Max(wanted => columns.Min(found => Math.Min(Gap(wanted, found, 1), Gap(wanted, found, -1))));
    }
}
