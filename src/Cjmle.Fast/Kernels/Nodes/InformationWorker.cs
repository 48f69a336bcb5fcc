using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>One thread's part of an <see cref="InformationPass"/>.</summary>
internal abstract class InformationWorker
{
    public abstract void Add(int first, int end, float[]? productWeights, InformationSums sums, WorkerPool pool);
}

/// <summary>Places the nodes of a tile of people, then takes one person at a time with a node in each lane.</summary>
internal sealed unsafe class InformationWorker<TLanes> : InformationWorker
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>The move of an intercept over which the change in its slopes measures their derivatives.</summary>
    private const float Nudge = 0.03f;



    private readonly Scratch scratch = new();
    private readonly Layout layout;
    private readonly NodeTask task;
    private readonly InformationIndex index;
    private readonly TileNodes<TLanes> nodes;
    private readonly ItemLanes<TLanes> lanes;
    private readonly int factors, room;

    private readonly TLanes* ownNodes;
    private readonly TLanes* gradients, byNode, rowProducts, bends, block, pulls;
    private readonly float* nudged, means;
    private readonly int[][] ofGroups;
    private readonly double[] terms;
    private double weight;
    private readonly int* places;
    private int vectors, count;

    public InformationWorker(Layout layout, NodeTask task, InformationIndex index)
    {
        ItemShape shape = task.Items.Shape;
        (this.layout, this.task, this.index, factors) = (layout, task, index, shape.Factors);
        (nodes, lanes) = (new TileNodes<TLanes>(layout, task), new ItemLanes<TLanes>(shape));
        room = nodes.Room;
        ownNodes = nodes.Own;
        gradients = scratch.Take<TLanes>((long)index.Count * room);
        byNode = scratch.Take<TLanes>((long)(index.Count + TLanes.Count) * room);
        rowProducts = scratch.Take<TLanes>(index.Count / TLanes.Count + 1);
        bends = scratch.Take<TLanes>((shape.Thresholds + 2) * (shape.Thresholds + 2));
        block = scratch.Take<TLanes>(PassSums.Triangle(shape.Unknowns));
        pulls = scratch.Take<TLanes>(factors);
        nudged = scratch.Take<float>(task.Items.Stride);
        places = scratch.Take<int>(index.Count);
        means = scratch.Take<float>(index.Count);
        ofGroups = [.. Enumerable.Range(0, task.Prior.People?.Groups.Length ?? 1).Select(index.OfGroup)];
        terms = new double[index.Centre.Length];
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(int first, int end, float[]? productWeights, InformationSums sums, WorkerPool pool)
    {
        for (; first < end; first += nodes.People)
        {
            pool.ThrowIfCancelled();
            nodes.Load(first, end);
            for (int lane = 0; lane < nodes.People; lane++)
            {
                int person = nodes.Person(lane);
                ReadOnlySpan<uint> row = layout.Responses.Row(person);
                if (row.IsEmpty)
                    continue;
                vectors = (nodes.Take(lane) + TLanes.Count - 1) / TLanes.Count;
                (count, weight) = (0, task.Weights?[person] ?? 1);
                foreach (uint entry in row)
                    AddResponse(Entry.Index(entry), Entry.Value(entry), sums.Information);
                AddPopulation(person, sums.Information);
                SubtractCovariance(sums.Loss);
                AddGradient(productWeights?[person] ?? 0, sums);
            }
        }
    }

    /// <summary>Lists the gradients at the nodes, and adds the mean information given the scores.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddResponse(int item, int category, Span<double> triangle)
    {
        int[] free = index.Free[item];
        if (free.Length == 0)
            return;
        float* parameters = task.Items.Start + (long)item * task.Items.Stride;
        int steps = free[^1] + 1 - factors;
        new Span<TLanes>(block, PassSums.Triangle(free.Length)).Clear();
        for (int vector = 0; vector < vectors; vector++)
        {
            TLanes* scores = ownNodes + vector;
            MeasureBends(parameters, steps, category, scores);
            lanes.Evaluate(parameters, category, scores, room);
            TLanes* sum = block;
            for (int row = 0; row < free.Length; row++)
            {
                // A loading acts through the predictor, which comes last among the bends.
                bool isLoading = free[row] < factors;
                TLanes own = isLoading ? scores[free[row] * room] : 1f, weighted = own * scores[factors * room];
                gradients[(count + row) * room + vector] =
                    isLoading ? lanes.Slope * own : lanes.InterceptSlopes[free[row] - factors];
                TLanes* bend = bends + (isLoading ? steps : free[row] - factors) * (steps + 1);
                for (int column = 0; column <= row; column++)
                {
                    int other = free[column];
                    *sum++ += weighted * (other < factors ? bend[steps] * scores[other * room] : bend[other - factors]);
                }
            }
        }

        for (int row = 0, first = index.First[item], at = 0; row < free.Length; row++)
        {
            places[count++] = first + row;
            for (int column = 0; column <= row; column++)
                triangle[PassSums.Triangle(first + row) + first + column] += weight * TLanes.Sum(block[at++]);
        }
    }

    /// <summary>
    /// Minus the second derivatives in the intercepts, by central differences, which serve every family and link. The
    /// predictor moves all intercepts together, so its row and column are their sums.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void MeasureBends(float* parameters, int steps, int category, TLanes* scores)
    {
        for (int column = 0; column < task.Items.Stride; column++)
            nudged[column] = parameters[column];
        float* intercepts = nudged + factors;
        TLanes all = 0f;
        int shifted = task.Items.Shape.FreesFloor ? 1 : steps;
        for (int step = 0; step < steps; step++)
        {
            float at = intercepts[step], unit = step < shifted ? 1 : (float)Floor.Slope(at, intercepts[step + 1]);
            float nudge = Nudge * unit;
            if (task.Items.Shape.Family.HasFallingIntercepts)
            {
                nudge = step > 0 ? Math.Min(nudge, Nudge * (intercepts[step - 1] - at)) : nudge;
                nudge = step + 1 < steps ? Math.Min(nudge, Nudge * (at - intercepts[step + 1])) : nudge;
            }

            TLanes* bend = bends + step * (steps + 1);
            float low = intercepts[step] = at - nudge;
            lanes.Evaluate(nudged, category, scores, room);
            for (int other = 0; other < steps; other++)
                bend[other] = lanes.InterceptSlopes[other];
            float scale = unit / ((intercepts[step] = at + nudge) - low);
            lanes.Evaluate(nudged, category, scores, room);
            intercepts[step] = at;
            bend[steps] = 0f;
            for (int other = 0; other < steps; other++)
                bend[other] = (bend[other] - lanes.InterceptSlopes[other]) * scale;
            for (int other = 0; other < shifted; other++)
                bend[steps] += bend[other];
            all += step < shifted ? bend[steps] : 0f;
        }

        bends[steps * (steps + 1) + steps] = all;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddPopulation(int person, Span<double> triangle)
    {
        PersonPriors? priors = task.Prior.People;
        int group = priors?.GroupOf(person) ?? 0;
        (int[] own, float[] precision) = (ofGroups[group], (priors?.Groups[group] ?? task.Prior).Precision);
        for (int term = 0; term < terms.Length; term++)
            terms[term] = -index.Centre[term];
        foreach (TermValue term in priors is null ? [] : priors.TermsOf(person))
            terms[term.Term] += term.Value;

        for (int vector = 0; own.Length > 0 && vector < vectors; vector++)
        {
            new Span<TLanes>(pulls, factors).Clear();
            for (int column = 0; column < factors; column++)
            {
                TLanes gap = ownNodes[column * room + vector]
                    - (float)(priors?.Mean(person, column) ?? task.Prior.Mean[column]);
                for (int row = 0; row < factors; row++)
                    pulls[row] += precision[row * factors + column] * gap;
            }
            for (int at = 0; at < own.Length; at++)
            {
                PopulationParameter one = index.Population[own[at]];
                gradients[(count + at) * room + vector] = (float)Multiple(one) * (one.Column < 0
                    ? pulls[one.Row]
                    : pulls[one.Row] * pulls[one.Column] - precision[one.Row * factors + one.Column]);
            }
        }
        for (int at = 0; at < own.Length; at++)
        {
            int place = places[count++] = index.First[^1] + own[at];
            foreach (int other in own.AsSpan(0, at + 1))
            {
                triangle[PassSums.Triangle(place) + index.First[^1] + other] +=
                    weight * Expected(index.Population[own[at]], index.Population[other], precision);
            }
        }
    }

    private double Multiple(PopulationParameter one) =>
        one.Term >= 0 ? terms[one.Term] : one.Row == one.Column ? 0.5 : 1;

    [MethodImpl(AggressiveOptimization)]
    private double Expected(PopulationParameter one, PopulationParameter other, float[] precision)
    {
        (int k, int l, int m, int n) = (one.Row * factors, one.Column * factors, other.Row, other.Column);
        return l < 0 != n < 0 ? 0 : Multiple(one) * Multiple(other)
            * (l < 0 ? precision[k + m] : precision[k + m] * precision[l + n] + precision[k + n] * precision[l + m]);
    }

    /// <summary>Takes the posterior means that <see cref="SubtractCovariance"/> left.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddGradient(double productWeight, InformationSums sums)
    {
        Span<double> gradient = sums.Gradient, products = sums.Products;
        for (int row = 0; row < count; row++)
        {
            gradient[places[row]] += weight * means[row];
            for (int column = 0; productWeight > 0 && column <= row; column++)
                products[PassSums.Triangle(places[row]) + places[column]] += productWeight * means[row] * means[column];
        }
    }

    /// <summary>The products run with a parameter in each lane, which spares a sum across lanes for each.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void SubtractCovariance(Span<double> triangle)
    {
        (nint apart, nint length, nint width) = (room, vectors, (count + TLanes.Count - 1) / TLanes.Count);
        TLanes* weights = ownNodes + factors * apart;
        for (int row = 0; row < count; row++)
        {
            TLanes* own = gradients + row * apart;
            TLanes mean = 0f;
            for (nint vector = 0; vector < length; vector++)
                mean += weights[vector] * own[vector];
            mean = means[row] = TLanes.Sum(mean);
            for (nint vector = 0; vector < length; vector++)
                own[vector] = (own[vector] - mean) * TLanes.Sqrt(weights[vector]);
            for (nint node = 0; node < length * TLanes.Count; node++)
                ((float*)(byNode + node * width))[row] = ((float*)own)[node];
        }

        for (int row = 0; row < count; row++)
        {
            float* own = (float*)(gradients + row * apart), end = own + length * TLanes.Count;
            for (nint vector = 0; vector <= row / TLanes.Count; vector++)
            {
                TLanes first = 0f, second = 0f, third = 0f, fourth = 0f;
                TLanes* other = byNode + vector;
                for (float* value = own; value < end; value += 4, other += 4 * width)
                {
                    first = TLanes.MultiplyAdd(value[0], *other, first);
                    second = TLanes.MultiplyAdd(value[1], other[width], second);
                    third = TLanes.MultiplyAdd(value[2], other[2 * width], third);
                    fourth = TLanes.MultiplyAdd(value[3], other[3 * width], fourth);
                }
                rowProducts[vector] = first + second + (third + fourth);
            }
            SubtractRow(triangle[PassSums.Triangle(places[row])..], row + 1);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void SubtractRow(Span<double> target, int columns)
    {
        (double share, int at) = (weight, 0);
        float* products = (float*)rowProducts;
        int* own = places;
        // Complete rows, the usual case, need no scattering.
        for (; at + Vector<float>.Count <= columns && own[at + Vector<float>.Count - 1] == at + Vector<float>.Count - 1;
            at += Vector<float>.Count)
        {
            Vector.Widen(Vector.Load(products + at), out Vector<double> low, out Vector<double> high);
            Span<double> upper = target[(at + Vector<double>.Count)..];
            (new Vector<double>(target[at..]) - low * share).CopyTo(target[at..]);
            (new Vector<double>(upper) - high * share).CopyTo(upper);
        }
        for (; at < columns; at++)
            target[own[at]] -= share * products[at];
    }
}
