using System.Collections.Concurrent;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Benchmarks;

/// <summary>The kernel and the data of one pass over all responses.</summary>
public sealed record PassCase(
    string Kernel, int Factors, double Observed, Link Link = Link.Logit, ItemModel Model = ItemModel.Binary)
{
    internal const string Scalar = "scalar";

    private static readonly ConcurrentDictionary<SimulationOptions, SimulatedData> Simulated = [];

    internal SimulatedData Data =>
        Simulated.GetOrAdd(new SimulationOptions
        {
            People = 4096,
            Items = 500,
            Factors = Factors,
            Observed = Observed,
            Link = Link,
            ItemModel = Model,
        }, options => Simulator.Simulate(options));

    private string Setting =>
        $"K={Factors} {(Observed < 1 ? "sparse" : "dense")} "
        + $"{(Model == ItemModel.Binary ? Names.Of(Link) : Names.Of(Model))}";

    public override string ToString() => $"{Kernel} {Setting}";

    /// <summary>Each K, dense and at 20% observed.</summary>
    internal static IEnumerable<PassCase> Grid(IEnumerable<string> kernels, params Link[] links) =>
        from kernel in kernels
        from factors in (int[])[3, 10, 30]
        from observed in (double[])[1, 0.2]
        from link in links
        select new PassCase(kernel, factors, observed, link);

    internal PassDescription Describe() => new(Kernel, Setting, Factors, Data.Responses.Responses);
}
