using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>One thread's part of a <see cref="NodePass"/>.</summary>
internal abstract class NodeWorker
{
    /// <summary>Adds the people at these positions in the layout's order.</summary>
    public abstract void Add(NodeTask task, int first, int end, PosteriorSums sums, WorkerPool pool);
}

internal sealed unsafe class NodeWorker<TLanes> : NodeWorker
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>This many nodes go into the gradients at once, which saves three loads and stores in four.</summary>
    private const int Batch = 4;

    private readonly Scratch scratch = new();
    private readonly AlignedBuffer slopeBuffer = new(), gradientBuffer = new();
    private readonly Layout layout;
    private readonly ItemShape shape;
    private readonly PersonTile<TLanes> tile;
    private readonly TileLoader<TLanes> loader;
    private readonly PersonNewton<TLanes> newton;
    private readonly PersonNodes<TLanes> nodes;
    private readonly ItemTotals<TLanes> totals;
    private readonly TLanes* modes, weighted, own, answers, weights;

    public NodeWorker(Layout layout, ItemShape shape)
    {
        (this.layout, this.shape) = (layout, shape);
        tile = new PersonTile<TLanes>(shape);
        loader = new TileLoader<TLanes>(layout, tile);
        newton = new PersonNewton<TLanes>(tile);
        nodes = new PersonNodes<TLanes>(tile, newton);
        totals = new ItemTotals<TLanes>(layout);
        modes = scratch.Take<TLanes>(shape.Factors + 4);
        weighted = scratch.Take<TLanes>(Batch * (shape.Factors + 1));
        own = scratch.Take<TLanes>(PosteriorSums.WidthOf(shape, PosteriorDetail.Information) + TLanes.Count);
        answers = scratch.Take<TLanes>(1);
        weights = scratch.Take<TLanes>(1);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(NodeTask task, int first, int end, PosteriorSums sums, WorkerPool pool)
    {
        totals.Begin(sums);
        for (; first < end; first += loader.Count)
        {
            pool.ThrowIfCancelled();
            loader.Load(first, end, task.Items);
            loader.LoadPriors(task.Prior);
            loader.Read(task.Modes, modes);
            newton.Maximise(modes, task.Prior, NodeTask.ModeTolerance);
            loader.Write(modes, task.Modes);
            *answers = *weights = 0f;
            for (int lane = 0; lane < loader.Count; lane++)
            {
                ((float*)answers)[lane] = layout.Responses.Count(loader.Person(lane));
                ((float*)weights)[lane] = task.Weights?[loader.Person(lane)] ?? 1;
                if (task.Rule.IsSampled)
                    nodes.Key(lane, task.Rule, task.PeopleBefore + loader.Person(lane));
            }

            nodes.Begin(task.Rule, task.Prior, modes);
            if (sums.Detail == PosteriorDetail.LogLikelihood)
            {
                for (int node = 0; node < task.Rule.Count; node++)
                    nodes.Weigh(node, weighted, null);
            }
            else
            {
                AddItems(Gradients(task.Rule.Count), sums, task.Weights is not null);
            }

            AddPeople(sums);
            if (task.Prior.People is { } priors)
                AddToGroups(priors, sums.Groups!);
        }

        totals.Flush();
    }

    /// <summary>Slots × parameters: Σ weight × the gradient at the node.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private TLanes* Gradients(int count)
    {
        (int slots, int factors, int width) = (tile.Items.Slots, shape.Factors, shape.Unknowns);
        int perNode = slots * (shape.IsOrdinal || shape.FreesFloor ? 1 + shape.Thresholds : 1);
        TLanes* slopes = slopeBuffer.Reserve<TLanes>((long)Batch * perNode);
        TLanes* gradients = gradientBuffer.Reserve<TLanes>((long)slots * width);
        new Span<TLanes>(gradients, slots * width).Clear();
        for (int first = 0; first < count; first += Batch)
        {
            for (int place = 0; place < Batch; place++)
            {
                TLanes* scores = weighted + place * (factors + 1);
                TLanes weight = 0f;
                if (first + place < count)
                    weight = nodes.Weigh(first + place, scores, slopes + place * perNode);
                else
                    new Span<TLanes>(slopes + place * perNode, perNode).Clear();
                for (int column = 0; column <= factors; column++)
                    scores[column] *= weight;
            }

            for (int column = 0; column < width; column++)
            {
                int step = column - shape.PredictorColumns;
                AddColumn(
                    step >= 0 ? slopes + slots + step : slopes, step >= 0 ? shape.Thresholds : 1, perNode,
                    weighted + Math.Min(column, factors), gradients + column);
            }
        }

        return gradients;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddColumn(TLanes* slope, nint step, nint perNode, TLanes* weights, TLanes* sum)
    {
        nint apart = shape.Factors + 1, width = shape.Unknowns;
        TLanes first = weights[0], second = weights[apart], third = weights[2 * apart], fourth = weights[3 * apart];
        for (TLanes* end = sum + tile.Items.Slots * width; sum < end; sum += width, slope += step)
        {
            TLanes front = TLanes.MultiplyAdd(second, slope[perNode], TLanes.MultiplyAdd(first, *slope, *sum));
            *sum = TLanes.MultiplyAdd(fourth, slope[3 * perNode], TLanes.MultiplyAdd(third, slope[2 * perNode], front));
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddItems(TLanes* gradients, PosteriorSums sums, bool isWeighted)
    {
        int width = shape.Unknowns;
        TLanes share = 1f / nodes.Total;
        TLanes* values = own;
        for (int slot = 0; slot < tile.Items.Slots; slot++, gradients += width)
        {
            for (int column = 0; column < width; column++)
                values[column] = gradients[column] * share;
            for (int row = 0, at = width; sums.Detail == PosteriorDetail.Information && row < width; row++)
            {
                for (int column = 0; column <= row; column++)
                    values[at++] = values[row] * values[column];
            }

            for (int at = 0; isWeighted && at < sums.Width; at++)
                values[at] *= *weights;
            totals.Add(slot, tile.Entries + slot * TLanes.Count, values);
        }

        totals.EndTile(tile.Items.Slots);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddPeople(PosteriorSums sums)
    {
        // The logarithm of a sampled mean runs low by half its variance.
        TLanes weight = *weights, variance = TLanes.IfLess(0f, *answers, nodes.Variance, 0f);
        sums.LogLikelihood +=
            TLanes.Sum((TLanes.IfLess(0f, *answers, nodes.LogMarginal, 0f) + variance * 0.5f) * weight);
        sums.Variance += TLanes.Sum(variance * weight * weight);
        Span<double> means = sums.Means, products = sums.MeanProducts, covariances = sums.Covariances;
        for (int row = 0, at = 0; row < means.Length; row++)
        {
            own[row] = TLanes.IfLess(0f, *answers, nodes.Mean(row), 0f);
            means[row] += TLanes.Sum(own[row] * weight);
            for (int column = 0; column <= row; column++, at++)
            {
                TLanes covariance = own[means.Length + at] = nodes.Covariance(row, column);
                products[at] += TLanes.Sum(own[row] * own[column] * weight);
                covariances[at] += TLanes.Sum(TLanes.IfLess(0f, *answers, covariance, 0f) * weight);
            }
        }
    }

    /// <summary>Takes the moments that <see cref="AddPeople"/> left.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddToGroups(PersonPriors priors, GroupSums sums)
    {
        for (int lane = 0; lane < loader.Count; lane++)
        {
            if (((float*)answers)[lane] > 0)
                sums.Add(priors, loader.Person(lane), ((float*)weights)[lane], (float*)own + lane, TLanes.Count);
        }
    }
}
