using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Sends the people of a workspace through the vector solver, and those whom it cannot settle through the careful one.
/// </summary>
internal sealed record ScoringEngine
{
    /// <summary>A longer row fills the lanes by itself, and a tile of such rows would not stay in the cache.</summary>
    private const int LongestTiledRow = 320;

    /// <summary>
    /// From this share of the items, passing over the missing ones costs less than gathering the rest.
    /// </summary>
    private const double FullFrom = 0.8;

    /// <summary>Beyond this the objective is too flat for single precision to give three decimals.</summary>
    private const double LargestTrustedError = 4;

    private readonly FactorModel model;
    private readonly ScoringMethod method;
    private readonly KernelSet kernels;
    private readonly int factors;
    private readonly ItemRows items;
    private readonly ItemProducts? products;
    private readonly NodeRule? rule;
    private readonly ScoringProblem problem;

    /// <summary>For each group, its prior and, once someone has needed it, its problem.</summary>
    private readonly NormalPrior[] groupPriors;
    private readonly ScoringProblem?[] groupProblems;

    public ScoringEngine(FactorModel model, ScoringMethod method, KernelSet kernels)
    {
        (this.model, this.method, this.kernels, factors) = (model, method, kernels, model.Factors);
        (items, problem) = (ItemRows.Of(model), new ScoringProblem(model, method, model.Population));
        products = ItemProducts.Of(items, kernels.Width);
        Prior = method == ScoringMethod.MaximumLikelihood ? null : NormalPrior.Of(model.Population);
        rule = method == ScoringMethod.Eap ? NodeRule.ForScoring(model.Factors) : null;
        groupPriors = Array.ConvertAll(model.Populations?.Groups ?? [], NormalPrior.Of);
        groupProblems = new ScoringProblem[groupPriors.Length];
    }

    /// <summary>Null unless the people's own populations count.</summary>
    public PersonPriors? People => Prior?.People;

    private NormalPrior? Prior { get; init; }

    /// <summary>An engine that gives these people their own priors.</summary>
    public ScoringEngine For(CodedPeople people) =>
        this with { Prior = NormalPrior.Of(new PersonPriors(model.Populations!, people, groupPriors)) };

    /// <summary>Takes the person's number among <see cref="People"/>.</summary>
    public ScoringProblem ProblemOf(int person) => People?.GroupOf(person) is int group
        ? groupProblems[group] ??= new ScoringProblem(model, method, People.Model.Groups[group])
        : problem;

    public ScoreStatus SolveOne(ScoringWorkspace workspace, int person, Span<double> scores, Span<double> errors)
    {
        ReadOnlySpan<uint> row = workspace.Row(person);
        if (row.IsEmpty)
        {
            scores.Fill(double.NaN);
            errors.Fill(double.NaN);
            return ScoreStatus.NoResponse;
        }
        PersonSolver solver = workspace.Solver(kernels, items.Shape);
        SetPriors(solver, workspace, [(uint)person]);
        solver.SolveOne(row, items, Prior, (float)problem.Radius);
        if (rule is not null)
            solver.Average(rule, Prior!);
        return Finish(solver, 0, workspace, person, scores, errors);
    }

