using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>Sums over people, in the order of an <see cref="InformationIndex"/>.</summary>
internal sealed class InformationSums(int size, bool hasProducts, bool isInParts)
{
    private readonly int triangle = PassSums.Triangle(size);

    public double[] Values { get; } =
        new double[size + (1 + (hasProducts ? 1 : 0) + (isInParts ? 1 : 0)) * PassSums.Triangle(size)];

    public Span<double> Gradient => Values.AsSpan(0, size);

    /// <summary>A packed triangle. In parts, it is the information if the scores were known.</summary>
    public Span<double> Information => Values.AsSpan(size, triangle);

    /// <summary>The outer products of the people's gradients, as a packed triangle; empty unless asked for.</summary>
    public Span<double> Products => Values.AsSpan(size + triangle, hasProducts ? triangle : 0);

    /// <summary>Where the loss from not knowing the scores is subtracted: in parts, a triangle of its own.</summary>
    public Span<double> Loss => isInParts ? Values.AsSpan(^triangle..) : Information;
}

/// <summary>
/// The observed information of the marginal likelihood, by Louis' identity: the posterior mean of the information given
/// the scores, less the posterior covariance of the gradient. For a population the first term is the expected one.
/// </summary>
internal static class InformationPass
{
    private const int Stripes = 8;

    /// <summary>With weights for them, it also sums the products that a sandwich needs.</summary>
    public static InformationSums Run(
        Layout layout, Machine machine, NodeTask task, InformationIndex index, float[]? productWeights = null,
        bool isInParts = false)
    {
        var workers = new InformationWorker?[machine.Pool.Threads];
        var sums = new InformationSums[Stripes];
        machine.Pool.Run(Stripes, (stripe, worker) =>
        {
            (int first, int end) = Striping.People(layout.Responses.People, stripe, Stripes);
            sums[stripe] = new InformationSums(index.Count, productWeights is not null, isInParts);
            (workers[worker] ??= machine.Kernels.CreateInformationWorker(layout, task, index))
                .Add(first, end, productWeights, sums[stripe], machine.Pool);
        });
        for (int stripe = 1; stripe < Stripes; stripe++)
            MatrixMath.AddScaled(sums[0].Values, 1, sums[stripe].Values);
        machine.Ranks.Sum(sums[0].Values);
        return sums[0];
    }
}
