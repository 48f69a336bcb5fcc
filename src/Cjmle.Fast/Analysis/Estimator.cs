namespace Cjmle.Fast;

/// <summary>How the items are estimated.</summary>
public enum Estimator
{
    /// <summary>
    /// Joint where people answer about 40 items a factor and were not given items to suit them; otherwise marginal.
    /// </summary>
    Auto,

    /// <summary>The constrained joint maximum likelihood of Chen, Li and Zhang. It assumes no population.</summary>
    Joint,

    /// <summary>Maximum likelihood with the scores integrated over a normal population.</summary>
    Marginal,
}

/// <summary>Whether a marginal fit steadies thinly answered items.</summary>
public enum ItemPrior
{
    /// <summary>They borrow from a prior fitted to all items. The others get plain maximum likelihood.</summary>
    Auto,

    /// <summary>Plain maximum likelihood for every item.</summary>
    None,
}
