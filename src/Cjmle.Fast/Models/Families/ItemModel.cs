namespace Cjmle.Fast;

/// <summary>How an item's categories depend on the factors. With two categories all three agree.</summary>
public enum ItemModel
{
    /// <summary>P(Y = 1) = f(d + a'θ).</summary>
    Binary,

    /// <summary>P(Y ≥ t) = f(d_t + a'θ), with d falling in t.</summary>
    Graded,

    /// <summary>ln(P(Y = t) / P(Y = t − 1)) = d_t + a'θ.</summary>
    PartialCredit,
}
