using System.Diagnostics;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// One joint fit: the start, sweeps with every loading free, then the same sweeps under the constraints if there are
/// any.
/// </summary>
internal sealed class JointFit
{
    private const int MostExploringSweeps = 100;

    private readonly FitProblem problem;
    private readonly FitData data;
    private readonly Checkpoint? checkpoint;
    private readonly IProgress<FitProgress>? progress;
    private readonly StopRule stop;
    private readonly float radius;
    private readonly PersonPass people;
    private readonly ItemStep itemStep;
    private ItemObjective objective;
    private SparsityPenalty? penalty;

    public JointFit(
        FitProblem problem, JointState state, Checkpoint? checkpoint = null, IProgress<FitProgress>? progress = null)
    {
        (this.problem, data, State, this.checkpoint, this.progress) =
            (problem, problem.Data, state, checkpoint, progress);
        Bound = problem.Bound ?? StatisticalConstants.DefaultBound(problem.Factors);
        objective = new ItemObjective(data, ParameterMap.Exploratory(data, problem.Factors), Bound);
        stop = StopRule.For(data, problem.Parameters, problem.Tolerance, problem.MaxSweeps);
        people = data.PersonPass(state.Items.Shape);
        itemStep = new ItemStep(data.ItemPass(state.Items.Shape), state.Items, state.Scores, data.Pool);

        // A little inside the ball, so that float32 rounding cannot leave a person outside it.
        radius = (float)(Math.Sqrt(Bound * Bound - 1) * (1 - 1e-6));
    }

    public JointState State { get; }

    public double Bound { get; }

    public void Start(ResidualSvd svd)
    {
        StartValues.Set(State.Items, State.Scores, svd, data);
        BeginSweeps();
    }

    /// <summary>A person step, then an item step. Allocates nothing.</summary>
    public Reached Sweep()
    {
        StepPeople();
        return StepItems();
    }

    /// <summary>Runs from the checkpoint's state, or else from the start, to the end.</summary>
    public FitTimings Run(Func<ResidualSvd> start)
    {
        long began = Stopwatch.GetTimestamp();
        if (checkpoint?.Restore(State) != true)
            Start(start());
        long started = Stopwatch.GetTimestamp();
        bool isConstrained = problem.Parameters.Settles != Identification.Nothing;
        if (State.Stage == FitStage.Exploring)
        {
            SweepUntil(isConstrained
                ? StopRule.For(data, objective.Map, null, problem.MaxSweeps > 0 ? MostExploringSweeps : 0)
                : stop);
        }
        if (isConstrained)
            SweepUnderConstraints();
        return new FitTimings
        {
            Start = Stopwatch.GetElapsedTime(began, started),
            Optimize = Stopwatch.GetElapsedTime(started),
        };
    }

    public Population MeasurePopulation() => new ScoreMoments(data, State.Scores).Measure().Population;

    public Estimate Result(FitTimings timings, Population population) =>
        new(problem.ItemsOf(State.Items, objective.Map), State.Scores, population)
        {
            LogLikelihood = State.Stage == FitStage.Marginal || penalty is not null ? LogLikelihood() : State.Trace[^1],
            Trace = [.. State.Trace],
            StopReason = stop.Verdict(State.Trace) ?? StopReason.SweepLimit,
            Tolerance = stop.Tolerance,
            Bound = Bound,
            OnBound = CountOnBound(),
            Timings = timings,
        };

    private (long People, int Items) CountOnBound()
    {
        const double Touching = 1 - 1e-4;
        bool[] touches = new bool[State.Scores.Rows];
        data.Pool.ForEach(touches.Length, person =>
            touches[person] = data.Responses.Count(person) > 0 && State.Scores.Norm(person) >= Touching * radius);
        int touchingItems = 0;
        foreach (int item in objective.Map.Moving)
            touchingItems += objective.Norm(item, State.Items[item]) >= Touching * Bound ? 1 : 0;
        return ((long)data.Ranks.Sum(touches.AsSpan().Count(true)), touchingItems);
    }

