using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>What a <see cref="NodePass"/> integrates.</summary>
/// <param name="Items">The items.</param>
/// <param name="Modes">Where the search for each person's mode starts. They are moved to what it finds.</param>
/// <param name="Prior">The population.</param>
/// <param name="Rule">The nodes.</param>
/// <param name="PeopleBefore">The people on lower ranks.</param>
internal sealed record NodeTask(ItemRows Items, PersonRows Modes, NormalPrior Prior, NodeRule Rule, long PeopleBefore)
{
    /// <summary>The weights correct for a centre that is this rough.</summary>
    public const float ModeTolerance = 0.1f;

    /// <summary>Each person's weight in every sum; null for 1.</summary>
    public float[]? Weights { get; init; }
}

/// <summary>
/// Integrates over every person's posterior on nodes of their own. An item's information here is the outer product of
/// the people's marginal gradients. Stripes depend on the data's shape alone, so any thread count gives the same bits.
/// </summary>
internal sealed class NodePass
{
    private const int MostPartials = 1 << 22, UsualNodes = 8;

    private readonly Layout layout;
    private readonly ItemShape shape;
    private readonly Machine machine;
    private readonly NodeWorker?[] workers;
    private PosteriorSums[] stripes = [];

    public NodePass(Layout layout, ItemShape shape, Machine machine)
    {
        (this.layout, this.shape, this.machine) = (layout, shape, machine);
        workers = new NodeWorker[machine.Pool.Threads];
    }

    /// <summary>The sums hold until the next run.</summary>
    public PosteriorSums Run(NodeTask task, PosteriorDetail detail)
    {
        ResponseMatrix responses = layout.Responses;
        long most = MostPartials / Math.Max(1, (long)responses.Items * PosteriorSums.WidthOf(shape, detail));
        long work = responses.Responses * Math.Max(1, task.Rule.Count / UsualNodes);
        int count = Striping.Count(work, responses.Items, most);
        if (stripes.Length != count || stripes[0].Detail != detail)
        {
            stripes = new PosteriorSums[count];
            foreach (ref PosteriorSums stripe in stripes.AsSpan())
                stripe = new PosteriorSums(responses.Items, shape, detail, responses.Background);
        }

        machine.Pool.Run(stripes.Length, (stripe, worker) =>
        {
            (int first, int end) = Striping.People(responses.People, stripe, stripes.Length);
            Array.Clear(stripes[stripe].Values);
            (workers[worker] ??= machine.Kernels.CreateNodeWorker(layout, shape))
                .Add(task, first, end, stripes[stripe], machine.Pool);
        });
        for (int stripe = 1; stripe < stripes.Length; stripe++)
            MatrixMath.AddScaled(stripes[0].Values, 1, stripes[stripe].Values);
        machine.Ranks.Sum(stripes[0].Values);
        return stripes[0];
    }
}
