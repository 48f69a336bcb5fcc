using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>Places and weighs the nodes of a tile of people, and hands them over a person at a time.</summary>
internal sealed unsafe class TileNodes<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const float LeastWeight = 1e-7f;

    private readonly Scratch scratch = new();
    private readonly NodeTask task;
    private readonly TileLoader<TLanes> loader;
    private readonly PersonNewton<TLanes> newton;
    private readonly PersonNodes<TLanes> nodes;
    private readonly int factors;

    /// <summary>Nodes × (K + 1), with the weight last.</summary>
    private readonly TLanes* all;
    private readonly TLanes* modes;

    public TileNodes(Layout layout, NodeTask task)
    {
        var tile = new PersonTile<TLanes>(task.Items.Shape);
        (this.task, factors, Room) = (task, tile.Factors, (task.Rule.Count + TLanes.Count - 1) / TLanes.Count);
        (loader, newton) = (new TileLoader<TLanes>(layout, tile), new PersonNewton<TLanes>(tile));
        nodes = new PersonNodes<TLanes>(tile, newton);
        modes = scratch.Take<TLanes>(factors + 4);
        all = scratch.Take<TLanes>(task.Rule.Count * (factors + 1));
        Own = scratch.Take<TLanes>(Room * (factors + 1));
    }

    /// <summary>The vectors that hold all of a rule's nodes.</summary>
    public int Room { get; }

    /// <summary>(K + 1) × <see cref="Room"/>: one person's nodes, and last their weights, which sum to 1.</summary>
    public TLanes* Own { get; }

    public int People => loader.Count;

    public int Person(int lane) => loader.Person(lane);

    [MethodImpl(AggressiveOptimization)]
    public void Load(int first, int end)
    {
        loader.Load(first, end, task.Items);
        loader.LoadPriors(task.Prior);
        loader.Read(task.Modes, modes);
        newton.Maximise(modes, task.Prior, NodeTask.ModeTolerance);
        for (int lane = 0; lane < loader.Count; lane++)
            nodes.Key(lane, task.Rule, task.PeopleBefore + loader.Person(lane));
        nodes.Begin(task.Rule, task.Prior, modes);
        for (int node = 0; node < task.Rule.Count; node++)
        {
            TLanes share = nodes.Weigh(node, all + node * (factors + 1), null);
            all[node * (factors + 1) + factors] = share;
        }
    }

    /// <summary>Fills <see cref="Own"/> with the nodes that weigh anything, and returns their number.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int Take(int lane)
    {
        TLanes totals = nodes.Total;
        float total = ((float*)&totals)[lane];
        int kept = 0;
        new Span<TLanes>(Own, Room * (factors + 1)).Clear();
        for (int node = 0; node < task.Rule.Count; node++)
        {
            float* own = (float*)(all + node * (factors + 1)) + lane;
            if (own[factors * TLanes.Count] < LeastWeight * total)
                continue;
            for (int column = 0; column < factors; column++)
                ((float*)(Own + column * Room))[kept] = own[column * TLanes.Count];
            ((float*)(Own + factors * Room))[kept++] = own[factors * TLanes.Count] / total;
        }

        return kept;
    }
}
