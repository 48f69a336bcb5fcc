using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Descends from the identity, from seeded random starts and from a guess, in parallel. Where a criterion has many
/// local minima, most starts first follow a smoothed form of it, and slow starts that trail the leaders are dropped.
/// On a large problem all but the last steps are in single precision. No choice depends on which worker ran a
/// start.
/// </summary>
internal sealed class RotationRace
{
    /// <summary>The projected gradient's norm at which a rotation counts as converged.</summary>
    private const double GradientTolerance = 1e-5;

    /// <summary>As a share of the criterion, the norm down to which single precision leads the way.</summary>
    private const double RoughTolerance = 3e-5;

    /// <summary>
    /// Shares of the criterion: starts this close found the same minimum, or may be on their way to it.
    /// </summary>
    private const double SameMinimum = 1e-6, NearLeader = 1e-3;

    private const int HeatSize = 128, StartsPerLeader = 8, SmoothIterations = 40, SharpIterations = 20;
    private const int MostRoughIterations = 500;
    private const long StartStream = 0x52_01;

    private readonly RotationCriterion criterion, rough;
    private readonly RotationCriterion?[] smoothed;
    private readonly RotationSearch?[] searches;
    private readonly Matrix loadings;
    private readonly Matrix? guess;
    private readonly WorkerPool pool;
    private readonly double[] values;
    private readonly List<double> recombined = [];
    private readonly double floor;
    private readonly long seed;
    private readonly int factors, randomStarts, qualifyingIterations;
    private double best = double.PositiveInfinity;

    public RotationRace(
        Matrix loadings, RotationCriterion criterion, int randomStarts, Matrix? guess, long seed, WorkerPool pool)
    {
        (this.loadings, rough) = (loadings, criterion.Rough(loadings));
        (this.criterion, this.randomStarts, this.guess, this.seed, this.pool) =
            (criterion, randomStarts, guess, seed, pool);
        factors = criterion.Loadings.Factors;
        values = new double[1 + randomStarts + (guess is null ? 0 : 1)];
        searches = new RotationSearch?[pool.Threads];
        smoothed = [null, rough.Smoothed(0.1), rough.Smoothed(0.3), rough.Smoothed(0.2)];

        // Small problems are cheap enough for every start to finish.
        double spare = smoothed[1] is null
            ? double.PositiveInfinity
            : 5e5 / criterion.Loadings.Items / factors / factors;
        qualifyingIterations = (int)Math.Min(Math.Max(SharpIterations, factors) + spare, RotationSearch.MostIterations);

        // A criterion can be 0 at its minimum, so tolerances also need a scale that is not.
        floor = 1e-4 * Math.Abs(StartAt(Matrix.Identity(factors), 0, rough).Value);
    }

    /// <summary>The axes of the best start, near enough to their minimum to tell it from others.</summary>
    public Matrix Run()
    {
        Matrix winner = Matrix.Identity(factors);
        for (int first = 0; first < values.Length; first += HeatSize)
        {
            Matrix[] axes = RunHeat(first, Math.Min(HeatSize, values.Length - first));
            for (int lane = 0; lane < axes.Length; lane++)
            {
                if (values[first + lane] < best)
                    (best, winner) = (values[first + lane], axes[lane]);
            }
            if (smoothed[1] is null || axes.Length < 4 || CountAtBest(first + axes.Length) > axes.Length / 2)
                continue;

            // The halves share no start, so if both reach the best value, that confirms it as two starts would.
            recombined.Add(Recombine(axes[..(axes.Length / 2)], ref winner));
            recombined.Add(Recombine(axes[(axes.Length / 2)..], ref winner));
            if (!IsAtBest(recombined[^1]) || !IsAtBest(recombined[^2]))
                Recombine(axes, ref winner);
        }
        return winner;
    }

