namespace Cjmle.Fast;

/// <summary>Finds the rotation that a criterion likes best, from many starts in parallel.</summary>
internal static class FactorRotation
{
    /// <summary>The projected gradient's norm at which a rotation counts as converged.</summary>
    public const double GradientTolerance = 1e-5;

    /// <summary>Starts whose criteria differ by less than this share found the same minimum.</summary>
    private const double SameMinimum = 1e-6;

    private const long StartStream = 0x52_01;

    /// <summary>
    /// T with unit columns: the loadings become A (T⁻¹)', the scores ΘT, and their correlations T'T.
    /// Factors come in no particular order or sign, except that a target settles both.
    /// </summary>
    public static (Matrix Transform, RotationSummary Summary) Find(Matrix loadings, RotationOptions options, long seed, WorkerPool pool)
    {
        options.Validate(loadings.Rows, loadings.Columns);
        RotationCriterion criterion = CriterionOf(loadings, options);
        bool canTurn = loadings.Columns > 1;
        Matrix? guess = canTurn && options.Target is not null ? TargetCriterion.ColumnwiseAxes(loadings, options.Target) : null;
        (Matrix axes, RotationSummary summary) = Minimize(criterion, guess, canTurn ? options.RandomStarts : 0, seed, pool);

        if (options.Target is not null)
        {
            TargetCriterion.SettleSigns(axes, loadings, options.Target);
            summary = new RotationSummary(ValueAt(axes, criterion, pool), summary.Starts, summary.StartsAtBest, summary.Converged);
        }
        if (options.Method == RotationMethod.Promax)
            axes = Promax.Sharpen(loadings, axes);
        return (axes.Transposed(), summary);
    }

    public static RotationCriterion CriterionOf(Matrix loadings, RotationOptions options) => options.Method switch
    {
        RotationMethod.Geomin => new GeominCriterion(loadings, options.GeominDelta),
        RotationMethod.Oblimin => new ObliminCriterion(loadings),
        RotationMethod.Varimax or RotationMethod.Promax => new VarimaxCriterion(loadings),
        RotationMethod.Target => new TargetCriterion(loadings, options.Target!),
        _ => throw new ArgumentException("This method has no criterion.", nameof(options)),
    };

    private static (Matrix Axes, RotationSummary Summary) Minimize(RotationCriterion criterion, Matrix? guess, int randomStarts, long seed, WorkerPool pool)
    {
        int factors = criterion.Loadings.Factors;
        double[] values = new double[1 + randomStarts + (guess is null ? 0 : 1)];
        var searches = new RotationSearch?[pool.Threads];
        Matrix identity = Matrix.Identity(factors), bestAxes = identity;

        // A criterion can be 0 at its minimum, so tolerances also need a scale that is not.
        double floor = 1e-4 * Math.Abs(ValueAt(identity, criterion, pool));
        int best = -1;
        pool.Run(values.Length, (start, worker) =>
        {
            RotationSearch search = searches[worker] ??= new RotationSearch(criterion, pool);
            bool random = start > 0 && start <= randomStarts;
            search.Start(random ? RandomRows(factors, seed, start) : start == 0 ? identity : guess!, atRightAngles: random);

            // Close enough to tell minima apart. Only the winner goes on to the full tolerance.
            search.Descend(GradientTolerance * floor, GradientTolerance);
            lock (values)
            {
                values[start] = search.Value;
                if (best < 0 || search.Value < values[best] || (search.Value == values[best] && start < best))
                    (best, bestAxes) = (start, search.Axes());
            }
        });

        RotationSearch winner = searches[0] ?? new RotationSearch(criterion, pool);
        double scale = Math.Abs(values[best]) + floor;
        winner.Start(bestAxes, atRightAngles: false);
        winner.Descend(Math.Max(Math.Min(GradientTolerance / 2, 1e-7 * scale), 1e-14 * scale), 0);
        int atBest = 0;
        foreach (double value in values)
            atBest += value <= values[best] + SameMinimum * scale ? 1 : 0;
        return (winner.Axes(), new RotationSummary(winner.Value, values.Length, atBest, winner.GradientNorm <= GradientTolerance));
    }

    private static double ValueAt(Matrix axes, RotationCriterion criterion, WorkerPool pool)
    {
        var search = new RotationSearch(criterion, pool);
        search.Start(axes, atRightAngles: false);
        return search.Value;
    }

    private static Matrix RandomRows(int factors, long seed, int start)
    {
        var random = new SeededRandom(seed, StartStream, start);
        var rows = new Matrix(factors, factors);
        foreach (ref double element in rows.Values.AsSpan())
            element = random.NextNormal();
        return rows;
    }
}
