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

    private int Width => BinWidth * Bins + 3;
}

/// <summary>One thread's part in filling <see cref="CurveSums"/>.</summary>
internal abstract class CurveWorker
{
    /// <summary>The axes are items × (K + 1): a place is their product with the scores and a 1.</summary>
    public abstract void Add(int first, int end, float[] axes, CurveSums sums, WorkerPool pool);
}

/// <summary>Draws for a tile of people, then takes one person at a time with a draw in each lane.</summary>
internal sealed unsafe class CurveWorker<TLanes> : CurveWorker
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly Scratch scratch = new();
    private readonly Layout layout;
    private readonly NodeTask task;
    private readonly TileNodes<TLanes> nodes;
    private readonly TLanes* places;

    public CurveWorker(Layout layout, NodeTask task)
    {
        (this.layout, this.task, nodes) = (layout, task, new TileNodes<TLanes>(layout, task));
        places = scratch.Take<TLanes>(nodes.Room);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(int first, int end, float[] axes, CurveSums sums, WorkerPool pool)
    {
        for (; first < end; first += nodes.People)
        {
            pool.ThrowIfCancelled();
            nodes.Load(first, end);
            for (int lane = 0; lane < nodes.People; lane++)
            {
                int person = nodes.Person(lane), draws = nodes.Take(lane);
                fixed (float* axis = axes)
                    AddPerson(layout.Responses.Row(person), task.Weights?[person] ?? 1, draws, axis, sums);
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddPerson(ReadOnlySpan<uint> row, float weight, int draws, float* axes, CurveSums sums)
    {
        const float Scale = CurveSums.Bins / (2 * CurveSums.Reach);
        (int factors, int room, int width) = (task.Modes.Factors, nodes.Room, sums.BinWidth);
        TLanes* own = nodes.Own;
        float* shares = (float*)(own + factors * room), at = (float*)places;
        foreach (uint entry in row)
        {
            float* axis = axes + Entry.Index(entry) * (factors + 1);
            for (int vector = 0; vector * TLanes.Count < draws; vector++)
            {
                TLanes place = axis[factors];
                for (int factor = 0; factor < factors; factor++)
                    place = TLanes.MultiplyAdd(axis[factor], own[factor * room + vector], place);
                places[vector] = place;
            }

            fixed (double* target = sums[Entry.Index(entry)])
            {
                int firstBin = 0, category = 1 + Entry.Value(entry);
                for (int draw = 0; draw < draws; draw++)
                {
                    int bin = Math.Clamp(
                        float.ConvertToIntegerNative<int>((at[draw] + CurveSums.Reach) * Scale), 0, CurveSums.Bins - 1);
                    float share = weight * shares[draw];
                    target[3 + bin * width] += share * at[draw];
                    target[3 + bin * width + category] += share;

                    // Draws come in mirrored pairs, so the third is the first to be independent.
                    if (draw == 0)
                        firstBin = bin;
                    else if (draw == 2)
                        target[1] += weight * weight * Unsafe.BitCast<bool, byte>(bin == firstBin);
                }

                target[0] += weight * weight;
                target[2]++;
            }
        }
    }
}
