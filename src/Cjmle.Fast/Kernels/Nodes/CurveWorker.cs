using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>Responses, shared out over stretches of each item's own axis by their people's posteriors.</summary>
internal sealed class CurveSums(int items, int categories)
{
    /// <summary>Half a standard deviation each. The outer two reach on for ever.</summary>
    public const int Bins = 14;

    public const float Reach = 3.5f;

    public double[] Values { get; } = new double[items * ((categories + 1) * Bins + 3)];

    /// <summary>
    /// Σ weight², the same where two independent draws fell into one bin, and the people; then for each bin, Σ weight ×
    /// the place on the axis and Σ weight for each category.
    /// </summary>
    public Span<double> this[int item] => Values.AsSpan(item * Width, Width);

    public int BinWidth => categories + 1;

    public int Width => BinWidth * Bins + 3;
}

/// <summary>One thread's part in filling <see cref="CurveSums"/>.</summary>
internal abstract class CurveWorker
{
    /// <summary>
    /// Adds these people to a part that is laid out as the sums are. A place is the product of an item's row of the
    /// axes with the scores and a 1.
    /// </summary>
    public abstract void Add(int first, int end, FloatTable axes, CurveSums sums, float[] part, WorkerPool pool);
}

/// <summary>Draws for a tile of people, then takes one person at a time with a response in each lane.</summary>
internal sealed unsafe class CurveWorker<TLanes> : CurveWorker
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>The vectors of responses that are taken together.</summary>
    private const int Run = 16;

    /// <summary>Adding this rounds to an integer, and leaves it in the low bits.</summary>
    private const float Rounder = 12582912f;

    private readonly Scratch scratch = new();
    private readonly Layout layout;
    private readonly NodeTask task;
    private readonly TileNodes<TLanes> nodes;
    private readonly TLanes* rows, categories, draw, places, bins, firstBins;
    private readonly uint* entries;

    public CurveWorker(Layout layout, NodeTask task)
    {
        (this.layout, this.task, nodes) = (layout, task, new TileNodes<TLanes>(layout, task));
        rows = scratch.Take<TLanes>(Run * FloatTable.RoundUp(task.Modes.Factors + 1, 4));
        draw = scratch.Take<TLanes>(task.Modes.Factors + 1);
        draw[task.Modes.Factors] = 1f;
        entries = scratch.Take<uint>(Run * TLanes.Count);
        categories = scratch.Take<TLanes>(Run);
        places = scratch.Take<TLanes>(Run);
        bins = scratch.Take<TLanes>(Run);
        firstBins = scratch.Take<TLanes>(Run);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(int first, int end, FloatTable axes, CurveSums sums, float[] part, WorkerPool pool)
    {
        for (; first < end; first += nodes.People)
        {
            pool.ThrowIfCancelled();
            nodes.Load(first, end);
            for (int lane = 0; lane < nodes.People; lane++)
            {
                int person = nodes.Person(lane), draws = nodes.Take(lane);
                for (ReadOnlySpan<uint> row = layout.Responses.Row(person); !row.IsEmpty;)
                {
                    int count = Math.Min(row.Length, Run * TLanes.Count);
                    fixed (float* target = part)
                        AddRun(row[..count], task.Weights?[person] ?? 1, draws, axes, sums, target);
                    row = row[count..];
                }
            }
        }
    }

    /// <summary>A draw goes through all the responses before the next, so no sum waits for the one before.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddRun(ReadOnlySpan<uint> run, float weight, int draws, FloatTable axes, CurveSums sums, float* part)
    {
        int slots = FloatTable.RoundUp((run.Length + TLanes.Count - 1) / TLanes.Count, Layout.SlotMultiple);

        // What an earlier run left beyond this one is gathered too, and then passed over.
        run.CopyTo(new Span<uint>(entries, run.Length));
        Strip strip = StripGather<TLanes>.Gather(axes, 0, entries, slots, rows, categories);
        int factors = task.Modes.Factors, room = nodes.Room * TLanes.Count;
        for (int node = 0; node < draws; node++)
        {
            float* own = (float*)nodes.Own + node;
            for (int factor = 0; factor < factors; factor++)
                draw[factor] = own[factor * room];
            StripMath<TLanes>.Multiply(strip, factors + 1, draw, places);
            Share(run.Length, weight * own[factors * room], node == 0 ? firstBins : bins, sums, part + 3);

            // Draws come in mirrored pairs, so the third is the first to be independent.
            if (node == Math.Min(2, draws - 1))
                Count(run.Length, weight * weight, node == 2 ? weight * weight : 0, sums.Width, part);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Share(int count, float share, TLanes* offsets, CurveSums sums, float* part)
    {
        const float Scale = CurveSums.Bins / (2 * CurveSums.Reach), Last = CurveSums.Bins - 1;
        TLanes* moments = places;
        TLanes binWidth = sums.BinWidth;
        for (nint slot = 0; slot * TLanes.Count < count; slot++)
        {
            TLanes bin = TLanes.MultiplyAdd(moments[slot], Scale, Last / 2);
            bin = TLanes.IfLess(0f, bin, TLanes.Min(bin, Last), 0f) + Rounder - Rounder;
            offsets[slot] = TLanes.MultiplyAdd(bin, binWidth, Rounder);
            moments[slot] *= share;
        }

        uint* own = entries;
        for (nint at = 0, width = sums.Width; at < count; at++)
        {
            uint entry = own[at];
            float* bin = part + Entry.Index(entry) * width + (ushort)((uint*)offsets)[at];
            bin[0] += ((float*)moments)[at];
            bin[1 + (nint)Entry.Value(entry)] += share;
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Count(int count, float square, float ifSame, nint width, float* part)
    {
        TLanes* same = places;
        for (nint slot = 0; slot * TLanes.Count < count; slot++)
            same[slot] = TLanes.IfEqual(bins[slot], firstBins[slot], ifSame, 0f);
        uint* own = entries;
        for (nint at = 0; at < count; at++)
        {
            float* item = part + Entry.Index(own[at]) * width;
            (item[0], item[1], item[2]) = (item[0] + square, item[1] + ((float*)same)[at], item[2] + 1);
        }
    }
}
