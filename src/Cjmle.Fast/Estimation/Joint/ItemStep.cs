using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>The objective after a step: as measured or, if not exact, the least that it can be.</summary>
internal readonly record struct Reached(double Value, bool IsExact)
{
    public static Reached Unknown => new(double.NegativeInfinity, false);
}

/// <summary>
/// One ascent step for every moving item: a direction, a first length, and halving until the item gains. All
/// items advance together, because each evaluation is a sum over people and ranks. A logit item's step that
/// <see cref="LineBend"/> shows to gain is taken untried.
/// </summary>
internal sealed class ItemStep
{
    private const int MostHalvings = 30;
    private const int ItemsPerChunk = 128;

    /// <summary>The move, in logits, over which the change in gradient measures the curvature.</summary>
    private const double ProbeSize = 0.02;

    private readonly ItemPass pass;
    private readonly WorkerPool pool;
    private readonly ItemRows items, trial;
    private readonly PersonRows scores;
    private readonly int factors, width;
    private readonly Matrix gradients, directions;
    private readonly double[] objectives, lengths;
    private readonly double[][] systems;
    private readonly int[] active;
    private readonly ChunkBody runChunk;
    private ItemObjective goal = null!;
    private Phase phase;
    private int activeCount;
    private volatile bool isExact;

    public ItemStep(ItemPass pass, ItemRows items, PersonRows scores, WorkerPool pool)
    {
        (this.pass, this.pool, this.items, this.scores) = (pass, pool, items, scores);
        (factors, width) = (items.Shape.Factors, items.Shape.Parameters);
        trial = new ItemRows(items.Rows, items.Shape);
        (gradients, directions) = (new Matrix(items.Rows, width), new Matrix(items.Rows, width));
        (objectives, lengths, active) = (new double[items.Rows], new double[items.Rows], new int[items.Rows]);
        systems = new double[pool.Threads][];
        for (int worker = 0; worker < systems.Length; worker++)
            systems[worker] = new double[width * width + 16];
        runChunk = RunChunk;
    }

    private enum Phase
    {
        AimAlongGradient,
        AimByNewton,
        MeasureCurvature,
        MeasureBend,
        Judge,
    }

    private ArraySegment<int> Active => new(active, 0, activeCount);

    /// <summary>
    /// A projected-gradient step, first g'g / g'Hg long. Returns the log-likelihood less the penalty.
    /// </summary>
    public Reached AlongGradient(ItemObjective objective)
    {
        (goal, isExact) = (objective, true);
        Begin(Detail.InterceptInformation, Phase.AimAlongGradient);
        if (items.Shape.IsLogit)
        {
            pass.Run(items, scores, Detail.Bend, Active, along: trial);
            ForActive(Phase.MeasureBend);
        }
        else
        {
            Evaluate(Detail.Gradient, Phase.MeasureCurvature);
        }
        return new Reached(Search(), isExact);
    }

    /// <summary>A Newton step, for items without a penalty or held loadings. Returns the log-likelihood.</summary>
    public Reached ByNewton(ItemObjective objective)
    {
        goal = objective;
        Begin(Detail.Information, Phase.AimByNewton);
        return new Reached(Search(), true);
    }

    private void Begin(Detail detail, Phase aim)
    {
        trial.CopyFrom(items);
        Array.Clear(lengths);
        pass.Run(items, scores, detail, pass.AllItems);
        for (int item = 0; item < items.Rows; item++)
        {
            objectives[item] = pass[item][0];
            pass[item].Slice(1, width).CopyTo(gradients.WritableRow(item));
        }
        goal.Map.Moving.CopyTo(active, 0);
        activeCount = goal.Map.Moving.Length;
        ForActive(aim);
    }

    private double Search()
    {
        for (int halving = 0; halving < MostHalvings && activeCount > 0; halving++)
            Evaluate(Detail.LogLikelihood, Phase.Judge);
        double total = 0;
        foreach (double objective in objectives)
            total += objective;
        return total;
    }

    private void Evaluate(Detail detail, Phase next)
    {
        pass.Run(trial, scores, detail, Active);
        ForActive(next);
    }

