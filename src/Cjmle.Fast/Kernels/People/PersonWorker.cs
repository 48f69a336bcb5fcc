using System.Diagnostics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>One thread's part of a <see cref="PersonPass"/>.</summary>
internal abstract class PersonWorker
{
    /// <summary>
    /// Does the task for these positions in the layout's order. <paramref name="first"/> is a multiple of 16.
    /// Returns what <see cref="PersonPass.Run"/> does, for them.
    /// </summary>
    public abstract double Run(in PersonTask task, int first, int end);
}

internal sealed unsafe class PersonWorker<TLanes> : PersonWorker
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly Scratch scratch = new();
    private readonly Layout layout;
    private readonly PersonTile<TLanes> tile;
    private readonly TLanes* scores, output;
    private readonly TileLoader<TLanes> loader;
    private readonly PersonStep<TLanes> step;
    private PersonNewton<TLanes>? newton;

    public PersonWorker(Layout layout, ItemShape shape)
    {
        this.layout = layout;
        tile = new PersonTile<TLanes>(shape);
        scores = scratch.Take<TLanes>(shape.Factors + 4);
        output = scratch.Take<TLanes>(shape.Factors + 4);
        loader = new TileLoader<TLanes>(layout, tile);
        step = new PersonStep<TLanes>(tile);
    }

    private PersonNewton<TLanes> Newton => newton ??= new PersonNewton<TLanes>(tile);

    [MethodImpl(AggressiveOptimization)]
    public override double Run(in PersonTask task, int first, int end)
    {
        Debug.Assert(first % 16 == 0 && end <= layout.Responses.People);
        double objective = 0;
        for (; first < end; first += loader.Count)
        {
            loader.Load(first, end, task.Items, task.Action is not (PersonAction.Maximise or PersonAction.Check));
            loader.LoadPriors(task.Prior);
            loader.Read(task.Scores, scores);
            switch (task.Action)
            {
                case PersonAction.Step or PersonAction.NewtonStep:
                    objective += Total(
                        step.Take(scores, task.Radius, task.Prior, task.Action == PersonAction.NewtonStep));
                    loader.Write(scores, task.Scores);
                    break;
                case PersonAction.Measure:
                    objective += Total(tile.Evaluate(scores, Detail.LogLikelihood, task.Prior));
                    break;
                case PersonAction.Gradient:
                    tile.Evaluate(scores, Detail.Gradient, task.Prior);
                    loader.Write(tile.Gradient, task.Output!);
                    break;
                case PersonAction.Maximise:
                    Maximise(task);
                    break;
                default:
                    Check(task.Checks!, task.Prior!);
                    break;
            }
        }
        return objective;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private double Total(TLanes values)
    {
        float[]? weights = layout.Responses.Background?.Weights;
        double total = 0;
        for (int lane = 0; lane < loader.Count; lane++)
            total += (double)((float*)&values)[lane] * (weights?[loader.Person(lane)] ?? 1);
        return total;
    }

    [MethodImpl(NoInlining)]
    private void Maximise(in PersonTask task)
    {
        Newton.Maximise(scores, task.Prior, task.Tolerance ?? PersonSolver<TLanes>.Tolerance);
        loader.Write(scores, task.Scores);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Check(PersonChecks checks, NormalPrior prior)
    {
        tile.Evaluate(scores, Detail.Misfit, null);
        for (int lane = 0; checks.Residuals is not null && lane < loader.Count; lane++)
        {
            int length = Math.Max(0, tile.Items.Slots * TLanes.Count - lane);
            checks.Residuals(
                loader.Person(lane), new((float*)tile.PerSlot + lane, length), TLanes.Count, tile.Items.IsShared);
        }
        WriteFit(checks.Fit);

        // Misfit takes the expected information, which for a logit is also the one that is reported.
        if (!tile.IsLogit)
            tile.Evaluate(scores, Detail.Information, null);
        if (checks.WithoutPrior is not null)
            loader.Write(Variances(), checks.WithoutPrior);
        tile.AddPrior(scores, Detail.Information, prior);
        loader.Write(Variances(), checks.Variances);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private TLanes* Variances()
    {
        TLanes regular = Newton.Factor.Decompose(tile.Information);
        Newton.Factor.InverseDiagonal(output);
        for (int factor = 0; factor < tile.Factors; factor++)
            output[factor] = TLanes.IfLess(0f, regular, output[factor], float.NaN);
        return output;
    }

    /// <summary>
    /// Takes from the centred log-likelihood its regression on the gradient: the part that estimating the scores
    /// absorbs.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void WriteFit(PersonRows table)
    {
        int factors = tile.Factors;
        TLanes centred = tile.Sums[0];
        TLanes* covariances = tile.Information + PassSums.Triangle(factors);

        // A slight ridge passes over the directions that a person's items do not measure.
        const float Ridge = 1.0003f;
        for (int factor = 0; factor < factors; factor++)
            tile.Information[PassSums.Triangle(factor + 1) - 1] *= Ridge;
        Newton.Factor.Decompose(tile.Information);
        for (int factor = 0; factor < factors; factor++)
            tile.Information[PassSums.Triangle(factor + 1) - 1] /= Ridge;
        Newton.Factor.SolveLower(covariances, covariances);
        Newton.Factor.SolveLower(tile.Gradient, tile.Gradient);
        TLanes variance = covariances[factors];
        for (int factor = 0; factor < factors; factor++)
        {
            centred -= covariances[factor] * tile.Gradient[factor];
            variance -= covariances[factor] * covariances[factor];
        }
        for (int sum = 0; sum < PassSums.Residuals; sum++)
            output[sum] = covariances[factors + 1 + sum];
        output[PersonChecks.Misfit] =
            TLanes.IfLess(covariances[factors] * 2e-3f, variance, -centred / TLanes.Sqrt(variance), float.NaN);
        loader.Write(output, table);
    }
}
