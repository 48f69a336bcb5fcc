using System.Diagnostics;

namespace Cjmle.Fast;

/// <summary>The one estimator: start, sweeps, the same sweeps under a structure if there is one, then refinement if asked for.</summary>
internal sealed class Estimator
{
    /// <summary>Correlated or penalised loadings need several gradient steps to settle where whitened ones need one.</summary>
    private const int StructuredItemSteps = 5;

    private const int MostExploringSweeps = 100;

    private readonly FitData data;
    private readonly FitOptions options;
    private readonly IProgress<FitProgress>? progress;
    private readonly Structure? structure;
    private readonly PersonPass people;
    private readonly ItemPass items;
    private readonly ItemStep itemStep;
    private readonly float radius;
    private SparsityPenalty? penalty;

    public Estimator(FitData data, FitOptions options, IProgress<FitProgress>? progress = null)
    {
        (this.data, this.options, this.progress) = (data, options, progress);
        structure = options.Structure is null ? null : new Structure(data, options);
        ItemShape shape = data.Shape(options.FactorCount);
        State = new FitState(data, shape, options.Refine, options.L1 is not null);
        Rules = new ItemRules(data, shape, options.Bound ?? 5 * Math.Sqrt(shape.Factors));
        Stop = StopRule.For(data, shape.Factors, options.Tolerance, options.MaxSweeps);
        (people, items) = (data.PersonPass(shape), data.ItemPass(shape));
        itemStep = new ItemStep(items, Rules, State, data.Pool);

        // A little inside the ball, so that float32 rounding cannot leave a person outside it.
        radius = (float)(Math.Sqrt(Rules.Bound * Rules.Bound - 1) * (1 - 1e-6));
    }

    public FitState State { get; }

    public ItemRules Rules { get; }

    public StopRule Stop { get; }

    public Checkpoint? Checkpoint { get; init; }

    public void Start(ResidualSvd svd)
    {
        StartValues.Set(State, svd, data);
        BeginSweeps();
    }

    /// <summary>A person step, then an item step. Allocates nothing.</summary>
    public double Sweep()
    {
        people.Run(new PersonTask(PersonAction.Step, State.Items, State.Scores) { Radius = radius, Prior = penalty?.Ridge() });
        penalty?.FollowScores();
        for (int step = 1; State.Stage == FitStage.Structured && step < StructuredItemSteps; step++)
            itemStep.AlongGradient();
        return itemStep.AlongGradient();
    }

    /// <summary>Runs from the start, or from a restored state, to the end.</summary>
    public Estimate Run()
    {
        long began = Stopwatch.GetTimestamp();
        if (State.Stage == FitStage.Exploring)
            SweepUntil(structure is null ? Stop : StopRule.For(data, options.FactorCount, null, MostExploringSweeps));
        if (structure is not null)
            SweepUnder(structure);

        long swept = Stopwatch.GetTimestamp();
        (double[] mean, Matrix covariance) = options.Refine ? Refine() : Population();
        return new Estimate(CurrentItems(), State.Scores, mean, covariance)
        {
            LogLikelihood = options.Refine || options.L1 is not null ? items.LogLikelihood(State.Items, State.Scores) : State.Trace[^1],
            Timings = new FitTimings { Optimize = Stopwatch.GetElapsedTime(began, swept), Refine = options.Refine ? Stopwatch.GetElapsedTime(swept) : default },
        };
    }

    public (long People, int Items) CountOnBound()
    {
        const double Touching = 1 - 1e-4;
        bool[] touches = new bool[State.Scores.Rows];
        data.Pool.ForEach(touches.Length, person => touches[person] = data.Responses.Count(person) > 0 && State.Scores.Norm(person) >= Touching * radius);
        return ((long)data.Ranks.Sum(touches.AsSpan().Count(true)), Rules.Moving.Count(item => Rules.Norm(item, State.Items[item]) >= Touching * Rules.Bound));
    }

    private void SweepUntil(StopRule stop)
    {
        while (true)
        {
            progress?.Report(new FitProgress(FitPhase.Optimize, State.Trace.Count - 1, stop.ExpectedSweeps(State.Trace), State.Trace[^1]));
            if (stop.Verdict(State.Trace) is not null)
                return;
            State.Trace.Add(Sweep());
            Checkpoint?.Save(State);
        }
    }

    private void SweepUnder(Structure wanted)
    {
        bool isNew = State.Stage == FitStage.Exploring;
        Rules.Zeros = wanted.Zeros;
        Rules.Fix(wanted.IsAnchor);
        if (isNew)
            TurnTowards(wanted);
        if (State.Stage == FitStage.Refining)
            return;
        if (options.L1 is double strength)
            penalty = new SparsityPenalty(data, Rules, State, strength, options.Anchors is not null);
        if (isNew)
            BeginSweeps();
        SweepUntil(Stop);
    }

    private void TurnTowards(Structure wanted)
    {
        (double[] mean, Matrix covariance) = Population();
        ItemParameters[] explored = CurrentItems();
        AffineMap whitening = Rescaling.Whitening(mean, covariance), map = wanted.Turn(Rescaling.Items(explored, whitening)).After(whitening);
        ItemParameters[] turned = Rescaling.Items(explored, map);
        for (int item = 0; item < turned.Length; item++)
        {
            State.Items.Set(item, wanted.IsAnchor(item) ? data.Items[item] : turned[item]);
            for (int factor = 0; factor < mean.Length; factor++)
                State.Items[item][factor] = Rules.IsZero(item, factor) ? 0 : State.Items[item][factor];
        }
        Rescaling.Scores(State.Scores, map, data.Pool);
        SparsityPenalty.Weigh(State);
        State.Stage = FitStage.Structured;
    }

    /// <summary>Brings every row within its bound, and starts the trace there.</summary>
    private void BeginSweeps()
    {
        State.Scores.Project(radius);
        penalty?.FollowScores();
        double cost = 0;
        foreach (int item in Rules.Moving)
        {
            Rules.Project(item, State.Items[item]);
            cost += Rules.Cost(item, State.Items[item]);
        }
        State.Trace.Clear();
        State.Trace.Add(items.LogLikelihood(State.Items, State.Scores) - cost);
    }

    private (double[] Mean, Matrix Covariance) Refine()
    {
        // The penalty has chosen the zeros; the other loadings are refined without its shrinkage.
        if (options.L1 is not null)
            Rules.KeepZerosOf(State.Items);
        State.Stage = FitStage.Refining;
        var refinement = new Refinement(data, State, people, itemStep, Rules, options.Seed);
        while (State.Round < Refinement.Rounds)
        {
            progress?.Report(new FitProgress(FitPhase.Refine, State.Round, Refinement.Rounds, double.NaN));
            refinement.Round();
            Checkpoint?.Save(State);
        }
        return refinement.Finish();
    }

    private (double[] Mean, Matrix Covariance) Population()
    {
        ScoreMoments moments = new ScoreMoments(data, State.Scores).Measure();
        return (moments.Mean, moments.Covariance);
    }

    private ItemParameters[] CurrentItems()
    {
        var current = new ItemParameters[data.Items.Length];
        for (int item = 0; item < current.Length; item++)
            current[item] = State.Stage != FitStage.Exploring && structure?.IsAnchor(item) == true ? data.Items[item] : State.Item(item, data.Items[item]);
        return current;
    }
}

/// <summary>A finished fit in its own coordinates, with the mean and covariance of the population in them.</summary>
internal sealed record Estimate(ItemParameters[] Items, PersonRows Scores, double[] Mean, Matrix Covariance)
{
    public required double LogLikelihood { get; init; }

    public required FitTimings Timings { get; init; }
}
