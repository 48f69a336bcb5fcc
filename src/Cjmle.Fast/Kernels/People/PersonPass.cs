namespace Cjmle.Fast;

/// <summary>Runs a <see cref="PersonTask"/> over the pool. People are independent, so the split cannot change a result.</summary>
internal sealed class PersonPass
{
    private const int ResponsesPerChunk = 16384;

    private readonly WorkerPool pool;
    private readonly PersonWorker[] workers;
    private readonly ChunkBody runChunk;
    private readonly int people, peoplePerChunk;
    private PersonTask task;

    public PersonPass(Layout layout, ItemShape shape, KernelSet kernels, WorkerPool pool)
    {
        this.pool = pool;
        workers = new PersonWorker[pool.Threads];
        for (int worker = 0; worker < workers.Length; worker++)
            workers[worker] = kernels.CreatePersonWorker(layout, shape);
        runChunk = RunChunk;
        people = layout.Responses.People;
        peoplePerChunk = FloatTable.RoundUp((int)Math.Clamp((double)ResponsesPerChunk * people / (layout.Responses.Responses + 1), 1, 512), 16);
    }

    public void Run(in PersonTask next)
    {
        task = next;
        pool.Run((people + peoplePerChunk - 1) / peoplePerChunk, runChunk);
    }

    private void RunChunk(int chunk, int worker) => workers[worker].Run(task, chunk * peoplePerChunk, Math.Min(people, (chunk + 1) * peoplePerChunk));
}