    /// <summary>
    /// A person's way through depends on their own row alone, so their result does not depend on the rest of the batch.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void SolveAll(
        ScoringWorkspace workspace, Span<double> scores, Span<double> errors, Span<ScoreStatus> statuses)
    {
        // A tile costs what its longest row costs, so rows of like length go together. The keys hold length and person.
        Span<uint> tiled = stackalloc uint[ScoringWorkspace.MaxPeople];
        (int count, int sparse) = (0, 0);
        for (int person = 0; person < workspace.People; person++)
        {
            int length = workspace.Row(person).Length;
            bool isFull = length >= FullFrom * items.Rows;
            if (isFull || length is > 0 and <= LongestTiledRow)
                (tiled[count++], sparse) = (Entry.Pack(length, person), sparse + (isFull ? 0 : 1));
            else
                statuses[person] = SolveOne(workspace, person, Part(scores, person), Part(errors, person));
        }
        tiled[..count].Sort();

        PersonSolver solver = workspace.Solver(kernels, items.Shape);
        for (int first = 0, end; first < count; first = end)
        {
            end = Math.Min(first < sparse ? sparse : count, first + solver.Width);
            Span<uint> tile = tiled[first..end];
            if (first < sparse)
                solver.BeginRows(Entry.Index(tile[^1]));
            else
                solver.BeginFullRows(items, products);
            SolveTile(solver, workspace, tile);
            if (rule is not null)
                solver.Average(rule, Prior!);
            for (int lane = 0; lane < tile.Length; lane++)
            {
                int person = Entry.Value(tile[lane]);
                statuses[person] = Finish(solver, lane, workspace, person, Part(scores, person), Part(errors, person));
            }
        }
    }

    /// <summary>Fills people × draws × K. A person's draws depend on their key, and on nobody else.</summary>
    public void Draw(ScoringWorkspace workspace, long seed, long firstKey, Span<double> draws)
    {
        PersonSolver solver = workspace.Solver(kernels, items.Shape);
        Span<uint> tile = stackalloc uint[solver.Width];
        Span<long> keys = stackalloc long[solver.Width];
        for (int first = 0, each = draws.Length / workspace.People; first < workspace.People; first += solver.Width)
        {
            (int count, int longest) = (Math.Min(solver.Width, workspace.People - first), 1);
            for (int lane = 0; lane < count; lane++)
            {
                (tile[lane], keys[lane]) = ((uint)(first + lane), firstKey + first + lane);
                longest = Math.Max(longest, workspace.Row(first + lane).Length);
            }
            solver.BeginRows(longest);
            SolveTile(solver, workspace, tile[..count]);
            solver.Draw(Prior!, seed, keys[..count], draws.Slice(first * each, count * each));
        }
    }

    /// <summary>Takes a tile that has been begun. Its entries have the workspace's people for values.</summary>
    private void SolveTile(PersonSolver solver, ScoringWorkspace workspace, ReadOnlySpan<uint> tile)
    {
        for (int lane = 0; lane < tile.Length; lane++)
            solver.SetRow(lane, workspace.Row(Entry.Value(tile[lane])));
        SetPriors(solver, workspace, tile);
        solver.SolveRows(items, Prior, (float)problem.Radius);
    }

    private void SetPriors(PersonSolver solver, ScoringWorkspace workspace, ReadOnlySpan<uint> tile)
    {
        for (int lane = 0; People is { } people && lane < solver.Width; lane++)
            solver.SetPrior(lane, people, workspace.FirstPerson + Entry.Value(tile[lane < tile.Length ? lane : 0]));
    }

    private Span<double> Part(Span<double> table, int person) =>
        table.IsEmpty ? table : table.Slice(person * factors, factors);

    private ScoreStatus Finish(
        PersonSolver solver, int lane, ScoringWorkspace workspace, int person, Span<double> scores, Span<double> errors)
    {
        Span<double> spare = workspace.Numbers(factors), found = errors.IsEmpty ? spare : errors;
        bool settled = solver.Read(lane, scores, found), finite = AreWithin(scores, float.MaxValue);
        ScoreStatus status = ScoreStatus.Scored;

        // The weights of a posterior mean make up for a rough mode.
        bool isDone = rule is null
            ? settled && finite && AreWithin(found, LargestTrustedError) && IsInsideBound(scores, spare)
            : finite && AreWithin(found, float.MaxValue);
        if (!isDone)
            status = SolveCarefully(workspace, person, scores, errors, finite);
        if (method == ScoringMethod.WeightedLikelihood)
            new WeightedLikelihoodSolver(problem, workspace.Row(person), workspace).Solve(scores, errors);
        return status;
    }

    private ScoreStatus SolveCarefully(
        ScoringWorkspace workspace, int person, Span<double> scores, Span<double> errors, bool areClose)
    {
        Span<double> shift = stackalloc double[People is null ? 0 : factors];
        for (int factor = 0; factor < shift.Length; factor++)
            shift[factor] = People!.Shift(workspace.FirstPerson + person, factor);
        return new BoundedNewtonSolver(
            ProblemOf(workspace.FirstPerson + person), workspace.Row(person), workspace, shift)
            .Solve(scores, errors, areClose);
    }

    private static bool AreWithin(ReadOnlySpan<double> values, double limit)
    {
        foreach (double value in values)
        {
            if (!(Math.Abs(value) <= limit))
                return false;
        }
        return true;
    }

    private bool IsInsideBound(ReadOnlySpan<double> scores, Span<double> z)
    {
        if (Prior is not null)
            return true;
        problem.FromScores.Apply(scores, z);
        return Math.Sqrt(MatrixMath.Dot(z, z)) < problem.Radius - 1e-3;
    }
}
