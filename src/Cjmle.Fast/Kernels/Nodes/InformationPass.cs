using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Where each parameter stands in the information matrix: the items' free ones, then if it is free the population's
/// mean, then the free entries of its covariance.
/// </summary>
/// <param name="Free">For each item, which of its parameters are free.</param>
/// <param name="HasFreeMean">Whether the population's mean is estimated.</param>
/// <param name="Covariances">The estimated entries of its covariance.</param>
internal sealed record InformationIndex(int[][] Free, bool HasFreeMean, (int Row, int Column)[] Covariances)
{
    /// <summary>For each item, and then for the population.</summary>
    public int[] First { get; } = Starts(Free);

    public int Count(int factors) => First[^1] + (HasFreeMean ? factors : 0) + Covariances.Length;

    private static int[] Starts(int[][] free)
    {
        int[] first = new int[free.Length + 1];
        for (int item = 0; item < free.Length; item++)
            first[item + 1] = first[item] + free[item].Length;
        return first;
    }
}

/// <summary>
/// The observed information of the marginal likelihood, by Louis' identity: the posterior mean of the information given
/// the scores, less the posterior covariance of the gradient. The first term is left out for the population.
/// </summary>
internal static class InformationPass
{
    private const int Stripes = 8;

    /// <summary>A packed triangle.</summary>
    public static double[] Run(Layout layout, Machine machine, NodeTask task, InformationIndex index)
    {
        var workers = new InformationWorker?[machine.Pool.Threads];
        double[][] sums = new double[Stripes][];
        machine.Pool.Run(Stripes, (stripe, worker) =>
        {
            (int first, int end) = NodePass.Stripe(layout.Responses.People, stripe, Stripes);
            sums[stripe] = new double[PassSums.Triangle(index.Count(task.Modes.Factors))];
            (workers[worker] ??= machine.Kernels.CreateInformationWorker(layout, task, index))
                .Add(first, end, sums[stripe], machine.Pool);
        });
        for (int stripe = 1; stripe < Stripes; stripe++)
            MatrixMath.AddScaled(sums[0], 1, sums[stripe]);
        machine.Ranks.Sum(sums[0]);
        return sums[0];
    }
}
