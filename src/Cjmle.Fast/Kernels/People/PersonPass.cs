using System.Diagnostics;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Runs a <see cref="PersonTask"/> over the pool. People are independent, so the split cannot change a result.
/// </summary>
internal sealed class PersonPass
{
    private const int ResponsesPerChunk = 16384;

    private readonly WorkerPool pool;
    private readonly PersonWorker[] workers;
    private readonly ChunkBody runChunk;
    private readonly ItemShape shape;
    private readonly int people, items, peoplePerChunk;
    private readonly double[] objectives;
    private PersonTask task;

    public PersonPass(Layout layout, ItemShape shape, KernelSet kernels, WorkerPool pool)
    {
        (this.pool, this.shape, items) = (pool, shape, layout.Responses.Items);
        workers = new PersonWorker[pool.Threads];
        for (int worker = 0; worker < workers.Length; worker++)
            workers[worker] = kernels.CreatePersonWorker(layout, shape);
        runChunk = RunChunk;
        people = layout.Responses.People;
        peoplePerChunk = FloatTable.RoundUp(
            (int)Math.Clamp((double)ResponsesPerChunk * people / (layout.Responses.Responses + 1), 1, 512), 16);
        objectives = new double[(people + peoplePerChunk - 1) / peoplePerChunk];
    }

    /// <summary>If the action has one, returns the weighted objective of this rank's people.</summary>
    public double Run(in PersonTask next)
    {
        Debug.Assert(next.Items.Rows == items && next.Items.Shape.Columns == shape.Columns);
        Debug.Assert(next.Scores.Rows == people && next.Scores.Factors == shape.Factors);
        Debug.Assert(next.Output is null || (next.Output.Rows == people && next.Output.Factors <= shape.Factors + 4));
        task = next;
        pool.Run(objectives.Length, runChunk);
        double total = 0;
        foreach (double objective in objectives)
            total += objective;
        return total;
    }

    private void RunChunk(int chunk, int worker) => objectives[chunk] =
        workers[worker].Run(task, chunk * peoplePerChunk, Math.Min(people, (chunk + 1) * peoplePerChunk));
}
