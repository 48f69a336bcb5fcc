using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Sends the people of a workspace through the vector solver, and those whom it cannot settle through the careful one.
/// </summary>
internal sealed class ScoringEngine(FactorModel model, ScoringMethod method, KernelSet kernels)
{
    /// <summary>A longer row fills the lanes by itself, and a tile of such rows would not stay in the cache.</summary>
    private const int LongestTiledRow = 320;

    /// <summary>Beyond this the objective is too flat for single precision to give three decimals.</summary>
    private const double LargestTrustedError = 4;

    private readonly int factors = model.Factors;
    private readonly ItemRows items = ItemRows.Of(model);
    private readonly NormalPrior? prior =
        method == ScoringMethod.MaximumLikelihood ? null : NormalPrior.Of(model.Population);

    private readonly NodeRule? rule = method == ScoringMethod.Eap ? NodeRule.ForScoring(model.Factors) : null;

    public ScoringProblem Problem { get; } = new(model, method);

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
        solver.SolveOne(row, items, prior, (float)Problem.Radius);
        if (rule is not null)
            solver.Average(rule, prior!);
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
        int count = 0;
        for (int person = 0; person < workspace.People; person++)
        {
            int length = workspace.Row(person).Length;
            if (length is > 0 and <= LongestTiledRow)
                tiled[count++] = Entry.Pack(length, person);
            else
                statuses[person] = SolveOne(workspace, person, Part(scores, person), Part(errors, person));
        }
        tiled[..count].Sort();

        PersonSolver solver = workspace.Solver(kernels, items.Shape);
        for (int first = 0; first < count; first += solver.Width)
        {
            Span<uint> tile = tiled[first..Math.Min(count, first + solver.Width)];
            solver.BeginRows(Entry.Index(tile[^1]));
            for (int lane = 0; lane < tile.Length; lane++)
                solver.SetRow(lane, workspace.Row(Entry.Value(tile[lane])));
            solver.SolveRows(items, prior, (float)Problem.Radius);
            if (rule is not null)
                solver.Average(rule, prior!);
            for (int lane = 0; lane < tile.Length; lane++)
            {
                int person = Entry.Value(tile[lane]);
                statuses[person] = Finish(solver, lane, workspace, person, Part(scores, person), Part(errors, person));
            }
        }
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
            status = new BoundedNewtonSolver(Problem, workspace.Row(person), workspace).Solve(scores, errors, finite);
        if (method == ScoringMethod.WeightedLikelihood)
            new WeightedLikelihoodSolver(Problem, workspace.Row(person), workspace).Solve(scores, errors);
        return status;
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
        if (prior is not null)
            return true;
        Problem.FromScores.Apply(scores, z);
        return Math.Sqrt(MatrixMath.Dot(z, z)) < Problem.Radius - 1e-3;
    }
}