    /// <summary>Runs a phase for the active items, and drops those that it leaves with no step to try.</summary>
    private void ForActive(Phase next)
    {
        phase = next;
        pool.Run((activeCount + ItemsPerChunk - 1) / ItemsPerChunk, runChunk);
        int kept = 0;
        foreach (int item in active.AsSpan(0, activeCount))
        {
            if (lengths[item] > 0)
                active[kept++] = item;
        }
        activeCount = kept;
    }

    private void RunChunk(int chunk, int worker)
    {
        for (int position = chunk * ItemsPerChunk;
            position < Math.Min(activeCount, (chunk + 1) * ItemsPerChunk);
            position++)
        {
            int item = active[position];
            if (phase == Phase.AimAlongGradient)
                AimAlongGradient(item, systems[worker]);
            else if (phase == Phase.AimByNewton)
                AimByNewton(item, systems[worker]);
            else if (phase == Phase.MeasureCurvature)
                MeasureCurvature(item, pass[position][1..]);
            else if (phase == Phase.MeasureBend)
                MeasureBend(item, pass[position][0], pass[position][1]);
            else
                Judge(item, pass[position][0]);
        }
    }

    /// <summary>
    /// Makes the gradient that of the penalised objective over the free parameters, and copies it to the direction.
    /// </summary>
    private Span<double> StartDirection(int item)
    {
        Span<double> gradient = gradients.WritableRow(item)[..goal.Map.Count(item)],
            direction = directions.WritableRow(item)[..gradient.Length];
        objectives[item] -= goal.Cost(item, items[item]);
        for (int factor = 0; goal.Map.Settles != Identification.Nothing && factor < factors; factor++)
        {
            double penalty = goal.Price(item, factor), loading = items[item][factor];
            gradient[factor] -= goal.Map.IsHeld(item, factor) ? gradient[factor]
                : loading == 0 ? Math.Clamp(gradient[factor], -penalty, penalty) : Math.CopySign(penalty, loading);
        }
        gradient.CopyTo(direction);
        return direction;
    }

    /// <summary>The trial row gets where a small move along the direction leads; for a logit, the move.</summary>
    private void AimAlongGradient(int item, Span<double> system)
    {
        Span<double> direction = StartDirection(item);
        int intercepts = direction.Length - factors;
        if (intercepts > 1)
        {
            // Intercepts around a rare category are far stiffer than the rest. Their own information evens
            // that out; it is scaled so that moving them all together weighs as a binary item's intercept.
            PassSums.Unpack(pass[item][(1 + width)..], intercepts, system);
            double together = 0;
            for (int at = 0; at < intercepts * intercepts; at++)
            {
                together += at % intercepts < at / intercepts ? 2 * system[at]
                    : at % intercepts == at / intercepts ? system[at]
                    : 0;
            }
            if (TrySolve(system, direction[factors..]))
                MatrixMath.AddScaled(direction[factors..], Math.Max(together, 1e-9) - 1, direction[factors..]);
        }

        double norm = Math.Sqrt(MatrixMath.Dot(direction, direction)), probe = norm > 1e-20 ? ProbeSize / norm : 0;
        ReadOnlySpan<float> row = items[item];
        for (int at = factors + 1; items.Shape.Family.HasFallingIntercepts && at < direction.Length; at++)
        {
            probe = Math.Min(
                probe, 0.05 * (row[at - 1] - row[at]) / (Math.Abs(direction[at - 1] - direction[at]) + 1e-300));
        }
        lengths[item] = probe;
        Span<float> probed = trial[item];
        for (int at = 0; at < direction.Length; at++)
            probed[at] = (float)((items.Shape.IsLogit ? 0 : row[at]) + probe * direction[at]);
    }

    /// <summary>An item keeps the gradient if the step would leave the ball: projected, it need not ascend.</summary>
    private void AimByNewton(int item, Span<double> system)
    {
        Span<double> direction = StartDirection(item);
        PassSums.Unpack(pass[item][(1 + width)..], width, system);
        double square = MatrixMath.Dot(direction, direction), curvature = 1e-300;
        for (int row = 0; row < width; row++)
        {
            curvature += direction[row] * (2 * MatrixMath.Dot(system.Slice(row * width, row), direction)
                + system[row * width + row] * direction[row]);
        }
        bool isSolved = TrySolve(system, direction);
        for (int at = 0; at < width; at++)
            trial[item][at] += (float)direction[at];
        lengths[item] = 1;
        if (!isSolved || !goal.IsWellInside(item, trial[item]))
        {
            gradients.Row(item).CopyTo(direction);
            lengths[item] = Math.Min(square / curvature, 2 * goal.Bound / Math.Sqrt(square));
        }
        Propose(item);
    }

