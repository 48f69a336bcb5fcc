using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Tests;

/// <summary>The response models and the kernels, by name, for theories.</summary>
internal static class Variants
{
    public static string[] Models { get; } =
    [
        "logit", "probit", "cloglog", "logit asymptotes", "probit asymptotes", "cloglog asymptotes", "logit graded",
        "probit graded", "cloglog graded", "logit partial-credit",
    ];

    public static string[] Kernels { get; } = ["avx512", "avx2", "portable"];

    /// <summary>Skips the test where the processor lacks the kernel.</summary>
    public static KernelSet Kernel(string name)
    {
        Assert.SkipUnless(KernelSet.Supported.Any(set => set.Name == name), $"This processor has no {name}.");
        KernelSet kernels = KernelSet.Choose(name);
        Assert.Equal(name switch { "avx512" => 16, "avx2" => 8, _ => 4 }, kernels.Width);
        return kernels;
    }

    public static FitOptions Options(string model, int factors) => new()
    {
        Factors = factors,
        Link = Names.ParseLink(model.Split(' ')[0]),
        ItemModel = model.Split(' ') is [_, not "asymptotes" and var name]
            ? Names.ParseItemModel(name)
            : ItemModel.Binary,
        LowerAsymptotes = model.EndsWith("asymptotes", StringComparison.Ordinal) ? [0.2] : null,
    };

    public static SimulatedData Simulate(
        FitOptions options, int people, int items, double observed = 1, long seed = 1) =>
        Simulator.Simulate(new SimulationOptions
        {
            People = people,
            Items = items,
            Factors = options.Factors,
            Observed = observed,
            Seed = seed,
            Link = options.Link,
            ItemModel = options.ItemModel,
            LowerAsymptote = options.LowerAsymptotes?[0] ?? 0,
        });
}