    /// <summary>Takes the winner to the full tolerance, under this criterion or a close relative.</summary>
    public (Matrix Axes, RotationSummary Summary) Polish(Matrix axes, RotationCriterion? relative)
    {
        double scale = Math.Abs(best) + floor;
        RotationSearch search = StartAt(axes, 0, relative ?? criterion);
        search.Descend(Math.Max(Math.Min(GradientTolerance / 2, 1e-7 * scale), 1e-14 * scale), 0);
        return (search.Axes(), new RotationSummary(
            search.Value, values.Length, Math.Clamp(CountAtBest(values.Length), 1, values.Length),
            search.GradientNorm <= GradientTolerance));
    }

    private int CountAtBest(int starts)
    {
        int atBest = 0;
        foreach (double value in values.AsSpan(0, starts))
            atBest += IsAtBest(value) ? 1 : 0;
        foreach (double value in recombined)
            atBest += IsAtBest(value) ? 1 : 0;
        return atBest;
    }

    private bool IsAtBest(double value) => value <= best + SameMinimum * (Math.Abs(best) + floor);

    private double Recombine(Matrix[] solutions, ref Matrix winner)
    {
        if (Recombination.Of(loadings, solutions, pool) is not { } combined)
            return double.PositiveInfinity;
        RotationSearch search = Finish(combined, 0);
        if (search.Value < best)
            (best, winner) = (search.Value, search.Axes());
        return search.Value;
    }

    private Matrix[] RunHeat(int first, int size)
    {
        var axes = new Matrix[size];
        bool[] done = new bool[size];
        pool.Run(size, (lane, worker) =>
        {
            RotationSearch search = Begin(first + lane, worker);
            double tolerance = rough.IsRough ? RoughTolerance : GradientTolerance;
            done[lane] = search.Descend(tolerance * floor, tolerance, qualifyingIterations) && !rough.IsRough;
            (values[first + lane], axes[lane]) = (search.Value, search.Axes());
        });

        for (int lane = 0; lane < size; lane++)
            done[lane] |= Trails(values[first + lane], values.AsSpan(first, size));
        pool.Run(size, (lane, worker) =>
        {
            if (done[lane])
                return;
            RotationSearch search = Finish(axes[lane], worker);
            (values[first + lane], axes[lane]) = (search.Value, search.Axes());
        });
        return axes;
    }

    private RotationSearch Finish(Matrix axes, int worker)
    {
        RotationSearch search = StartAt(axes, worker, rough);
        if (rough.IsRough)
        {
            search.Descend(RoughTolerance * floor, RoughTolerance, MostRoughIterations);
            search.Refine(criterion);
        }
        search.Descend(GradientTolerance * floor, GradientTolerance);
        return search;
    }

    private static bool Trails(double own, ReadOnlySpan<double> heat)
    {
        int ahead = 0;
        bool clearly = false;
        foreach (double other in heat)
        {
            ahead += other < own ? 1 : 0;
            clearly |= other < own - NearLeader * Math.Abs(own);
        }
        return clearly && ahead > Math.Max(3, heat.Length / StartsPerLeader);
    }

    private RotationSearch Begin(int start, int worker)
    {
        if (start == 0 || start > randomStarts)
            return StartAt(start == 0 ? Matrix.Identity(factors) : guess!, worker, rough);

        var random = new SeededRandom(seed, StartStream, start);
        var rows = new Matrix(factors, factors);
        foreach (ref double element in rows.Values.AsSpan())
            element = random.NextNormal();
        RotationCriterion? smooth = smoothed[start % smoothed.Length];
        RotationSearch search = StartAt(rows, worker, smooth ?? rough, atRightAngles: true);
        if (smooth is not null)
        {
            search.Descend(0, 0.01, Math.Max(SmoothIterations, 2 * factors));
            search.SwitchTo(rough);
        }
        return search;
    }

    private RotationSearch StartAt(Matrix rows, int worker, RotationCriterion form, bool atRightAngles = false)
    {
        RotationSearch search = searches[worker] ??= new RotationSearch(criterion, pool);
        search.Start(rows, atRightAngles, form);
        return search;
    }
}
