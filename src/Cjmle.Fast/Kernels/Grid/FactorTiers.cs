namespace Cjmle.Fast.Kernels;

/// <summary>
/// Uncorrelated factors, of which an item loads on the general one and at most one other. Given the general one, each
/// specific factor is integrated by itself (Gibbons and Hedeker), so the work does not grow with their number.
/// </summary>
/// <param name="General">The general factor.</param>
/// <param name="Specific">For each item, its specific factor; the general one if it has none.</param>
internal sealed record FactorTiers(int General, int[] Specific);