    /// <summary>The secant of the gradient gives g'Hg for any model and link, with no kernel of its own.</summary>
    private void MeasureCurvature(int item, ReadOnlySpan<double> probedGradient)
    {
        ReadOnlySpan<double> direction = directions.Row(item)[..goal.Map.Count(item)], gradient = gradients.Row(item);
        ReadOnlySpan<float> row = items[item], probed = trial[item];
        double slope = 0, probedSlope = 0;
        for (int at = 0; at < direction.Length; at++)
        {
            double move = (double)probed[at] - row[at];
            slope += move * gradient[at];
            probedSlope += move
                * (probedGradient[at] - Math.CopySign(goal.Price(item, at), row[at] == 0 ? move : row[at]));
        }

        // Where asymptotes make the objective convex along the direction, try one logit.
        double unit = 1 / Math.Sqrt(MatrixMath.Dot(direction, direction));
        lengths[item] = slope > probedSlope
            ? Math.Min(lengths[item] * slope / (slope - probedSlope), 2 * goal.Bound * unit)
            : unit;
        Propose(item);
    }

    /// <summary>Takes the sums of <see cref="LineBend"/> for the small move.</summary>
    private void MeasureBend(int item, double curvature, double cubes)
    {
        ReadOnlySpan<double> direction = directions.Row(item);
        double probe = lengths[item], slope = probe * MatrixMath.Dot(direction, direction);
        double moves = Math.Min(slope / curvature, 2 * goal.Bound / ProbeSize);
        lengths[item] = moves * probe;
        Propose(item);

        // A penalty or the bound may turn the step aside.
        double least = moves * (slope - moves * (curvature / 2 + moves * LineBend.Doubt * cubes));
        if (least > 0 && lengths[item] == moves * probe && goal.Penalty is null && goal.IsWellInside(item, trial[item]))
        {
            isExact = false;
            Accept(item, objectives[item] + least);
        }
    }

    /// <summary>
    /// A slight ridge covers items with fewer responses than parameters. Failing that, the vector stays the gradient.
    /// </summary>
    private static bool TrySolve(Span<double> system, Span<double> vector)
    {
        for (int at = 0; at < vector.Length; at++)
            system[at * vector.Length + at] = system[at * vector.Length + at] * (1 + 1e-6) + 1e-6;
        if (!Cholesky.TryFactor(system, vector.Length))
            return false;
        Cholesky.Solve(system, vector);
        return true;
    }

    private void Judge(int item, double logLikelihood)
    {
        double objective = logLikelihood - goal.Cost(item, trial[item]);
        if (objective > objectives[item])
        {
            Accept(item, objective);
            return;
        }
        lengths[item] /= 2;
        Propose(item);
    }

    private void Accept(int item, double objective)
    {
        trial[item].CopyTo(items[item]);
        (objectives[item], lengths[item]) = (objective, 0);
    }

    /// <summary>Writes the trial row, or gives up when the gain it promises would be lost in rounding.</summary>
    private void Propose(int item)
    {
        ReadOnlySpan<double> direction = directions.Row(item)[..goal.Map.Count(item)], gradient = gradients.Row(item);
        Span<float> row = items[item], proposal = trial[item];
        for (int halving = 0; halving < MostHalvings; halving++, lengths[item] /= 2)
        {
            for (int at = 0; at < direction.Length; at++)
            {
                // The penalty's proximal step: a loading that would change sign stops at 0.
                float moved = (float)(row[at] + lengths[item] * direction[at]);
                proposal[at] = goal.Penalty is not null && at < factors && moved * row[at] < 0 ? 0 : moved;
            }
            goal.Project(item, proposal);
            double promise = 0;
            for (int at = 0; at < direction.Length; at++)
                promise += gradient[at] * ((double)proposal[at] - row[at]);
            if (!(promise > 1e-7 * Math.Abs(objectives[item]) + 1e-9))
                break;
            if (goal.IsOrdered(item, proposal))
                return;
        }
        lengths[item] = 0;
    }
}
