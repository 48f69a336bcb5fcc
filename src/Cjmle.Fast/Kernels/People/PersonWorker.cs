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
    /// </summary>
    public abstract void Run(in PersonTask task, int first, int end);
}

internal sealed unsafe class PersonWorker<TLanes> : PersonWorker
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly Scratch scratch = new();
    private readonly Layout layout;
    private readonly PersonTile<TLanes> tile;
    private readonly TLanes* scores, output;
    private readonly TileLoader<TLanes> loader;
    private readonly PersonGradientStep<TLanes> step;
    private PersonNewton<TLanes>? newton;

    public PersonWorker(Layout layout, ItemShape shape)
    {
        this.layout = layout;
        tile = new PersonTile<TLanes>(shape);
        scores = scratch.Take<TLanes>(shape.Factors + 4);
        output = scratch.Take<TLanes>(shape.Factors + 4);
        loader = new TileLoader<TLanes>(layout, tile);
        step = new PersonGradientStep<TLanes>(tile);
    }

    private PersonNewton<TLanes> Newton => newton ??= new PersonNewton<TLanes>(tile);

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in PersonTask task, int first, int end)
    {
        Debug.Assert(first % 16 == 0 && end <= layout.Responses.People);
        for (; first < end; first += loader.Count)
        {
            loader.Load(first, end, task.Items, task.Action is PersonAction.Step or PersonAction.Gradient);
            loader.LoadPriors(task.Prior);
            loader.Read(task.Scores, scores);
            switch (task.Action)
            {
                case PersonAction.Step:
                    step.Take(scores, task.Radius, task.Prior);
                    loader.Write(scores, task.Scores);
                    break;
                case PersonAction.Gradient:
                    tile.Evaluate(scores, Detail.Gradient, task.Prior);
                    loader.Write(tile.Gradient, task.Output!);
                    break;
                case PersonAction.Maximise:
                    Maximise(task);
                    break;
                case PersonAction.Variances:
                    Variances(task);
                    break;
                case PersonAction.Misfit:
                    Misfit(task);
                    break;
                default:
                    Residuals(task);
                    break;
            }
        }
    }

    [MethodImpl(NoInlining)]
    private void Maximise(in PersonTask task)
    {
        Newton.Maximise(scores, task.Prior, task.Tolerance ?? PersonSolver<TLanes>.Tolerance);
        loader.Write(scores, task.Scores);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Variances(in PersonTask task)
    {
        tile.Evaluate(scores, Detail.Information, null);
        if (task.SecondOutput is not null)
            WriteVariances(task.SecondOutput);
        tile.AddPrior(scores, Detail.Information, task.Prior!);
        WriteVariances(task.Output!);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void WriteVariances(PersonRows table)
    {
        TLanes regular = Newton.Factor.Decompose(tile.Information);
        Newton.Factor.InverseDiagonal(output);
        for (int factor = 0; factor < tile.Factors; factor++)
            output[factor] = TLanes.IfLess(0f, regular, output[factor], float.NaN);
        loader.Write(output, table);
    }

    /// <summary>
    /// Takes from the centred log-likelihood its regression on the gradient: the part that estimating the scores
    /// absorbs.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Misfit(in PersonTask task)
    {
        int factors = tile.Factors;
        TLanes centred = tile.Evaluate(scores, Detail.Misfit, null);
        TLanes* covariances = tile.Information + PassSums.Triangle(factors);

        // A slight ridge passes over the directions that a person's items do not measure.
        for (int factor = 0; factor < factors; factor++)
            tile.Information[PassSums.Triangle(factor + 1) - 1] *= 1.0003f;
        Newton.Factor.Decompose(tile.Information);
        Newton.Factor.SolveLower(covariances, covariances);
        Newton.Factor.SolveLower(tile.Gradient, tile.Gradient);
        TLanes variance = covariances[factors];
        for (int factor = 0; factor < factors; factor++)
        {
            centred -= covariances[factor] * tile.Gradient[factor];
            variance -= covariances[factor] * covariances[factor];
        }
        *output = TLanes.IfLess(covariances[factors] * 2e-3f, variance, -centred / TLanes.Sqrt(variance), float.NaN);
        loader.Write(output, task.Output!);
    }

    [MethodImpl(NoInlining)]
    private void Residuals(in PersonTask task)
    {
        tile.Evaluate(scores, Detail.Residuals, null);
        loader.Write(tile.Sums, task.Output!);
        for (int lane = 0; lane < loader.Count; lane++)
        {
            task.Residuals?.Invoke(
                loader.Person(lane),
                new ReadOnlySpan<float>(
                    (float*)tile.PerSlot + lane, Math.Max(0, tile.Items.Slots * TLanes.Count - lane)),
                TLanes.Count, tile.Items.IsShared);
        }
    }
}
