using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>What a computation runs on. None of it changes a result by more than rounding.</summary>
/// <param name="Pool">This process's threads.</param>
/// <param name="Ranks">The processes that share the people.</param>
/// <param name="Kernels">The instruction set.</param>
/// <param name="Packed">Overrides the choice between packed tiles and sparse rows.</param>
internal sealed record Machine(WorkerPool Pool, RankGroup Ranks, KernelSet Kernels, bool? Packed)
{
    /// <summary>The responses, with categories for values, in the form that suits them.</summary>
    public Layout LayOut(ResponseMatrix responses, ItemParameters[] items) =>
        new(CategoryCoding.ToCategories(responses, items, Pool), ItemFamily.MostIntercepts(items), Pool, Packed);

    public PersonPass PersonPass(Layout layout, ItemShape shape) => new(layout, shape, Kernels, Pool);

    /// <summary>A likelihood is weighted by the people's weights, unless others are given. A start is not.</summary>
    public ItemPass ItemPass(Layout layout, ItemShape shape, float[]? weights = null) => new(
        layout, shape, Kernels, Pool, Ranks,
        shape.IsLinear ? null : weights ?? layout.Responses.Background?.Weights);
}