    /// <summary>Returns the objective before the step, if there is no penalty.</summary>
    private double StepPeople(PersonAction step = PersonAction.Step) => data.Ranks.Sum(people.Run(
        new PersonTask(step, State.Items, State.Scores) { Radius = radius, Prior = penalty?.Ridge() }));

    private Reached StepItems()
    {
        penalty?.FollowScores();
        for (int step = 1;
            State.Stage == FitStage.Structured && step < StatisticalConstants.Joint.StructuredItemSteps;
            step++)
        {
            itemStep.AlongGradient(objective);
        }
        return itemStep.AlongGradient(objective);
    }

    private double LogLikelihood() =>
        data.Ranks.Sum(people.Run(new PersonTask(PersonAction.Measure, State.Items, State.Scores)));

    /// <summary>
    /// Where another sweep is sure to follow, its person step measures what the last one reached. A checkpoint needs
    /// the state before that step.
    /// </summary>
    private void SweepUntil(StopRule rule)
    {
        Reached? pending = State.Trace.Count == 0 ? Reached.Unknown : null;
        while (true)
        {
            bool hasStepped = false;
            if (pending is (double value, bool isExact))
            {
                hasStepped = !isExact && checkpoint is null && rule.SurelyGoesOn(State.Trace, value);
                State.Trace.Add(isExact ? value : hasStepped ? StepPeople() : LogLikelihood());
                if (State.Trace.Count > 1)
                    checkpoint?.Save(State);
            }
            progress?.Report(new FitProgress(
                FitPhase.Optimize, State.Trace.Count - 1, rule.ExpectedSweeps(State.Trace), State.Trace[^1]));
            if (rule.Verdict(State.Trace) is not null)
                return;
            bool byNewton = rule.WantsNewton(State.Trace);
            if (!hasStepped)
                StepPeople(byNewton ? PersonAction.NewtonStep : PersonAction.Step);
            pending = byNewton ? itemStep.ByNewton(objective) : StepItems();
        }
    }

    private void SweepUnderConstraints()
    {
        bool isNew = State.Stage == FitStage.Exploring;
        if (isNew)
            Align();
        objective = objective with { Map = problem.Parameters };
        if (State.Stage == FitStage.Marginal)
            return;
        if (problem.Parameters.Penalty is not null)
        {
            ParameterMap weighted = problem.Parameters.WithPenaltyWeights(State.PenaltyWeights);
            penalty = new SparsityPenalty(data, weighted, State);
            objective = objective with { Map = weighted, Penalty = penalty };
        }
        if (isNew)
            BeginSweeps();
        SweepUntil(stop);
    }

    private void Align()
    {
        ItemParameters[] explored = problem.ItemsOf(State.Items, objective.Map);
        AffineMap whitening = MeasurePopulation().Whitening();
        AffineMap alignment = Alignment.Find(problem, Rescaling.Items(explored, whitening)).After(whitening);
        Alignment.Apply(problem, explored, alignment, State.Items);
        State.Scores.Map(alignment);
        for (int at = 0; at < State.PenaltyWeights.Length; at++)
        {
            State.PenaltyWeights[at] = SparsityPenalty.WeightOf(
                State.Items[at / problem.Factors][at % problem.Factors]);
        }
        State.Stage = FitStage.Structured;
    }

    /// <summary>Brings every row within its bound, and starts a new trace.</summary>
    private void BeginSweeps()
    {
        State.Scores.Project(radius);
        penalty?.FollowScores();
        double cost = 0;
        foreach (int item in objective.Map.Moving)
        {
            objective.Project(item, State.Items[item]);
            cost += objective.Cost(item, State.Items[item]);
        }
        State.Trace.Clear();
        if (penalty is not null)
            State.Trace.Add(LogLikelihood() - cost);
    }
}
