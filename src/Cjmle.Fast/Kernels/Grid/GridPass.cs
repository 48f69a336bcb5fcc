using System.Diagnostics;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Integrates over one factor, or two tiers, on a grid that everyone shares, so that no response needs the link: a
/// log-posterior is a sum of table rows, and the expected counts are the transposed sum. An item's information here is
/// that of the expected counts. Stripes depend on the data's shape alone, so any thread count gives the same bits.
/// </summary>
internal sealed unsafe class GridPass
{
    private const int ItemsPerChunk = 16, ResponsesPerRow = 64, UsualStripes = 32, MostCounts = 1 << 23;

    /// <summary>Counts are float32, so a stripe should not hold many more people.</summary>
    private const int PeoplePerStripe = 2048;

    private readonly AlignedBuffer counts = new();
    private readonly ResponseMatrix responses;
    private readonly ItemShape shape;
    private readonly Machine machine;
    private readonly GridTable table;
    private readonly GridWorker[] workers;
    private readonly PosteriorSums[] stripes;

    public GridPass(ResponseMatrix responses, GridTable table, ItemShape shape, Machine machine)
    {
        Debug.Assert(shape.Factors == 1 || table.Tiers is not null);
        (this.responses, this.table, this.shape, this.machine) = (responses, table, shape, machine);
        workers = new GridWorker[machine.Pool.Threads];
        foreach (ref GridWorker worker in workers.AsSpan())
            worker = machine.Kernels.CreateGridWorker(table, shape);
        long wanted = Math.Min(
            responses.Responses / ((long)table.FirstRow[^1] * ResponsesPerRow),
            Math.Max(UsualStripes, responses.People / PeoplePerStripe));
        stripes = new PosteriorSums[(Math.Max(1, Math.Min(wanted, MostCounts / table.Size)) + 1) / 2 * 2];
        foreach (ref PosteriorSums stripe in stripes.AsSpan())
            stripe = new PosteriorSums(0, shape, PosteriorDetail.LogLikelihood, responses.Background);
    }



    /// <summary>Also sets each person's score to their posterior mean.</summary>
    public PosteriorSums Run(ItemRows items, PersonRows means, PersonPriors? priors)
    {
        var sums = new PosteriorSums(items.Rows, shape, PosteriorDetail.Information, responses.Background);
        table.Lay(priors, machine.Ranks);
        float* all = counts.Reserve<float>(stripes.Length * table.Size);
        ForItems(items.Rows, (item, worker) => worker.Tabulate(items, item));
        machine.Pool.Run(stripes.Length, (stripe, worker) =>
        {
            (int first, int end) = Striping.People(responses.People, stripe, stripes.Length);
            Array.Clear(stripes[stripe].Values);
            workers[worker].AddPeople(responses, priors, first, end, all + stripe * table.Size, means, stripes[stripe]);
        });
        ForItems(items.Rows, (item, worker) => worker.Differentiate(items, item, all, stripes.Length, sums.Item(item)));
        foreach (PosteriorSums stripe in stripes)
            MatrixMath.AddScaled(sums.Values.AsSpan(0, stripe.Values.Length), 1, stripe.Values);
        machine.Ranks.Sum(sums.Values);
        return sums;
    }

    private void ForItems(int items, Action<int, GridWorker> body) =>
        machine.Pool.ForRanges(items, ItemsPerChunk, (first, end, worker) =>
        {
            for (int item = first; item < end; item++)
                body(item, workers[worker]);
        });
}
