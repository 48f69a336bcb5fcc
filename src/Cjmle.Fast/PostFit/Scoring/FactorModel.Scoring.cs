using Cjmle.Fast.Kernels;

namespace Cjmle.Fast;

public sealed partial class FactorModel
{
    /// <summary>Prepares to score new people. Keep the scorer: it can be shared by any number of threads.</summary>
    /// <exception cref="InvalidInputException">The method is not defined.</exception>
    public Scorer CreateScorer(ScoringMethod method = ScoringMethod.Map) => new(this, method, KernelSet.Current);
}
