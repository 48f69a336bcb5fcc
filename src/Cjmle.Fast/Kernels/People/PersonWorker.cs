using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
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
    /// <summary>
    /// A tile of longer sparse rows would leave the L2 cache, and each of them fills the lanes by itself.
    /// </summary>
    private const int LongestTiledRow = 400;

    private readonly Scratch scratch = new();
    private readonly Layout layout;
    private readonly PersonTile<TLanes> tile;
    private readonly TLanes* scores, output;
    private readonly int* people;
    private readonly PersonGradientStep<TLanes> step;
    private PersonNewton<TLanes>? newton;
    private PersonSampler<TLanes>? sampler;
    private int count;

    public PersonWorker(Layout layout, ItemShape shape)
    {
        this.layout = layout;
        tile = new PersonTile<TLanes>(shape);
        scores = scratch.Take<TLanes>(shape.Factors + 4);
        output = scratch.Take<TLanes>(shape.Factors + 4);
        people = scratch.Take<int>(TLanes.Count);
        step = new PersonGradientStep<TLanes>(tile);

        // Any worker may meet the longest row, and a sweep must not allocate.
        int sparseSlots = Math.Max(Math.Min(layout.LongestRow, LongestTiledRow), layout.LongestRow / TLanes.Count + 1);
        tile.Reserve(layout.Tiles is null ? sparseSlots : layout.Responses.Items, layout.Tiles is null);
    }

    private PersonNewton<TLanes> Newton => newton ??= new PersonNewton<TLanes>(tile);

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in PersonTask task, int first, int end)
    {
        Debug.Assert(first % 16 == 0 && end <= layout.Responses.People);
        for (; first < end; first += count)
        {
            Load(first, end, task);
            Read(task.Scores, scores);
            switch (task.Action)
            {
                case PersonAction.Step:
                    step.Take(scores, task.Radius, task.Prior);
                    Write(scores, task.Scores);
                    break;
                case PersonAction.Gradient:
                    tile.Evaluate(scores, Detail.Gradient, task.Prior);
                    Write(tile.Gradient, task.Output!);
                    break;
                case PersonAction.Maximise:
                    Maximise(task);
                    break;
                case PersonAction.Draw:
                    Draw(task);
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
        Write(scores, task.Scores);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Draw(in PersonTask task)
    {
        sampler ??= new PersonSampler<TLanes>(tile, Newton);
        for (int lane = 0; lane < count; lane++)
            sampler.Seed(lane, new SeededRandom(task.Seed, ~task.Round, task.PeopleBefore + people[lane]));
        Read(task.Output!, output);
        sampler.Draw(output, scores, task.Prior!, task.Round == 0);
        Write(output, task.Output!);
        Write(scores, task.Scores);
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
        Write(output, table);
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
        Write(output, task.Output!);
    }

    [MethodImpl(NoInlining)]
    private void Residuals(in PersonTask task)
    {
        tile.Evaluate(scores, Detail.Residuals, null);
        Write(tile.Sums, task.Output!);
        for (int lane = 0; lane < count; lane++)
        {
            task.Residuals?.Invoke(
                people[lane],
                new ReadOnlySpan<float>(
                    (float*)tile.PerSlot + lane, Math.Max(0, tile.Items.Slots * TLanes.Count - lane)),
                TLanes.Count, tile.Items.IsShared);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Load(int first, int end, in PersonTask task)
    {
        (int[]? order, ItemRows items) = (layout.Order, task.Items);
        bool alone = order is not null && task.Action is PersonAction.Step or PersonAction.Gradient
            && layout.Responses.Count(order[first]) > LongestTiledRow;
        count = alone ? 1 : Math.Min(TLanes.Count - first % TLanes.Count, end - first);
        for (int lane = 0; lane < count; lane++)
            people[lane] = order is null ? first + lane : order[first + lane];
        if (layout.Tiles is { } tiles)
        {
            tile.LoadPacked(tiles, first, items);
            return;
        }

        if (alone)
        {
            tile.LoadOne(layout.Responses.Row(people[0]), items);
            return;
        }

        // The order puts the longest row first.
        tile.BeginRows(layout.Responses.Count(people[0]));
        for (int lane = 0; lane < count; lane++)
            tile.SetRow(lane, layout.Responses.Row(people[lane]));
        Prefetch(order!.AsSpan(first + count, Math.Min(TLanes.Count, order!.Length - first - count)));
        tile.EndRows(items);
    }

    /// <summary>Sorted by length, the next tile's rows are scattered, so the processor cannot foresee them.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Prefetch(ReadOnlySpan<int> next)
    {
        const int EntriesPerLine = 16, MostEntries = 128;
        for (int lane = 0; Sse.IsSupported && lane < next.Length; lane++)
        {
            ReadOnlySpan<uint> row = layout.Responses.Row(next[lane]);
            fixed (uint* entries = row)
            {
                for (int at = 0; at < Math.Min(row.Length, MostEntries); at += EntriesPerLine)
                    Sse.Prefetch1(entries + at);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Read(PersonRows table, TLanes* columns)
    {
        // A tile's people are all within one window of the order, so their distances fit 32 bits.
        TLanes room;
        uint* offsets = (uint*)&room;
        int first = people[0] - people[0] % Layout.SortWindow;
        Debug.Assert(people[count - 1] >= first && people[count - 1] < first + Layout.SortWindow);
        for (int lane = 0; lane < TLanes.Count; lane++)
            offsets[lane] = (uint)((people[lane < count ? lane : 0] - first) * table.Stride);
        StripMath<TLanes>.Transpose(table.Start + (long)first * table.Stride, offsets, table.Width, columns);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Write(TLanes* columns, PersonRows table)
    {
        for (int lane = 0; lane < count; lane++)
        {
            float* row = table.Start + (long)people[lane] * table.Stride, source = (float*)columns + lane;
            for (float* end = row + table.Factors; row < end; row++, source += TLanes.Count)
                *row = *source;
        }
    }
}
